// Checks a real drive's sensor: its voltages, and whether it and the loop can hold the axis's tolerance.

import { FULL_SCALE_VOLTS, SENSOR_MARGIN_VOLTS } from "../spc200/motion/channel.ts";
import { loopBlurMm, roundUpToleranceMm } from "../spc200/motion/identify/tolerance.ts";
import { type Calibration, voltsAtEndStops } from "./calibrated-drive.ts";
import { checkSensorReach } from "./check-sensor-reach.ts";
import type { HardwareDraft, PlacedDrive } from "./project-file.ts";
import type { Span } from "./span.ts";

/** An input with nothing on it reads within this of its range's end. */
const OPEN_INPUT_VOLTS = 0.1;
/** The estimate has a reserve. Only a tolerance below this share of it is clearly too fine. */
const TOO_FINE_SHARE = 0.75;

/** The best that the hardware can do. */
export interface Converter {
  readonly stepVolts: number;
  /** Where its range ends. Default 10. */
  readonly highestVolts?: number;
  readonly linkCycleMs?: number;
}

export function checkSensor(
  drive: PlacedDrive<Calibration>,
  { scanMs }: HardwareDraft,
  converter: Converter,
): void {
  const [zeroVolts, strokeVolts] = drive.entry.sensorVolts ?? [];
  if (zeroVolts === undefined || strokeVolts === undefined) return;
  const spanVolts = Math.abs(strokeVolts - zeroVolts);
  if (spanVolts < 1) {
    drive.place
      .at("sensorVolts")
      .error(
        `${zeroVolts} and ${strokeVolts} are less than 1 V apart. Measure the sensor at both end stops.${afterMeasuring(drive.axis)}`,
      );
    return;
  }
  const { highestVolts = FULL_SCALE_VOLTS } = converter;
  // An input may read a little beyond 10 V, but a sensor goes there only if the project file says so.
  const topVolts = Math.min(highestVolts, Math.max(FULL_SCALE_VOLTS, strokeVolts));
  const readableVolts = strokeVolts > zeroVolts ? topVolts - zeroVolts : zeroVolts;
  if (checkSensorReach(drive, ((drive.axis.strokeMm ?? 0) * readableVolts) / spanVolts))
    checkBrokenWires(drive, voltsAtEndStops([zeroVolts, strokeVolts], drive.axis), highestVolts);
  if (scanMs !== undefined) checkTolerance(drive, spanVolts, scanMs, converter);
}

function checkBrokenWires(
  { axis, place }: PlacedDrive<Calibration>,
  endVolts: Span,
  highestVolts: number,
): void {
  const [zeroVolts, strokeVolts] = endVolts;
  const roomVolts =
    (SENSOR_MARGIN_VOLTS * Math.abs(strokeVolts - zeroVolts)) / FULL_SCALE_VOLTS + OPEN_INPUT_VOLTS;
  const unseen = [
    Math.min(zeroVolts, strokeVolts) < roomVolts && "a broken signal or supply wire (0 V)",
    Math.max(zeroVolts, strokeVolts) > highestVolts - roomVolts && `a broken ground wire (${highestVolts} V)`,
  ].filter(Boolean);
  if (unseen.length > 0)
    place
      .at("sensorVolts")
      .warn(
        `with ${zeroVolts} V and ${strokeVolts} V at the ends of the stroke, ${unseen.join(" or ")} looks like a piston at its end. Set the sensor to about 0.5 to 9.5 V, and write here what you measure.${afterMeasuring(axis)}`,
      );
}

/** Voltages that are measured at the end stops hold the offset already. */
function afterMeasuring({ fittingOffsetMm }: PlacedDrive["axis"]): string {
  return fittingOffsetMm ? " Then remove fittingOffsetMm." : "";
}

function checkTolerance(
  { axis: { strokeMm, toleranceMm, place } }: PlacedDrive<Calibration>,
  spanVolts: number,
  scanMs: number,
  { stepVolts, linkCycleMs = 0 }: Converter,
): void {
  if (strokeMm === undefined || toleranceMm === undefined) return;
  const stepMm = (strokeMm * stepVolts) / spanVolts;
  const cycleMs = Math.max(scanMs, linkCycleMs);
  // The answer to a sample takes at least about half a cycle to reach the valve.
  const blurMm = loopBlurMm(stepMm, cycleMs / 1000, cycleMs / 2000);
  if (toleranceMm >= TOO_FINE_SHARE * blurMm) return;
  const step = `the input's step of ${(1000 * stepVolts).toPrecision(2)} mV is ${stepMm.toPrecision(2)} mm`;
  const cycle = `the ${linkCycleMs > scanMs ? "link's cycle is at least" : "scan is"} ${Number(cycleMs.toFixed(1))} ms`;
  place
    .at("toleranceMm")
    .warn(
      `${toleranceMm} is finer than this axis can hold: ${step}, and ${cycle}. Moves would time out. Write ${roundUpToleranceMm(blurMm)} or more.`,
    );
}
