// The settings that every real drive has.
import type { Vocabulary } from "./project-file.ts";

export function declareCalibration({ z, quantity }: Vocabulary) {
  const volts = quantity("V", 0, 10.24);
  return {
    sensorVolts: z.tuple([volts, volts]).default([0, 10]).meta({
      description:
        "What the sensor gives at each end of the stroke, unless fittingOffsetMm moves the stroke along it. [10, 0] reverses it.",
      allowed: "two voltages, [at the sensor's zero, at strokeMm]",
      defaultText: "`[0, 10]`",
    }),
    invertValve: z
      .boolean()
      .default(false)
      .describe(
        "Set it if a setpoint below 5 V moves the axis toward higher positions, as with swapped hoses.",
      ),
  };
}
