// The runs whose log is fitted.
import { DELAY_S, type FittedModel } from "../fit/fitted-model.ts";
import { highestHz, LOWEST_HZ } from "../fit/response.ts";
import { clamp, type Scans } from "../scans.ts";
import { type Excitation, Steady } from "./excitation.ts";
import { Pauses } from "./pauses.ts";
import { probe } from "./probe.ts";
import { Pulses, WidePulses } from "./pulses.ts";
import { shuttle } from "./shuttle.ts";
import { Sweep } from "./sweep.ts";
import type { Trial } from "./trial.ts";

/** Close to the dead zone's edges, yet enough to keep the piston sliding. */
const BRISK_CREEP_MM_S = 170;
const SLOW_CREEP_MM_S = 70;
const MOST_PROBES = 9;
const END_MARGIN_MM = 12;
/** A slow loop turns later, and gets this much more margin for each second of its lag. */
const END_MARGIN_MM_S = 500;
const PULSED_SHARE_OF_SPEED = 0.35;
const WIDE_SHARE_OF_ACCEL = 1.1;

/** Slow ramps of the opening, which are safe wherever the dead zone's edges lie. */
export function* firstRun(trial: Trial): Scans {
  let polarity = trial.inward;
  let turns = 0;
  for (let probes = 0; probes < MOST_PROBES && turns < 3; probes++) {
    if ((yield* probe(trial, polarity, false, 30)) === 0) yield* probe(trial, polarity, true, 30);
    const next = trial.cornered ? trial.inward : -polarity;
    if (next !== polarity) turns++;
    polarity = next;
  }
}

/** A steady, small flow each way: the voltage, carried on to zero speed, is the dead zone's edge. */
export function* creepRun(trial: Trial, estimate: FittedModel, seconds: number): Scans {
  yield* shuttle(trial, estimate, {
    centreMm: trial.middleMm,
    reachMm: Math.min(0.28 * trial.spanMm, 45),
    flowMmS: BRISK_CREEP_MM_S,
    excitation: new Steady(seconds),
  });
}

/** A still smaller one, broken by pauses: the curve around the valve's centre. */
export function* pausedRun(trial: Trial, estimate: FittedModel): Scans {
  yield* shuttle(trial, estimate, {
    centreMm: trial.middleMm,
    reachMm: Math.min(0.28 * trial.spanMm, 30),
    flowMmS: Math.min(SLOW_CREEP_MM_S, 0.25 * trial.fastestMmS),
    excitation: new Pauses(),
  });
}

export function* pulsedRun(trial: Trial, estimate: FittedModel, seconds: number): Scans {
  yield* middleRun(trial, estimate, new Pulses(seconds));
}

export function* wideRun(trial: Trial, estimate: FittedModel): Scans {
  const accelMmS2 = Math.min(
    trial.settings.maxAccelMmS2,
    WIDE_SHARE_OF_ACCEL * trial.nameplate.accelLimitMmS2,
  );
  yield* middleRun(trial, estimate, new WidePulses(2.5, accelMmS2, 0.3 * trial.fastestMmS));
}

/** A slow loop could show no resonance, so it goes without. */
export function* sweptRun(trial: Trial, estimate: FittedModel): Scans {
  const topHz = highestHz(trial.sampleS);
  if (topHz > 2 * LOWEST_HZ) yield* middleRun(trial, estimate, new Sweep(topHz, trial.servo.sample));
}

/** Around the middle, where the dead volume matters least. */
function* middleRun(trial: Trial, estimate: FittedModel, excitation: Excitation): Scans {
  yield* shuttle(trial, estimate, {
    centreMm: trial.middleMm,
    reachMm: Math.min(0.28 * trial.spanMm, 110),
    flowMmS: PULSED_SHARE_OF_SPEED * trial.nameplate.speedLimitMmS,
    excitation,
  });
}

/** Pulsed flows near each limit, where a short air column tells the dead volume from the mass. */
export function* endRuns(trial: Trial, estimate: FittedModel): Scans {
  const { middleMm, spanMm, nameplate } = trial;
  const flowMmS = PULSED_SHARE_OF_SPEED * nameplate.speedLimitMmS;
  const reachMm = Math.min(0.2 * spanMm, 20);
  const marginMm = END_MARGIN_MM + END_MARGIN_MM_S * (estimate.values[DELAY_S] + trial.sampleS);
  // A slow axis would take too long to the ends of a long stroke.
  const outMm = clamp(spanMm / 2 - marginMm - reachMm, 0, 3 * trial.fastestMmS);
  for (const centreMm of [middleMm + outMm, middleMm - outMm]) {
    yield* shuttle(trial, estimate, { centreMm, reachMm, flowMmS, excitation: new Pulses(1.3) });
  }
}
