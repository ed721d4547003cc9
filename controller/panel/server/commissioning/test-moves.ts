// The guide's test moves: runs one, waits for it to settle, and measures it from the scans.
import { MOVE_OUTCOMES } from "../../../../spc200/motion/axis/state.ts";
import { axisIndex } from "../../../../spc200/names.ts";
import { AXIS_STATUS, AXIS_STATUS_LENGTH, IDENTIFICATION, STATUS } from "../../../../spc200/process-image.ts";
import type { AxisSettings } from "../../../../spc200/settings.ts";
import type { History } from "../../../diagnostics/recorder/history.ts";
import { ROW, ROW_LENGTH } from "../../../trace/row.ts";
import type { PanelLink } from "../../link.ts";
import type { Outcome } from "../../protocol.ts";
import type { Client } from "../client.ts";
import type { ControlOwnership } from "../control-ownership.ts";
import { thinOut } from "./curves.ts";
import type { GuideRequest, TestMove } from "./guide-protocol.ts";

/** Of the stroke, at each end: a factor that is only being tried may overshoot. */
const END_ROOM_SHARE = 0.1;
const SHORTEST_MM = 1;
/** It must fit the history, with the time that it takes to settle. */
const LONGEST_S = 12;
const SETTLING_MS = 500;
const PLOT_POINTS = 1000;

export function testSpanMm({ limitsMm, strokeMm, zeroMm }: AxisSettings): [number, number] {
  const roomMm = END_ROOM_SHARE * strokeMm;
  return [
    Math.max(limitsMm[0], Math.ceil(roomMm - zeroMm)),
    Math.min(limitsMm[1], Math.floor(strokeMm - roomMm - zeroMm)),
  ];
}

export class TestMoves {
  private readonly link: PanelLink;
  private readonly ownership: ControlOwnership;
  private readonly history: History;
  private waiting: { readonly isOver: () => boolean; readonly resolve: () => void }[] = [];

  constructor(link: PanelLink, ownership: ControlOwnership, history: History) {
    this.link = link;
    this.ownership = ownership;
    this.history = history;
  }

  /** After the history has had its rows. */
  tick(): void {
    const over = this.waiting.filter(({ isOver }) => isOver());
    this.waiting = this.waiting.filter((one) => !over.includes(one));
    for (const { resolve } of over) resolve();
  }

  /** A rapid move, as G00 makes it, but no faster than the given share of the maximum speed. */
  async run(client: Client, request: GuideRequest): Promise<Outcome> {
    const { axis, targetMm, speedPercent } = request;
    const settings = this.link.project.axes[axis] as AxisSettings;
    const { maxSpeedMmS, maxAccelMmS2, qualityClass } = settings;
    const speedMmS = (maxSpeedMmS * speedPercent) / 100;
    const move = { axis, targetMm, speedMmS, accelMmS2: maxAccelMmS2, decelMmS2: maxAccelMmS2, qualityClass };
    const fromMm = this.link.read().measuredMm[axisIndex(axis)];
    const fromMs = this.status("timeMs");
    const refusal =
      this.whyNot(request, settings, Math.abs(targetMm - fromMm), speedMmS) ??
      (await this.ownership.command(client, { kind: "move", moves: [{ ...move, shape: "fastest" }] }));
    if (refusal) return { refusal };

    const orderedAt = this.status("scanCount");
    await this.until(
      () =>
        this.status("scanCount") > orderedAt &&
        (this.status("panelAtRest") === 1 || this.status("panelIsMaster") === 0),
    );
    const ended = this.link.read().axisStatus.slice(axisIndex(axis) * AXIS_STATUS_LENGTH);
    if (
      MOVE_OUTCOMES[ended[AXIS_STATUS.moveOutcome]] !== "done" ||
      ended[AXIS_STATUS.moveTargetMm] !== targetMm
    )
      return { refusal: "The test move was cut short, so nothing was measured." };
    const toMs = this.status("timeMs") + SETTLING_MS;
    await this.until(() => this.status("timeMs") > toMs);
    const rows = this.history.rows(fromMs, toMs);
    return {
      testMove: {
        fromMm,
        targetMm,
        durationMs: ended[AXIS_STATUS.moveMs],
        ...measure(rows, request, fromMm),
      },
    };
  }

  private whyNot(
    { axis, targetMm }: GuideRequest,
    settings: AxisSettings,
    distanceMm: number,
    speedMmS: number,
  ): string | undefined {
    const [lowestMm, highestMm] = testSpanMm(settings);
    if (!(this.link.read().identification[IDENTIFICATION.identifiedMask] & (1 << axisIndex(axis))))
      return `Identify ${axis} first: until then a fast move may overshoot far.`;
    if (targetMm < lowestMm || targetMm > highestMm)
      return `A test move cannot go to ${targetMm} mm. It keeps to the limits, and clear of the end stops: choose ${lowestMm} to ${highestMm} mm.`;
    if (distanceMm < SHORTEST_MM) return `${axis} is at ${targetMm} mm already. Choose another target.`;
    return distanceMm / speedMmS > LONGEST_S
      ? `This move would take over ${LONGEST_S} s. Raise the speed.`
      : undefined;
  }

  private status(name: keyof typeof STATUS): number {
    return this.link.read().status[STATUS[name]];
  }

  private until(isOver: () => boolean): Promise<void> {
    return new Promise((resolve) => this.waiting.push({ isOver, resolve }));
  }
}

function measure(
  rows: Float64Array,
  { axis, targetMm }: GuideRequest,
  fromMm: number,
): Omit<TestMove, "fromMm" | "targetMm" | "durationMs"> {
  const scans = rows.length / ROW_LENGTH;
  const column =
    (first: number) =>
    (scan: number): number =>
      rows[scan * ROW_LENGTH + first + axisIndex(axis)];
  const positionMm = column(ROW.positionMm);
  const direction = Math.sign(targetMm - fromMm);
  let overshootMm = 0;
  for (let scan = 0; scan < scans; scan++)
    overshootMm = Math.max(overshootMm, (positionMm(scan) - targetMm) * direction);
  const timeS = (scan: number): number => (rows[scan * ROW_LENGTH + ROW.timeMs] - rows[ROW.timeMs]) / 1000;
  return {
    overshootMm,
    errorMm: positionMm(scans - 1) - targetMm,
    ...thinOut(scans, PLOT_POINTS, { timeS, positionMm, valveVolts: column(ROW.valveVolts) }),
  };
}
