// Everything that describes a simulated cylinder, its valve and its sensor.
import type { AxisSettings } from "../../spc200/settings.ts";

export interface CylinderParameters {
  readonly strokeMm: number;
  readonly boreMm: number;
  /** 0: rodless. The rod runs through the upper chamber, so it extends toward higher positions. */
  readonly rodMm: number;
  /** All that moves, the workpiece included. */
  readonly massKg: number;
  /** 90: positive is upward. */
  readonly angleDeg: number;
  /** Gauge. */
  readonly supplyBar: number;
  /** Hose and end cap, on each side. */
  readonly deadVolumeCm3: number;
  /** 1 is isothermal, 1.4 adiabatic. */
  readonly polytropicIndex: number;

  readonly breakawayN: number;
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
  /** Standard deviation. */
  readonly noiseMm: number;
  readonly seed: number;
  /** From the sensor's zero. */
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
    angleDeg: settings.angleDeg,
    supplyBar: settings.supplyBar,
    deadVolumeCm3: 20,
    polytropicIndex: 1.2,
    breakawayN: 27 * sealScale,
    slidingN: 20 * sealScale,
    viscousNsM: 60 * sealScale,
    stribeckMmS: 10,
    conductanceM3SPa: (1.38e-8 * settings.valveLpm) / 350,
    criticalRatio: 0.3,
    leakShare: 0.008,
    spoolHz: 100,
    spoolDamping: 0.7,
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
    seed,
    startMm: startMm + settings.zeroMm,
  };
}
