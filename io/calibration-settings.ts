// The settings that every real drive has, and their check.
import type { Calibration } from "./calibrated-drive.ts";
import type { Placed, Vocabulary } from "./project-file.ts";

export function declareCalibration({ z, quantity }: Vocabulary) {
  const volts = quantity("V", 0, 10.24);
  return {
    sensorVolts: z.tuple([volts, volts]).default([0, 10]).meta({
      description: "What the sensor gives at each end of the stroke. [10, 0] reverses it.",
      allowed: "two voltages, [at the sensor's zero, at strokeMm]",
      defaultText: "`[0, 10]`",
    }),
    invertValve: z.boolean().default(false).describe("Below 5 V moves the axis toward higher positions."),
  };
}

export function checkCalibration({ entry, place }: Placed<Calibration>): void {
  const [zeroVolts, strokeVolts] = entry.sensorVolts ?? [];
  if (zeroVolts !== undefined && strokeVolts !== undefined && Math.abs(strokeVolts - zeroVolts) < 1)
    place
      .at("sensorVolts")
      .error(
        `${zeroVolts} and ${strokeVolts} are less than 1 V apart. Measure the sensor at both end stops.`,
      );
}
