// The settings of a bus coupler, and of a drive on one.
import { declareCalibration } from "../../calibration-settings.ts";
import type { EntryOf, Vocabulary } from "../../project-file.ts";
import { declareTcpClient } from "../protocol/settings.ts";

export type CouplerEntry = EntryOf<typeof declareCoupler>;
export type CouplerDriveEntry = EntryOf<typeof declareCouplerDrive>;

export function declareCoupler(vocabulary: Vocabulary) {
  const { z, text, wholeNumber } = vocabulary;
  const { host, port, timeoutMs } = declareTcpClient(vocabulary);
  return z.strictObject({
    type: z.literal("coupler").describe("A Beckhoff or WAGO bus coupler, with sensors, valves and signals."),
    model: text("EK9000, 750-362 or 750-352").describe("The coupler."),
    host: host.describe("Its address."),
    port,
    terminals: z.array(declareTerminal(vocabulary)).describe("All of them, in rail order from the coupler."),
    watchdogMs: wholeNumber(20, 5000).optional().meta({
      description:
        "If nothing is written for this many ms, the coupler drops its outputs. The valves then get 5 V on an EK9000, and 0 V on a WAGO.",
      defaultText: "`50`; `100` on a WAGO",
    }),
    timeoutMs,
    writeFunction: z
      .literal([16, 23])
      .default(23)
      .describe("23 writes the valves and reads the sensors in one request; 16 takes two."),
  });
}

export function declareTerminal({ z, text }: Vocabulary) {
  return z.strictObject({
    model: text("the number printed on the terminal, such as EL3162 or 750-468").describe("The terminal."),
    channels: z
      .array(text('an axis, a signal name, an address (I2.0), VALVE_POWER or "unused"'))
      .default([])
      .describe("What is wired to it, from channel 1. Those left out are unused."),
  });
}

export function declareCouplerDrive(vocabulary: Vocabulary) {
  const { z } = vocabulary;
  return z.strictObject({
    type: z
      .literal("coupler")
      .describe("The sensor and the valve that a coupler's terminals give this axis."),
    ...declareCalibration(vocabulary),
  });
}
