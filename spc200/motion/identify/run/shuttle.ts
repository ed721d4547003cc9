// Runs the axis to and fro with the servo off. A regulator's answers to noise would bias the fit.
import { SAFE_VALVE_VOLTS } from "../../channel.ts";
import { LEAST_ROOM_MM, runOnS } from "../../control/run-on-limit.ts";
import { DELAY_S, type FittedModel, FRICTION_MM_S2, GAIN_MM_S_VOLT, UP } from "../fit/fitted-model.ts";
import { FlowCurve } from "../fit/flow-curve.ts";
import { clamp, type Scans } from "../scans.ts";
import type { Excitation, Slide } from "./excitation.ts";
import { Headway } from "./headway.ts";
import type { Trial } from "./trial.ts";

export interface Shuttle {
  readonly centreMm: number;
  /** It turns this far from the centre. */
  readonly reachMm: number;
  /** The flow, as the steady speed that it gives. */
  readonly flowMmS: number;
  readonly excitation: Excitation;
}

/** After a turn the air spring can swing the speed up to nearly three times the flow's. */
const FLOW_SHARE_OF_FASTEST = 0.4;
/** More would take a short air column close to the supply's pressure, where the flow is no longer linear. */
const SHARE_OF_ACCEL = 0.75;
/** An error in the curve turns a part of any excitation into a steady flow, which must not outweigh the run's own. */
const WIDEST_IN_FLOWS = 24;
const WIDEST_IN_FASTEST = 3;
const DAMPING_GAIN = 2.5;
const TRAVEL_SHARE_OF_FASTEST = 0.65;
const BLOCKED_MM = 40;
const DOUBTFUL_VOLTS = 0.2;
const STALL_MM = 4;
const GUARD_MM = 8;
const MOVING_MM_S = 20;
const KEPT_AFTER_GUARD = 0.7;
const LONGEST_S = 22;

export function* shuttle(trial: Trial, estimate: FittedModel, plan: Shuttle): Scans {
  const { servo, piston, channel } = trial;
  const { values } = estimate;
  const { excitation } = plan;
  const curve = new FlowCurve(values);
  const swingRadS = (positionMm: number): number => estimate.swingRadS(positionMm + trial.settings.zeroMm);
  const centreRadS = swingRadS(plan.centreMm);
  const lagS = values[DELAY_S] + channel.linkCycleS;
  const turningS = 0.9 / centreRadS + lagS + 0.01;
  const accelMmS2 = Math.min(trial.settings.maxAccelMmS2, SHARE_OF_ACCEL * trial.nameplate.accelLimitMmS2);
  // A heavy load would swing up from turn to turn. Where the spring is quick, damping would come too late.
  const damping = DAMPING_GAIN * Math.max(1 - 2 * centreRadS * (lagS + 0.008), 0);
  const dampingLagS = 0.3 / centreRadS;
  let flowMmS = Math.min(
    plan.flowMmS,
    FLOW_SHARE_OF_FASTEST * trial.fastestMmS,
    (0.5 * plan.reachMm) / turningS,
    (0.5 * accelMmS2) / centreRadS,
  );
  const travelMmS = Math.min(TRAVEL_SHARE_OF_FASTEST * trial.fastestMmS, 0.6 * trial.nameplate.speedLimitMmS);
  const middleRadS = swingRadS(trial.middleMm);
  const travelMmS2 = Math.min(0.6 * accelMmS2, (travelMmS * middleRadS) / 4);
  // The first estimates of friction can be far too low.
  const windUpMm = Math.max(
    values[FRICTION_MM_S2] / middleRadS ** 2,
    trial.nameplate.frictionMmS2 / trial.swingRadS ** 2,
  );
  const blockedMm = BLOCKED_MM + 8 * windUpMm;
  const headway = new Headway(trial, blockedMm, DOUBTFUL_VOLTS * values[UP + GAIN_MM_S_VOLT]);
  const latestS = trial.timeS + LONGEST_S + (4 * trial.settings.strokeMm) / travelMmS;
  const centreMm = plan.centreMm + trial.settings.zeroMm;
  const endRoomMm = Math.max(Math.min(centreMm, trial.settings.strokeMm - centreMm), LEAST_ROOM_MM);
  const slide: Slide = {
    curve,
    sampleS: trial.sampleS,
    accelMmS2,
    widestMmS: Math.min(
      curve.flowAtMmS(SAFE_VALVE_VOLTS),
      WIDEST_IN_FLOWS * flowMmS,
      WIDEST_IN_FASTEST * trial.fastestMmS,
      // Pulses that were cut off on one side only would stall the piston.
      endRoomMm / runOnS(channel.linkHoldS, 1 / centreRadS),
    ),
    stepS: 0,
    way: 0,
    steadyMmS: 0,
    speedMmS: 0,
    swingRadS: 0,
    aheadMm: 0,
    clear: false,
  };

  let way = piston.positionMm < plan.centreMm ? 1 : -1;
  let lateMmS = piston.speedMmS;
  let turnedMm = piston.positionMm;
  let arrived = false;
  let hurryMmS = 0;
  let settledAtS = 0;
  servo.switchOff();
  while (!excitation.done) {
    const { positionMm, speedMmS } = piston;
    if (trial.timeS > latestS) headway.giveUp();
    const roomMm = Math.abs(speedMmS) > MOVING_MM_S ? trial.roomMm(speedMmS) : Number.POSITIVE_INFINITY;
    const tooFast = Math.abs(speedMmS) > trial.fastestMmS;
    // A swing that grows toward a limit is starved early. The regulator is the last resort: it does not know
    // the axis yet, and may ring near an end stop.
    if (arrived && roomMm < GUARD_MM + Math.abs(speedMmS) * turningS) {
      if (trial.timeS > settledAtS) flowMmS *= KEPT_AFTER_GUARD;
      settledAtS = trial.timeS + Math.PI / centreRadS;
      way = -Math.sign(speedMmS);
      excitation.cancel();
    }
    if (!servo.sensing || tooFast || roomMm < Math.abs(speedMmS) * lagS) {
      channel.valveVolts = SAFE_VALVE_VOLTS;
      const coasts = servo.sensing && roomMm > (1.2 * Math.abs(speedMmS)) / swingRadS(positionMm);
      yield* coasts ? trial.rest() : trial.hold();
      yield;
      headway.relax();
      way = piston.positionMm < plan.centreMm ? 1 : -1;
      hurryMmS = 0;
      servo.switchOff();
      flowMmS *= KEPT_AFTER_GUARD;
      slide.widestMmS /= 2;
      excitation.cancel();
      lateMmS = 0;
      continue;
    }
    const aheadMm = plan.reachMm - way * (positionMm + speedMmS * turningS - plan.centreMm);
    if (aheadMm < 0) way = -way;
    if (aheadMm < 0 || way * (positionMm - turnedMm) < 0) turnedMm = positionMm;

    // On the way there it goes faster, and eases off gently enough not to set the spring swinging.
    const farMm = Math.max(Math.abs(positionMm - plan.centreMm) - plan.reachMm, 0);
    arrived ||= farMm === 0;
    const easedMmS = Math.min((farMm * middleRadS) / 4, Math.sqrt(farMm * travelMmS2), travelMmS - flowMmS);
    hurryMmS = arrived ? 0 : Math.min(hurryMmS + travelMmS2 * channel.stepS, Math.max(easedMmS, 0));

    if (arrived) {
      slide.stepS = channel.stepS;
      slide.way = way;
      slide.steadyMmS = flowMmS;
      slide.speedMmS = speedMmS;
      slide.swingRadS = swingRadS(positionMm);
      slide.aheadMm = aheadMm;
      // Wide openings both ways act as a leak, which can stall a lifted load. A halt just after a turn is none.
      if (slide.clear && headway.halting && Math.abs(positionMm - turnedMm) > STALL_MM) slide.widestMmS /= 2;
      // Near an end, pulses can vent a chamber faster than the flow fills it, so they wait for motion.
      slide.clear = trial.timeS > settledAtS && !headway.halting;
      excitation.advance(slide);
    }
    lateMmS += ((speedMmS - lateMmS) * channel.stepS) / (dampingLagS + channel.stepS);
    let volts = excitation.heldVolts;
    if (Number.isNaN(volts)) {
      const steadyMmS = way * (flowMmS + hurryMmS + headway.pushMmS(way, flowMmS, hurryMmS));
      volts = curve.voltsFor(steadyMmS + excitation.flowMmS - damping * (speedMmS - lateMmS));
    } else headway.excuse();
    if (channel.linkHoldS > 0) volts = spareEnds(volts, trial, curve, 1 / swingRadS(positionMm));
    channel.valveVolts = SAFE_VALVE_VOLTS + clamp(volts, -SAFE_VALVE_VOLTS, SAFE_VALVE_VOLTS);
    yield;
  }
}

/** As the regulator does: no wider than leaves the piston room to come to rest, if the link is cut now. */
function spareEnds(volts: number, trial: Trial, curve: FlowCurve, swingS: number): number {
  const { piston, settings, channel } = trial;
  const coastsToMm = piston.positionMm + settings.zeroMm + piston.speedMmS * swingS;
  const flowMmS = curve.flowAtMmS(volts);
  const roomMm = Math.max(flowMmS > 0 ? settings.strokeMm - coastsToMm : coastsToMm, LEAST_ROOM_MM);
  const mostMmS = roomMm / runOnS(channel.linkHoldS, swingS);
  return Math.abs(flowMmS) > mostMmS ? curve.voltsFor(Math.sign(flowMmS) * mostMmS) : volts;
}
