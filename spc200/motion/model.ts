// What the regulator believes about its axis, first from the nameplate, then from identification.
import type { AxisSettings } from "../settings.ts";
import { ATMOSPHERE_BAR, POLYTROPIC_INDEX, WORKING_SHARE_OF_SUPPLY } from "./air.ts";
import { SAFE_VALVE_VOLTS } from "./channel.ts";
import type { Measurements } from "./measurements.ts";
import { straightCurve, USUAL_CURVE_VOLTS } from "./valve-curve.ts";

/**
 * With the valve's opening u from −1 to 1:
 *
 *     jerk = spring(x) · (flowSpeed · u − speed)        spring(x) = Σ chamber's spring / its column's length
 */
export interface AxisModel {
  /** By identification. */
  readonly measured: boolean;
  readonly strokeMm: number;
  /** All that moves. */
  readonly massKg: number;
  /** The valve passes no air between these two. */
  readonly lowerEdgeVolts: number;
  readonly upperEdgeVolts: number;
  /** The voltages for `CURVE_OPENINGS`. */
  readonly curveVolts: Float64Array;
  /** The gain: steady speed with the valve fully open, as the mean of both ways. */
  readonly flowSpeedMmS: number;
  /** n·p·A/m of each chamber. Divided by the length of its air column, it is a squared frequency. */
  readonly lowerSpringMmS2: number;
  readonly upperSpringMmS2: number;
  /** The lower chamber's piston area, over the mean of both. */
  readonly lowerAreaShare: number;
  /** Of the absolute supply pressure. */
  readonly atmosphereShare: number;
  /** Weight, and the atmosphere on the rod, over the moving mass. */
  readonly loadMmS2: number;
  /** The weight alone. */
  readonly gravityMmS2: number;
  /** Dead volume, as added length of each air column. */
  readonly deadLengthMm: number;
  /** Sliding and breakaway friction, over the moving mass. */
  readonly frictionMmS2: number;
  readonly breakawayMmS2: number;
  readonly viscousPerS: number;
  /** The part of the mass that hangs on a spring, and its frequency on a piston that stands. Else 0. */
  readonly sprungShare: number;
  readonly sprungRadS: number;
  /** From a command to the flow that it causes, beyond the scan for which it is held. */
  readonly delayS: number;
  /** What a profile may ask for. The rest of the axis's ability is the regulator's reserve. */
  readonly speedLimitMmS: number;
  readonly accelLimitMmS2: number;
  readonly decelLimitMmS2: number;
  readonly jerkLimitMmS3: number;
}

export const GRAVITY_MM_S2 = 9810;
export const N_MM2_PER_BAR = 0.1;
/** Volume that a choked exhaust path clears from a chamber, for each l/min of the valve's rating. */
const SWEPT_MM3_S_PER_LPM = 3300;
const FRICTION_N_PER_BORE_MM = 0.57;
const DEAD_VOLUME_MM3 = 20_000;
/** On the wide side, for the open-loop pushes that have to get through it. */
const OVERLAP_VOLTS = 0.5;
const SPOOL_LAG_S = 0.002;
const BREAKAWAY_FACTOR = 1.7;
/** A slower loop gets smoother profiles. */
const PROMPT_DELAY_S = 0.004;
/** The speed at which viscous friction is taken to equal the dry. */
const VISCOUS_MM_S = 330;
const MOST_CARRIED_SHARE = 0.6;
/** On a light axis a small error in force is a large one in position, so it gets a smaller share. */
const HIGHEST_JERK_MM_S3 = 300_000;
const USABLE_SHARE_OF_JERK = 0.24;
const LEAST_FRICTION_SHARE = 0.05;
/** The loop has no gain left there. */
const HIGHEST_RESONANCE_HZ = 130;
const USABLE_SHARE_OF_FLOW = 0.66;
const USABLE_SHARE_OF_FORCE = 0.35;
const BRISK_STROKE_MM = 500;
const LIFTING_LOSS_OF_RAMP = 0.4;

/** Of the weight, the share that pulls down the scale. */
export function inclineShare({ angleDeg }: AxisSettings): number {
  return Math.sin((angleDeg * Math.PI) / 180);
}

/** Of the usual ramps. Near an end, force comes only as fast as the long chamber vents, and a lifted load needs the most. */
export function briskShare(settings: AxisSettings): number {
  const steepness = Math.abs(inclineShare(settings));
  return Math.min(BRISK_STROKE_MM / settings.strokeMm, 1) * (1 - LIFTING_LOSS_OF_RAMP * steepness);
}

export function nameplateFlowSpeedMmS(settings: Pick<AxisSettings, "boreMm" | "rodMm" | "valveLpm">): number {
  const lowerAreaMm2 = (Math.PI / 4) * settings.boreMm ** 2;
  const upperAreaMm2 = lowerAreaMm2 - (Math.PI / 4) * settings.rodMm ** 2;
  return (SWEPT_MM3_S_PER_LPM * settings.valveLpm) / ((lowerAreaMm2 + upperAreaMm2) / 2);
}

export function nameplateModel(settings: AxisSettings, scanMs: number): AxisModel {
  const { strokeMm, boreMm, rodMm, supplyBar } = settings;
  const massKg = settings.massKg + settings.workpieceKg;
  const mmS2PerBarMm2 = (1000 * N_MM2_PER_BAR) / massKg;
  const lowerAreaMm2 = (Math.PI / 4) * boreMm ** 2;
  const upperAreaMm2 = lowerAreaMm2 - (Math.PI / 4) * rodMm ** 2;
  const meanAreaMm2 = (lowerAreaMm2 + upperAreaMm2) / 2;
  const gravityMmS2 = GRAVITY_MM_S2 * inclineShare(settings);
  const frictionMmS2 = (1000 * FRICTION_N_PER_BORE_MM * boreMm) / massKg;

  // At rest the lower chamber carries the upper one and the weight.
  const workingMmS2 = WORKING_SHARE_OF_SUPPLY * (supplyBar + ATMOSPHERE_BAR) * meanAreaMm2 * mmS2PerBarMm2;
  const carriedMmS2 = Math.min(Math.max(gravityMmS2, -workingMmS2), workingMmS2) / 2;
  const lowerSpringMmS2 = POLYTROPIC_INDEX * (workingMmS2 + carriedMmS2);
  const upperSpringMmS2 = POLYTROPIC_INDEX * (workingMmS2 - carriedMmS2);
  const deadLengthMm = DEAD_VOLUME_MM3 / meanAreaMm2;
  const flowSpeedMmS = nameplateFlowSpeedMmS(settings);
  const softestPerS2 = (lowerSpringMmS2 + upperSpringMmS2) / (strokeMm / 2 + deadLengthMm);

  // Every move pushes both ways, so the weaker way counts. An overloaded axis still gets a slow profile.
  const raisingMmS2 = supplyBar * lowerAreaMm2 * mmS2PerBarMm2;
  const loweringMmS2 = supplyBar * upperAreaMm2 * mmS2PerBarMm2;
  const spareMmS2 = Math.min(raisingMmS2 - gravityMmS2, loweringMmS2 + gravityMmS2) - frictionMmS2;

  const accelLimitMmS2 = USABLE_SHARE_OF_FORCE * Math.max(spareMmS2, 0.05 * loweringMmS2);

  return {
    measured: false,
    curveVolts: USUAL_CURVE_VOLTS,
    gravityMmS2,
    viscousPerS: frictionMmS2 / VISCOUS_MM_S,
    sprungShare: 0,
    sprungRadS: 0,
    strokeMm,
    massKg,
    lowerEdgeVolts: SAFE_VALVE_VOLTS - OVERLAP_VOLTS,
    upperEdgeVolts: SAFE_VALVE_VOLTS + OVERLAP_VOLTS,
    flowSpeedMmS,
    lowerSpringMmS2,
    upperSpringMmS2,
    lowerAreaShare: lowerAreaMm2 / meanAreaMm2,
    atmosphereShare: ATMOSPHERE_BAR / (supplyBar + ATMOSPHERE_BAR),
    loadMmS2: gravityMmS2 + ATMOSPHERE_BAR * (lowerAreaMm2 - upperAreaMm2) * mmS2PerBarMm2,
    deadLengthMm,
    frictionMmS2,
    breakawayMmS2: BREAKAWAY_FACTOR * frictionMmS2,
    delayS: SPOOL_LAG_S + scanMs / 1000,
    speedLimitMmS: USABLE_SHARE_OF_FLOW * flowSpeedMmS,
    accelLimitMmS2,
    decelLimitMmS2: briskShare(settings) * accelLimitMmS2,
    jerkLimitMmS3: usableJerkMmS3(softestPerS2 * flowSpeedMmS, SPOOL_LAG_S + scanMs / 1000),
  };
}

/** For the workpiece that `settings` names, which need not be the one that was measured. */
export function identifiedModel(settings: AxisSettings, scanMs: number, found: Measurements): AxisModel {
  const named = nameplateModel(settings, scanMs);
  const namedThen = nameplateModel({ ...settings, workpieceKg: found.workpieceKg }, scanMs);
  // Mass that the nameplate left out was there in both cases.
  const massThenKg = (settings.massKg + found.workpieceKg) / found.springFactor;
  // But a few % of error in a heavy workpiece's run must not be taken off the bare slide's small mass.
  const massKg = Math.max(
    massThenKg + settings.workpieceKg - found.workpieceKg,
    (settings.massKg + settings.workpieceKg) / found.springFactor,
  );
  const springFactor = (settings.massKg + settings.workpieceKg) / massKg;
  const forceFactor = (named.accelLimitMmS2 * springFactor) / (namedThen.accelLimitMmS2 * found.springFactor);
  const lowerSpringMmS2 = named.lowerSpringMmS2 * springFactor;
  const upperSpringMmS2 = named.upperSpringMmS2 * springFactor;
  const softestPerS2 = (lowerSpringMmS2 + upperSpringMmS2) / (settings.strokeMm / 2 + found.deadLengthMm);
  const { flowSpeedUpMmS, flowSpeedDownMmS, resonanceHz = 0 } = found;
  const sprungShare = resonanceHz < HIGHEST_RESONANCE_HZ ? (found.resonantShare ?? 0) : 0;
  // The estimator measures its doubts in frictions.
  const frictionMmS2 = Math.max(
    (found.frictionMmS2 * massThenKg) / massKg,
    LEAST_FRICTION_SHARE * named.frictionMmS2,
  );
  return {
    ...named,
    measured: true,
    massKg,
    curveVolts: found.curveVolts
      ? Float64Array.from(found.curveVolts)
      : straightCurve(found.lowerEdgeVolts, found.upperEdgeVolts),
    viscousPerS: ((found.viscousPerS ?? found.frictionMmS2 / VISCOUS_MM_S) * massThenKg) / massKg,
    sprungShare,
    sprungRadS: sprungShare > 0 ? 2 * Math.PI * resonanceHz * Math.sqrt(1 - sprungShare) : 0,
    lowerEdgeVolts: found.lowerEdgeVolts,
    upperEdgeVolts: found.upperEdgeVolts,
    flowSpeedMmS: (flowSpeedUpMmS + flowSpeedDownMmS) / 2,
    lowerSpringMmS2,
    upperSpringMmS2,
    deadLengthMm: found.deadLengthMm,
    frictionMmS2,
    breakawayMmS2: Math.max((found.breakawayMmS2 * massThenKg) / massKg, frictionMmS2),
    delayS: found.delayS,
    speedLimitMmS: found.speedLimitMmS,
    accelLimitMmS2: found.accelLimitMmS2 * forceFactor,
    decelLimitMmS2: found.decelLimitMmS2 * forceFactor,
    jerkLimitMmS3: usableJerkMmS3(softestPerS2 * Math.min(flowSpeedUpMmS, flowSpeedDownMmS), found.delayS),
  };
}

/** The absolute supply pressure on the piston's mean area, over the moving mass. */
function supplyMmS2({ lowerSpringMmS2, upperSpringMmS2 }: AxisModel): number {
  return (lowerSpringMmS2 + upperSpringMmS2) / (2 * POLYTROPIC_INDEX * WORKING_SHARE_OF_SUPPLY);
}

/** The supply's full force, against the atmosphere, over the moving mass. */
export function fullForceMmS2(model: AxisModel): number {
  return supplyMmS2(model) * (1 - model.atmosphereShare);
}

/** The air spring's squared frequency. `atMm` counts from the axis zero. */
export function springPerS2At(model: AxisModel, atMm: number): number {
  const { lowerSpringMmS2, upperSpringMmS2, deadLengthMm, strokeMm } = model;
  const columnMm = Math.min(Math.max(atMm, 0), strokeMm);
  return lowerSpringMmS2 / (deadLengthMm + columnMm) + upperSpringMmS2 / (deadLengthMm + strokeMm - columnMm);
}

/** The voltage for an opening from −1 to 1, other than 0. */
export function openingVolts({ lowerEdgeVolts, upperEdgeVolts }: AxisModel, opening: number): number {
  const spanVolts = SAFE_VALVE_VOLTS - (upperEdgeVolts - lowerEdgeVolts) / 2;
  return (opening > 0 ? upperEdgeVolts : lowerEdgeVolts) + opening * spanVolts;
}

/** Of the full force: what pulls toward lower positions once both chambers have leaked to their resting pressure. */
export function uncarriedShare(model: AxisModel): number {
  const rodShare = 2 * (model.lowerAreaShare - 1) * WORKING_SHARE_OF_SUPPLY;
  return (model.loadMmS2 / supplyMmS2(model) - rodShare) / (1 - model.atmosphereShare);
}

/** Of the absolute supply pressure: how much more the lower chamber holds than the upper, to carry the load. */
export function carriedShare(model: AxisModel): number {
  const share = uncarriedShare(model) * (1 - model.atmosphereShare);
  return Math.min(Math.max(share, -MOST_CARRIED_SHARE), MOST_CARRIED_SHARE);
}

function usableJerkMmS3(fullMmS3: number, delayS: number): number {
  const highestMmS3 = HIGHEST_JERK_MM_S3 / Math.max(delayS / PROMPT_DELAY_S, 1) ** 2;
  return 1 / Math.hypot(1 / (USABLE_SHARE_OF_JERK * fullMmS3), 1 / highestMmS3);
}
