// Puts a real drive's voltages into the sense and the span that the regulator expects.
import { type AxisChannel, FULL_SCALE_VOLTS } from "../spc200/motion/channel.ts";
import type { Drive } from "./drive.ts";
import { type Span, shifted } from "./span.ts";

export interface Calibration {
  /** At the axis zero, and at the stroke's other end. */
  readonly sensorVolts: readonly [number, number];
  readonly invertValve: boolean;
}

/** `sensorVolts` are the project file's: at the sensor's zero, and one stroke further. */
export function voltsAtEndStops(
  sensorVolts: Span,
  { strokeMm, fittingOffsetMm }: { readonly strokeMm?: number; readonly fittingOffsetMm?: number },
): [number, number] {
  if (!fittingOffsetMm || !strokeMm) return [...sensorVolts];
  const offsetVolts = ((sensorVolts[1] - sensorVolts[0]) * fittingOffsetMm) / strokeMm;
  // Messages show these, and 0.1 mV is less than a step of 16 bits.
  return shifted(sensorVolts, Number(offsetVolts.toFixed(4)));
}

export class CalibratedDrive implements Drive {
  private readonly drive: Drive;
  private readonly wireVolts: Calibration["sensorVolts"];
  private readonly zeroVolts: number;
  private readonly scale: number;
  private readonly invertValve: boolean;
  private rawVolts = Number.NaN;

  constructor(drive: Drive, { sensorVolts, invertValve }: Calibration) {
    const [zeroVolts, strokeVolts] = sensorVolts;
    this.wireVolts = sensorVolts;
    this.drive = drive;
    this.zeroVolts = zeroVolts;
    this.scale = FULL_SCALE_VOLTS / (strokeVolts - zeroVolts);
    this.invertValve = invertValve;
  }

  sense(channel: AxisChannel): void {
    // A drive that has no new sample may leave the last one standing.
    channel.sensorVolts = this.rawVolts;
    this.drive.sense(channel);
    this.rawVolts = channel.sensorVolts;
    channel.wireVolts = this.wireVolts;
    channel.sensorVolts = (this.rawVolts - this.zeroVolts) * this.scale;
  }

  actuate(channel: AxisChannel): void {
    const { valveVolts } = channel;
    if (this.invertValve) channel.valveVolts = FULL_SCALE_VOLTS - valveVolts;
    this.drive.actuate(channel);
    channel.valveVolts = valveVolts;
  }
}
