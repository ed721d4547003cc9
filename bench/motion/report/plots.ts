// The pictures of the motion figures.
import type { MoveOrder } from "../../../spc200/motion/servo.ts";
import { percentile } from "../../figures.ts";
import { fastestOrder } from "../moves.ts";
import type { PidGains } from "../pid.ts";
import { tunePid } from "../pid-search.ts";
import { standardPlant } from "../plants/matrix.ts";
import type { MoveRecord } from "../summary.ts";
import { runTrial } from "../trial.ts";
import { COLOURS, chart, type Line, type Point } from "./chart.ts";

const STANDARD = standardPlant("built-in");

interface Sample {
  readonly timeS: number;
  readonly positionMm: number;
  readonly referenceMm: number;
  readonly valveVolts: number;
}

/** One move of the standard axis, from 50 mm. */
function trace(order: MoveOrder, untilS: number, pid?: PidGains): Sample[] {
  const samples: Sample[] = [];
  let startS: number | undefined;
  runTrial(STANDARD, {
    moves: [{ ...order, targetMm: 50 }, order],
    pid,
    onScan: ({ timeS, plant, axis }, moveIndex) => {
      if (moveIndex === 0) return;
      startS ??= timeS;
      const { positionMm } = plant;
      const { referenceMm } = axis.servo;
      samples.push({ timeS: timeS - startS, positionMm, referenceMm, valveVolts: axis.channel.valveVolts });
    },
  });
  return samples.filter(({ timeS }) => timeS <= untilS);
}

function over(samples: readonly Sample[], value: (sample: Sample) => number): Point[] {
  return samples.map((sample) => [sample.timeS, value(sample)]);
}

export function plotLongMove(): string {
  const samples = trace(fastestOrder(STANDARD.settings, 450), 0.8);
  const lag = over(samples, (sample) => sample.referenceMm - sample.positionMm);
  const widestMm = 1.15 * Math.max(...lag.map(([, lagMm]) => Math.abs(lagMm)));
  return chart("G00 over 400 mm: 25 × 500 mm, 5 kg (simulated)", { label: "Time, s", range: [0, 0.8] }, [
    {
      label: "Position, mm",
      range: [0, 500],
      height: 200,
      lines: [
        { name: "True position", colour: COLOURS.blue, points: over(samples, (sample) => sample.positionMm) },
        {
          name: "Reference",
          colour: COLOURS.orange,
          dashed: true,
          points: over(samples, (sample) => sample.referenceMm),
        },
      ],
    },
    {
      label: "Following error, mm",
      range: [-widestMm, widestMm],
      height: 130,
      lines: [{ colour: COLOURS.blue, points: lag }],
    },
    {
      label: "Valve, V",
      range: [0, 10],
      height: 150,
      lines: [{ colour: COLOURS.purple, points: over(samples, (sample) => sample.valveVolts) }],
    },
  ]);
}

export function plotAgainstPid(): string {
  const order = {
    targetMm: 300,
    shape: "trapezoid",
    speedMmS: 500,
    accelMmS2: 3000,
    decelMmS2: 3000,
  } as const;
  const gains = tunePid(STANDARD, runTrial(STANDARD, { moves: 0 }).measurements);
  const [ours, pid] = [undefined, gains].map((choice) =>
    trace(order, 1.6, choice).filter(({ timeS }) => timeS >= 0.5),
  );
  const offTarget = (sample: Sample): number => sample.positionMm - order.targetMm;
  const lines: Line[] = [
    { name: "Tuned PID", colour: COLOURS.orange, points: over(pid, offTarget) },
    { name: "This regulator", colour: COLOURS.blue, points: over(ours, offTarget) },
    {
      name: "Reference",
      colour: COLOURS.grey,
      dashed: true,
      points: over(ours, (s) => s.referenceMm - order.targetMm),
    },
  ];
  return chart(
    "The end of a G01 over 250 mm, with the ±0.2 mm window (simulated)",
    { label: "Time, s", range: [0.5, 1.6] },
    [{ label: "True position from the target, mm", range: [-4, 4], height: 340, band: [-0.2, 0.2], lines }],
  );
}

export interface Population {
  readonly name: string;
  readonly baseline: boolean;
  readonly dashed: boolean;
  readonly records: readonly MoveRecord[];
}

export function plotErrors(populations: readonly Population[]): string {
  const lines = populations.map(({ name, baseline, dashed, records }): Line => {
    const errorsMm = records.map((record) => record.watchedErrorMm);
    const points = Array.from(
      { length: 201 },
      (_, step): Point => [percentile(errorsMm, step / 2), step / 2],
    );
    return { name, dashed, colour: baseline ? COLOURS.orange : COLOURS.blue, points };
  });
  const tolerance: Line = {
    colour: COLOURS.green,
    points: [
      [0.2, 0],
      [0.2, 100],
    ],
  };
  return chart(
    "Worst error in the 2 s after a move; the tolerance in green (simulated)",
    { label: "Error, mm", range: [0.005, 20], log: true },
    [{ label: "Moves within that error, %", range: [0, 100], height: 320, lines: [tolerance, ...lines] }],
  );
}

export interface CyclePoint {
  readonly cycleMs: number;
  readonly medianMm: number;
  readonly p95Mm: number;
}

export function plotCycles(scans: readonly CyclePoint[], links: readonly CyclePoint[]): string {
  const pair = (name: string, colour: string, cycles: readonly CyclePoint[]): Line[] => [
    { name: `${name}, median`, colour, dotted: true, points: cycles.map((at) => [at.cycleMs, at.medianMm]) },
    {
      name: `${name}, 95 %`,
      colour,
      dotted: true,
      dashed: true,
      points: cycles.map((at) => [at.cycleMs, at.p95Mm]),
    },
  ];
  const highestMm = 1.5 * Math.max(1, ...[...scans, ...links].map(({ p95Mm }) => p95Mm));
  return chart(
    "Worst error in the 2 s after a move, against cycle time (simulated)",
    { label: "Cycle, ms", range: [0, 11] },
    [
      {
        label: "Error, mm",
        range: [0.01, highestMm],
        log: true,
        height: 320,
        band: [0.01, 0.2],
        lines: [...pair("Scan", COLOURS.blue, scans), ...pair("12-bit link", COLOURS.purple, links)],
      },
    ],
  );
}
