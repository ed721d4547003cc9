// The settings of a Modbus client for remote digital I/O.
import type { EntryOf, Vocabulary } from "../../project-file.ts";
import { declareAddress, declareModbusDevice } from "../protocol/settings.ts";

export type ClientPortEntry = EntryOf<typeof declareClientPort>;

export function declareClientPort(vocabulary: Vocabulary) {
  const { z, quantity } = vocabulary;
  return z.strictObject({
    type: z.literal("modbus-client").describe("Remote digital I/O, or a PLC that is the Modbus server."),
    ...declareModbusDevice(vocabulary),
    pollMs: quantity("ms", 1, 1000).default(5).describe("Shortest time from one poll to the next."),
    read: z.array(declareReadBlock(vocabulary)).default([]).describe("The inputs that come from the server."),
    write: z.array(declareWriteBlock(vocabulary)).default([]).describe("The outputs that go to it."),
  });
}

export function declareReadBlock(vocabulary: Vocabulary) {
  const { z } = vocabulary;
  return z.strictObject({
    table: z
      .enum(["discrete-inputs", "coils", "input-registers", "holding-registers"])
      .default("discrete-inputs")
      .describe("The Modbus table that holds them."),
    ...declareBlock(vocabulary),
  });
}

export function declareWriteBlock(vocabulary: Vocabulary) {
  const { z } = vocabulary;
  return z.strictObject({
    table: z
      .enum(["coils", "holding-registers"])
      .default("coils")
      .describe("The Modbus table that holds them."),
    ...declareBlock(vocabulary),
  });
}

function declareBlock(vocabulary: Vocabulary) {
  const { z, text } = vocabulary;
  return {
    address: declareAddress(vocabulary).describe("The first address, zero-based."),
    signals: z
      .array(text('a signal name, an address (I2.0), a module (I2, 16 bits) or "unused"'))
      .describe("One for each bit, in order. A register holds 16, lowest bit first."),
  };
}
