// The settings of a simulated cylinder.

import { POSITION_LIMIT_HUNDREDTHS } from "../../spc200/memory.ts";
import type { EntryOf, Vocabulary } from "../project-file.ts";

export type SimulatedDriveEntry = EntryOf<typeof declareSimulatedDrive>;

export function declareSimulatedDrive({ z, quantity }: Vocabulary) {
  const limitMm = POSITION_LIMIT_HUNDREDTHS / 100;
  return z.strictObject({
    type: z.literal("simulated").describe("A model of the valve, cylinder and sensor."),
    startMm: quantity("mm", -limitMm, limitMm).optional().meta({
      description: "Where the piston is at power-on, from the project zero.",
      defaultText: "the middle of the limits",
    }),
  });
}
