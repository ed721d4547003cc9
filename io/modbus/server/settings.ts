// The settings of the Modbus servers.
import { declareListeningHost } from "../../listening.ts";
import type { EntryOf, Vocabulary } from "../../project-file.ts";
import { declareSerialLine, declareSerialPath } from "../protocol/settings.ts";
import { isAllowEntry } from "./allow-list.ts";

export type TcpServerEntry = EntryOf<typeof declareTcpServer>;
export type RtuServerEntry = EntryOf<typeof declareRtuServer>;

export function declareTcpServer(vocabulary: Vocabulary) {
  const { z, quantity, text, wholeNumber, locked } = vocabulary;
  return z.strictObject({
    type: z.literal("modbus-server").describe("A Modbus TCP server; the PLC is its client."),
    host: declareListeningHost(vocabulary),
    port: locked("access", wholeNumber(0, 65_535)).default(5020).describe("TCP port; 0 = any free one."),
    watchdogMs: quantity("ms", 0, 60_000)
      .default(500)
      .describe("Silence after which the host is lost; 0 = off."),
    allow: locked(
      "access",
      z.array(text("an IP address (192.168.0.10) or a subnet (192.168.0.0/24)", isAllowEntry)),
    )
      .default([])
      .describe("Clients that may write. Required when host is not loopback."),
    wordOrder: z
      .enum(["high-first", "low-first"])
      .default("high-first")
      .describe("Which of a 32-bit value's two words has the lower address."),
    splitWrites: z
      .boolean()
      .default(false)
      .describe("The first word of a position waits for the second, for a master that writes one at a time."),
    owner: z
      .enum(["connection", "address"])
      .default("connection")
      .describe(
        "With address, all connections of the host's address write the inputs and feed the watchdog.",
      ),
    hostLost: z
      .enum(["acknowledge", "clear-on-return"])
      .default("acknowledge")
      .describe("With clear-on-return, that fault clears once the host writes again and all axes stand."),
    inputs: z.array(text("a signal name (ENABLE), an address (I0.9) or a module (I2)")).optional().meta({
      description: "The inputs that come from this port.",
      defaultText: "all that no other port claims",
    }),
  });
}

export function declareRtuServer(vocabulary: Vocabulary) {
  const { z, wholeNumber } = vocabulary;
  const { watchdogMs, wordOrder, splitWrites, hostLost, inputs } = declareTcpServer(vocabulary).shape;
  return z.strictObject({
    type: z
      .literal("modbus-rtu-server")
      .describe("A Modbus RTU server on a serial line; the PLC is the master."),
    path: declareSerialPath(vocabulary).describe("The serial device."),
    ...declareSerialLine(vocabulary),
    unitId: wholeNumber(1, 247).default(1).describe("Our address on the line."),
    watchdogMs,
    wordOrder,
    splitWrites,
    hostLost,
    inputs,
  });
}
