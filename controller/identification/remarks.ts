// Says in plain words what identification found, and what to do about it.
import { SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { Nameplate } from "../../spc200/motion/identify/nameplate.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { CENTRE_KNOT, CURVE_OPENINGS } from "../../spc200/motion/valve-curve.ts";
import { type Assessment, TUBE_BORE_MM } from "./assessment.ts";

// Beyond these, an axis is no longer an ordinary one.
const MOST_NOISE_MV = 1;
const MOST_HUM_MV = 2;
const MOST_SPIKES_PER_S = 0.5;
const MOST_EXTRA_LAG_MS = 2.5;
/** Tubes are usually no longer than the stroke. The rest is the doubt in the estimate. */
const SPARE_TUBE_M = 0.5;
const MOST_OFF_CENTRE_VOLTS = 0.3;
const MOST_RESONANT_SHARE = 0.35;
const LOWEST_RESONANCE_HZ = 30;
/** Of the full force. The viscous one is for 1 m/s. */
const [MOST_SLIDING, MOST_BREAKAWAY, MOST_VISCOUS] = [0.15, 0.2, 0.7];
/** Beyond what a mass that is 30 % off, the supply and the air's heat explain together. */
const USUAL_STIFFNESS = [0.5, 1.8];

/** Less than these is not told from nothing. */
const LEAST_HUM_MV = 0.3;
const LEAST_LAG_MS = 0.5;
const LEAST_JITTER_S = 0.00012;
const SLOW_CYCLES = 1.4;
/** Finer steps than 14 bits give are lost in any noise. */
const COARSE_STEPS = 2 ** 13.5;
/** From 0.1 % to 1.5 % of the flow. A sharp dead zone takes 0.07 V. */
const SMOOTH_VOLTS = 0.2;

export interface Remark {
  readonly topic: string;
  readonly found: string;
  /** Only where something should be done. */
  readonly advice?: string;
}

type Facts = Nameplate & Measurements & Assessment;
type Topic = (facts: Facts) => readonly [found: string, advice?: string | false] | undefined;

const TOPICS: Readonly<Record<string, Topic>> = {
  noise: ({ noiseMv, noiseMm }) => [
    `${two(noiseMv)} mV rms, which is ${two(noiseMm)} mm`,
    noiseMv > MOST_NOISE_MV && "check the sensor's supply, and keep its cable away from power cables",
  ],
  hum: ({ humMv, humHz = 0, noiseMv }) =>
    humMv < Math.max(LEAST_HUM_MV, noiseMv / 2)
      ? undefined
      : [
          `${two(humMv)} mV of ${10 * Math.round(humHz / 10)} Hz hum, which the controller cancels`,
          humMv > MOST_HUM_MV && "check the shield, and earth it at one end only",
        ],
  spikes: ({ spikesPerS = 0 }) =>
    spikesPerS === 0
      ? undefined
      : [
          `${two(60 * spikesPerS)} a minute, which the controller leaves out`,
          spikesPerS > MOST_SPIKES_PER_S && "check the shield, and suppress the coils and contactors nearby",
        ],
  resolution: ({ sensorStepMm = 0, strokeMm }) =>
    sensorStepMm < strokeMm / COARSE_STEPS
      ? undefined
      : [`steps of ${two(sensorStepMm)} mm, which is ${Math.round(Math.log2(strokeMm / sensorStepMm))} bits`],
  sampling,
  lag,
  valve,
  resonance: ({ resonanceHz, resonantShare = 0 }) =>
    resonanceHz === undefined
      ? ["none stands clear of the noise"]
      : [
          `${two(100 * resonantShare)} % of the mass rings at ${two(resonanceHz)} Hz, which the regulator allows for`,
          (resonantShare > MOST_RESONANT_SHARE || resonanceHz < LOWEST_RESONANCE_HZ) &&
            "stiffen the load's mounting, or move it nearer to the slide",
        ],
  friction: ({ slidingN, breakawayN, viscousNsM, fullForceN }) => [
    `${two(slidingN)} N sliding, ${two(breakawayN)} N to break away and ${two(viscousNsM)} N·s/m, of a full force of ${two(fullForceN)} N`,
    Math.max(slidingN / MOST_SLIDING, breakawayN / MOST_BREAKAWAY, viscousNsM / MOST_VISCOUS) > fullForceN &&
      "that is high; check the guide's alignment, the seals and the grease",
  ],
  mass: ({ movingMassKg, massKg, workpieceKg, springFactor }) => [
    `it moves like ${two(movingMassKg)} kg, and ${+(massKg + workpieceKg).toFixed(2)} kg are stated`,
    (springFactor < USUAL_STIFFNESS[0] || springFactor > USUAL_STIFFNESS[1]) &&
      "check massKg, workpieceKg, boreMm and supplyBar",
  ],
  tolerance: ({ holdableToleranceMm, toleranceMm }) => [
    `this axis should hold ±${holdableToleranceMm} mm, and toleranceMm is ${toleranceMm}`,
    toleranceMm < holdableToleranceMm && `set it to ${holdableToleranceMm}, or expect positioning timeouts`,
  ],
};

export function remarksOn(nameplate: Nameplate, found: Measurements, assessment: Assessment): Remark[] {
  return Object.entries(TOPICS).flatMap(([topic, judge]) => {
    const [said, advice] = judge({ ...nameplate, ...found, ...assessment }) ?? [];
    return said ? [{ topic, found: said, ...(advice && { advice }) }] : [];
  });
}

function sampling({ sampleCycleS = 0, jitterS = 0, linkDelayS = 0, scanMs }: Facts): ReturnType<Topic> {
  const cycle = `a new value every ${two(1000 * sampleCycleS)} ms`;
  const age = `each sample's age varies by ${two(1000 * jitterS)} ms rms`;
  if (linkDelayS > 0)
    return [`the link brings ${cycle}, and delays the loop by ${two(1000 * linkDelayS)} ms`];
  if (1000 * sampleCycleS > SLOW_CYCLES * scanMs)
    return [`the sensor gives only ${cycle}`, "set it to its fastest update, or use a faster one"];
  return jitterS > LEAST_JITTER_S ? [`the sensor is not in step with the scan, so ${age}`] : undefined;
}

function lag({ extraLagMs, tubeByLagM, tubeByVolumeM, strokeMm }: Facts): ReturnType<Topic> {
  if (extraLagMs < LEAST_LAG_MS && tubeByVolumeM < SPARE_TUBE_M)
    return ["none beyond the valve and the scan"];
  const found =
    `${extraLagMs.toFixed(1)} ms beyond the valve and the scan, as from ${tubeByLagM.toFixed(1)} m of tube; ` +
    `the dead volume is that of ${tubeByVolumeM.toFixed(1)} m of ${TUBE_BORE_MM} mm bore`;
  const longestM = strokeMm / 1000 + SPARE_TUBE_M;
  if (Math.min(tubeByLagM, tubeByVolumeM) > longestM)
    return [found, "mount the valve nearer to the cylinder"];
  if (tubeByVolumeM > 2 * longestM) return [found, "look for wide tubes or fittings, and check strokeMm"];
  const unexplainedMs = extraLagMs * (1 - tubeByVolumeM / tubeByLagM);
  return [
    found,
    unexplainedMs > MOST_EXTRA_LAG_MS && "look for a filter in the sensor or its input, or for narrow tubes",
  ];
}

function valve({ curveVolts, lowerEdgeVolts, upperEdgeVolts }: Facts): ReturnType<Topic> {
  if (!curveVolts) return undefined;
  const between = (opening: number): number[] =>
    [-opening, opening].map((signed) => curveVolts[CURVE_OPENINGS.indexOf(signed)]);
  const [least, small, plain] = [0.001, 0.015, 0.05].map(between);
  const centreVolts = curveVolts[CENTRE_KNOT];
  const shape =
    (small[1] - least[1] + least[0] - small[0]) / 2 > SMOOTH_VOLTS
      ? "it opens smoothly"
      : `it has a dead zone of ±${((upperEdgeVolts - lowerEdgeVolts) / 2).toFixed(2)} V`;
  return [
    `its centre is at ${centreVolts.toFixed(2)} V; ${shape}, and gives 5 % of its flow at ${plain[0].toFixed(2)} V and ${plain[1].toFixed(2)} V`,
    Math.abs(centreVolts - SAFE_VALVE_VOLTS) > MOST_OFF_CENTRE_VOLTS &&
      "5 V may not shut it; check the output's calibration and the valve's ground",
  ];
}

/** Two significant digits. */
function two(value: number): number {
  return Number(value.toPrecision(2));
}
