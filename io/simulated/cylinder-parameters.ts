// Everything that describes a simulated cylinder, its valve and its sensor.
import type { AxisSettings } from "../../spc200/settings.ts";
import type { MpyeCurve } from "./mpye.ts";

/** A new load's weight comes on in this time, as a gripper takes it over. */
export const LOAD_TAKEOVER_S = 0.1;
/** Seals at rest squeeze out their grease with this time constant, and regain it over this much sliding. */
export const SEAL_SETTLING_S = 1.5;
export const SEAL_WETTING_MM = 0.2;

export interface CylinderParameters {
  readonly strokeMm: number;
  readonly boreMm: number;
  /** 0: rodless. The rod runs through the upper chamber, so it extends toward higher positions. */
  readonly rodMm: number;
  /** All that moves, the workpiece included. */
  readonly massKg: number;
  /** This share of the mass hangs on a spring. Its frequency and damping ratio are those with the piston held. */
  readonly sprungShare: number;
  readonly sprungHz: number;
  readonly sprungDamping: number;
  /** Toward higher positions. */
  readonly outsideForceN: number;
  /** 90: positive is upward. */
  readonly angleDeg: number;
  /** Gauge. */
  readonly supplyBar: number;
  /** End cap and fittings, on each side. */
  readonly deadVolumeCm3: number;
  /** From the valve to each chamber. */
  readonly tubeLengthM: number;
  readonly tubeBoreMm: number;
  /** 1 is isothermal, 1.4 adiabatic. */
  readonly polytropicIndex: number;

  readonly breakawayN: number;
  /** What a long rest multiplies the breakaway force by. */
  readonly restedBreakawayFactor: number;
  readonly slidingN: number;
  readonly viscousNsM: number;
  /** The speed over which friction falls from breakaway to sliding. */
  readonly stribeckMmS: number;

  /** ISO 6358's C for a fully open path, in m³/(s·Pa). */
  readonly conductanceM3SPa: number;
  /** ISO 6358's b. */
  readonly criticalRatio: number;
  /** What each of the four paths passes when shut, as a share of C. */
  readonly leakShare: number;
  readonly spoolHz: number;
  readonly spoolDamping: number;
  /** Straight beyond a dead zone of `overlapVolts`, or a catalogue's curve, which has none. */
  readonly valveCurve: "straight" | MpyeCurve;
  /** The whole width. */
  readonly hysteresisVolts: number;
  /** Half the dead zone's width. */
  readonly overlapVolts: number;
  /** The dead zone's centre, from 5 V. */
  readonly offsetVolts: number;
  /** Calls of `advance` that a voltage waits before it reaches the spool. */
  readonly delayScans: number;

  /** What a shut clamp adds to the dry friction, and the time in which it opens and shuts. */
  readonly clampN: number;
  readonly clampReleaseS: number;
  readonly clampEngageS: number;
  /** How far its jaws pull the rod as they bite. */
  readonly clampShiftMm: number;

  readonly sensorBits: number;
  /** Standard deviation of a noise that stays within 3.5 times it. */
  readonly noiseMm: number;
  /** Standard deviation of a Gaussian noise, on top of that. */
  readonly noiseMv: number;
  /** Amplitude. The frequency drifts about `humHz`. */
  readonly humMv: number;
  readonly humHz: number;
  /** Of either sign, and one to three samples long. */
  readonly spikeVolts: number;
  readonly spikesPerS: number;
  /** First order. */
  readonly sensorLagS: number;
  /** The sensor holds its output for about this long, by its own clock. 0: it is continuous. */
  readonly sensorUpdateS: number;
  /** Amplitude of the error along the track. */
  readonly rippleMm: number;
  /** Between the slide and the sensor: the whole width. */
  readonly playMm: number;
  readonly seed: number;
  /** From the axis zero. */
  readonly startMm: number;
}

/** Mid-range values for all that the nameplate leaves open. `startMm` counts from the project zero. */
export function nameplateParameters(
  settings: AxisSettings,
  startMm: number,
  seed: number,
): CylinderParameters {
  // Seals rub along the bore's circumference.
  const sealScale = settings.boreMm / 25;
  return {
    strokeMm: settings.strokeMm,
    boreMm: settings.boreMm,
    rodMm: settings.rodMm,
    massKg: settings.massKg + settings.workpieceKg,
    sprungShare: 0,
    sprungHz: 50,
    sprungDamping: 0.03,
    outsideForceN: 0,
    angleDeg: settings.angleDeg,
    supplyBar: settings.supplyBar,
    deadVolumeCm3: 20,
    tubeLengthM: 0,
    tubeBoreMm: 6,
    polytropicIndex: 1.2,
    breakawayN: 27 * sealScale,
    restedBreakawayFactor: 1,
    slidingN: 20 * sealScale,
    viscousNsM: 60 * sealScale,
    stribeckMmS: 10,
    conductanceM3SPa: (1.38e-8 * settings.valveLpm) / 350,
    criticalRatio: 0.3,
    leakShare: 0.008,
    spoolHz: 100,
    spoolDamping: 0.7,
    valveCurve: "straight",
    hysteresisVolts: 0,
    overlapVolts: 0.33,
    offsetVolts: 0.06,
    delayScans: 1,
    // Half as much again as the cylinder's force at 8 bar.
    clampN: 1.2 * (Math.PI / 4) * settings.boreMm ** 2,
    // The times in a project leave a margin.
    clampReleaseS: 0.0007 * (settings.clamp?.releaseMs ?? 100),
    clampEngageS: 0.0007 * (settings.clamp?.engageMs ?? 100),
    clampShiftMm: 0.05,
    sensorBits: 16,
    noiseMm: 0.01,
    noiseMv: 0,
    humMv: 0,
    humHz: 50.1,
    spikeVolts: 0,
    spikesPerS: 0.2,
    sensorLagS: 0,
    sensorUpdateS: 0,
    rippleMm: 0,
    playMm: 0,
    seed,
    startMm: startMm + settings.zeroMm,
  };
}
