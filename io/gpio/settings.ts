// The settings of the Raspberry Pi's own pins.
import type { EntryOf, Vocabulary } from "../project-file.ts";

const HIGHEST_BCM = 27;

export type GpioEntry = EntryOf<typeof declareGpio>;

export function declareGpio(vocabulary: Vocabulary) {
  const { z, text, wholeNumber } = vocabulary;
  const bcm = wholeNumber(0, HIGHEST_BCM);
  const pin = z.union([bcm, declareGpioPin(vocabulary)]);
  return z.strictObject({
    type: z.literal("gpio").describe("The pins of the Raspberry Pi's header."),
    pins: z.record(text("a signal name (ENABLE) or an address (Q2.0)"), pin).meta({
      description: "The BCM number of each input and output.",
      allowed: "{ signal: pin }",
    }),
    activeLow: z.boolean().default(false).describe("0 V stands for 1, unless a pin says otherwise."),
    heartbeat: bcm
      .optional()
      .describe("A pin that toggles while the controller is alive, for a watchdog relay."),
  });
}

export function declareGpioPin({ z, wholeNumber }: Vocabulary) {
  return z.strictObject({
    bcm: wholeNumber(0, HIGHEST_BCM).describe("The GPIO number, not the position on the header."),
    activeLow: z.boolean().optional().meta({ description: "0 V stands for 1.", defaultText: "the port's" }),
  });
}
