// All that passes between an axis and its hardware.

/** The valve is closed. 0 V and 10 V are full flow, so zero is never the safe value. */
export const SAFE_VALVE_VOLTS = 5;
export const FULL_SCALE_VOLTS = 10;
/** Room for a sensor's offset at either end stop, on a span of 10 V. */
export const SENSOR_MARGIN_VOLTS = 0.2;
/** A valve's voltage counts for this long. If the scan gives no new one, other threads close the valve. */
export const BLIND_LIMIT_MS = 40;

/** Filled in place each scan: V8 allocates for a fraction that is passed to or returned from a call. */
export class AxisChannel {
  /** Measured time since the previous scan; 0 in the first. */
  stepS = 0;
  /** 0–10 V spans the axis zero to the stroke. NaN: the sample is missing or stale. */
  sensorVolts = Number.NaN;
  /** The voltages on the wire that those two stand for, for messages. */
  wireVolts: readonly [atZero: number, atStroke: number] = [0, FULL_SCALE_VOLTS];
  /** False while a drive that is slower than the scan repeats its last sample. */
  sampleIsNew = true;
  /** Such a drive's measured time from one sample to the next, and from a sample to the valve's answer. Else 0. */
  linkCycleS = 0;
  linkDelayS = 0;
  /** For how long the valve keeps its voltage once such a link is cut: the device's watchdog. 0 if not known. */
  linkHoldS = 0;
  /** Above 5 V moves the axis toward higher positions. */
  valveVolts = SAFE_VALVE_VOLTS;
  /** Set by the drive for as long as it cannot reach the valve. */
  valveLost = false;
  /** Set with `valveLost`, if the cause is a short circuit on the output. */
  valveShorted = false;
  /** Set by the drive for as long as its link is down, which takes the sensor and the valve with it. */
  linkLost = false;
  /** The level on the clamp's coil, if there is one, for a simulated plant. A real clamp hangs on a digital output. */
  clampReleased: boolean | undefined = undefined;
}

/** What the reading itself shows to be wrong. */
export function sensorFault({ sensorVolts }: AxisChannel): "sensor-lost" | "sensor-out-of-range" | undefined {
  if (!Number.isFinite(sensorVolts)) return "sensor-lost";
  const isInRange =
    sensorVolts >= -SENSOR_MARGIN_VOLTS && sensorVolts <= FULL_SCALE_VOLTS + SENSOR_MARGIN_VOLTS;
  return isInRange ? undefined : "sensor-out-of-range";
}
