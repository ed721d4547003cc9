// The settings of a drive on analogue Modbus modules.

import { declareCalibration } from "../../calibration-settings.ts";
import type { EntryOf, Vocabulary } from "../../project-file.ts";
import { declareAddress, declareModbusDevice, declareRegisterTable } from "../protocol/settings.ts";

export type ModbusDriveEntry = EntryOf<typeof declareModbusDrive>;

export function declareModbusDrive(vocabulary: Vocabulary) {
  const { z, wholeNumber } = vocabulary;
  return z.strictObject({
    type: z.literal("modbus").describe("An analogue input and an analogue output on a Modbus server."),
    ...declareModbusDevice(vocabulary),
    sensor: declareSensorRegister(vocabulary).describe("The analogue input."),
    valve: declareValveRegister(vocabulary).describe("The analogue output, a holding register."),
    maxGap: wholeNumber(0, 123)
      .default(0)
      .describe("How many unused registers may lie between two sensors that are read in one request."),
    watchdogMs: wholeNumber(1, 5000).optional().meta({
      description: "The device's watchdog, as you have set it. Moves then leave room for a pulled cable.",
      defaultText: "not known",
    }),
    ...declareCalibration(vocabulary),
  });
}

export function declareSensorRegister(vocabulary: Vocabulary) {
  return vocabulary.z.strictObject({
    ...declareValveRegister(vocabulary).shape,
    table: declareRegisterTable(vocabulary),
  });
}

function declareValveRegister(vocabulary: Vocabulary) {
  const { z, wholeNumber } = vocabulary;
  const count = wholeNumber(-(2 ** 31), 2 ** 32 - 1);
  return z.strictObject({
    address: declareAddress(vocabulary).describe("The register, zero-based."),
    counts: z.tuple([count, count]).meta({
      description: "The module's scaling.",
      allowed: "two whole numbers, [at 0 V, at 10 V]",
    }),
    bits: z.literal([16, 32]).default(16).describe("32 takes two registers."),
    signed: z.boolean().default(false).describe("Two's complement."),
    float: z.boolean().default(false).describe("A REAL in two registers. One in volts has counts [0, 10]."),
    wordOrder: z
      .enum(["high-first", "low-first"])
      .default("high-first")
      .describe("Which of a 32-bit value's two words has the lower address."),
  });
}
