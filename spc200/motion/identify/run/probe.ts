// Opens the valve slowly, open loop, until the piston moves, and lets it come to rest again.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import { clamp, type Scans } from "../scans.ts";
import type { Trial } from "./trial.ts";

/** The opening grows as if to accelerate the piston at this rate, so it is still small at breakaway. */
const RAMP_MM_S2 = 300;
/** Past any usual dead zone. Only an axis that does not answer gets the wider opening. */
const USUAL_REACH_VOLTS = 1.3;
const WIDEST_REACH_VOLTS = 2.2;
const LEAST_MM = 0.7;
/** A piston that runs this fast needs no more flow. */
const CREEP_MM_S = 50;
const HURRIED_MM_S = 250;
const LONGEST_S = 12;
const USUAL_OVERLAP_VOLTS = 0.35;
const STOPPED_MM_S = 25;

/**
 * Opens the valve slowly to one side (±1), until the piston has gone `furthestMm`, or out of its corner.
 * Gives the way that it went, or 0.
 */
export function* probe(
  trial: Trial,
  polarity: number,
  wide: boolean,
  furthestMm: number,
  fromVolts = 0,
): Scans<number> {
  const { piston, channel } = trial;
  const startMm = piston.positionMm;
  const [upMm, downMm] = [1, -1].map((way) =>
    Math.max(clamp(trial.roomMm(way) / 8, LEAST_MM, furthestMm), 1.1 * trial.leapMm - trial.roomMm(-way)),
  );
  const rampVoltsS =
    clamp((RAMP_MM_S2 * SAFE_VALVE_VOLTS) / trial.nameplate.flowSpeedMmS, 0.3, 0.8) * (wide ? 2 : 1);
  const hurriedMmS = Math.min(0.5 * trial.fastestMmS, HURRIED_MM_S);
  const endS = trial.timeS + LONGEST_S;
  let volts = fromVolts;
  while (volts < (wide ? WIDEST_REACH_VOLTS : USUAL_REACH_VOLTS) && trial.timeS < endS) {
    const movedMm = piston.positionMm - startMm;
    const speedMmS = Math.abs(movedMm) > LEAST_MM ? Math.abs(piston.speedMmS) : 0;
    if (movedMm > upMm || -movedMm > downMm || speedMmS > hurriedMmS) {
      const way = Math.sign(movedMm);
      // An opening that was still in the dead zone moved nothing, so its opposite might make things worse.
      if (volts > USUAL_OVERLAP_VOLTS / 2)
        yield* catchPiston(trial, way, -polarity * (Math.max(volts, 0.5) + 0.3));
      yield* trial.rest();
      return way;
    }
    volts += rampVoltsS * channel.stepS * clamp(1 - speedMmS / CREEP_MM_S, 0, 1);
    channel.valveVolts = SAFE_VALVE_VOLTS + polarity * volts;
    yield;
  }
  return Math.abs(piston.positionMm - startMm) > furthestMm ? Math.sign(piston.positionMm - startMm) : 0;
}

/**
 * The shut valve stops the piston by itself. Where that leaves too little room, the opposite opening takes
 * back some air, however the hoses run; too much would throw the piston the other way.
 */
function* catchPiston(trial: Trial, way: number, volts: number): Scans {
  const { piston, channel, nameplate } = trial;
  if (trial.roomMm(way) > 1.5 * trial.leapMm) return;
  const springPerS2 = trial.expected.swingRadS(piston.positionMm + trial.settings.zeroMm) ** 2;
  const spareMm = Math.abs(piston.speedMmS) / Math.sqrt(springPerS2) + nameplate.frictionMmS2 / springPerS2;
  const flowMmS = (nameplate.flowSpeedMmS * (Math.abs(volts) - USUAL_OVERLAP_VOLTS)) / SAFE_VALVE_VOLTS;
  const endS = trial.timeS + spareMm / flowMmS;
  while (trial.timeS < endS && way * piston.speedMmS > STOPPED_MM_S) {
    channel.valveVolts = SAFE_VALVE_VOLTS + volts;
    yield;
  }
}
