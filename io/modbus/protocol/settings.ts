// The settings by which a serial line is opened, and a Modbus server is reached.
import type { Vocabulary } from "../../project-file.ts";

export function declareSerialPath({ text, locked }: Vocabulary) {
  return locked("path", text("the path of a serial device, such as /dev/ttyUSB0"));
}

export function declareSerialLine({ z, wholeNumber }: Vocabulary) {
  return {
    baudRate: wholeNumber(1200, 4_000_000).default(19_200).describe("Speed of the serial line."),
    parity: z.enum(["even", "odd", "none"]).default("even").describe("Parity of the serial line."),
    stopBits: z.literal([1, 2]).default(1).describe("Stop bits of the serial line."),
  };
}

export function declareTcpClient({ quantity, text, wholeNumber }: Vocabulary) {
  return {
    host: text("an IP address or a host name", /^[\w.:-]+$/),
    port: wholeNumber(1, 65_535).default(502).describe("Its TCP port."),
    timeoutMs: quantity("ms", 5, 5000).default(100).describe("Silence after which the link is lost."),
  };
}

export function declareModbusDevice(vocabulary: Vocabulary) {
  const { z, wholeNumber } = vocabulary;
  const { host, port, timeoutMs } = declareTcpClient(vocabulary);
  return {
    host: host.optional().describe("The server, for Modbus TCP. Give host or path."),
    port,
    path: declareSerialPath(vocabulary).optional().describe("The serial device, for Modbus RTU."),
    ...declareSerialLine(vocabulary),
    unitId: wholeNumber(0, 255).default(1).describe("The server's unit identifier."),
    timeoutMs,
    writeFunction: z
      .literal([6, 16, 23])
      .default(16)
      .describe(
        "The Modbus function for writing. 16 writes several values at once. 6 writes one at a time, with functions 5 and 6. 23 writes and reads holding registers in one request.",
      ),
    onConnect: z
      .array(declareConnectWrite(vocabulary))
      .default([])
      .describe("Written in order at the start and after every loss, such as a watchdog's reset."),
    health: declareHealthRegister(vocabulary)
      .optional()
      .describe("A register that tells whether the device is well."),
  };
}

export function declareConnectWrite(vocabulary: Vocabulary) {
  const { z } = vocabulary;
  return z.strictObject({
    table: z
      .enum(["holding-registers", "coils"])
      .default("holding-registers")
      .describe("The Modbus table that holds it."),
    address: declareAddress(vocabulary).describe("Zero-based."),
    value: declareWord(vocabulary).describe("For a coil, 0 or 1."),
  });
}

export function declareHealthRegister(vocabulary: Vocabulary) {
  return vocabulary.z.strictObject({
    table: declareRegisterTable(vocabulary),
    address: declareAddress(vocabulary).describe("Zero-based."),
    mask: declareWord(vocabulary).default(0xffff).describe("The bits that count."),
    equals: declareWord(vocabulary).describe("What those read while all is well."),
  });
}

export function declareRegisterTable({ z }: Vocabulary) {
  return z
    .enum(["input-registers", "holding-registers"])
    .default("input-registers")
    .describe("The Modbus table that holds it.");
}

/** Devices' manuals print these in hexadecimal. */
function declareWord({ wholeNumber }: Vocabulary) {
  return wholeNumber(0, 65_535).meta({ mayBeHex: true });
}

export const declareAddress = declareWord;
