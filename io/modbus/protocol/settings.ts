// The settings by which a serial line is opened, and a Modbus server is reached.
import type { Vocabulary } from "../../project-file.ts";

export function declareSerialPath({ text }: Vocabulary) {
  return text("the path of a serial device, such as /dev/ttyUSB0");
}

export function declareSerialLine({ z, wholeNumber }: Vocabulary) {
  return {
    baudRate: wholeNumber(1200, 4_000_000).default(19_200).describe("Speed of the serial line."),
    parity: z.enum(["even", "odd", "none"]).default("even").describe("Parity of the serial line."),
    stopBits: z.literal([1, 2]).default(1).describe("Stop bits of the serial line."),
  };
}

export function declareModbusDevice(vocabulary: Vocabulary) {
  const { quantity, text, wholeNumber } = vocabulary;
  return {
    host: text("an IP address or a host name", /^[\w.:-]+$/)
      .optional()
      .describe("The server, for Modbus TCP. Give host or path."),
    port: wholeNumber(1, 65_535).default(502).describe("Its TCP port."),
    path: declareSerialPath(vocabulary).optional().describe("The serial device, for Modbus RTU."),
    ...declareSerialLine(vocabulary),
    unitId: wholeNumber(0, 255).default(1).describe("The server's unit identifier."),
    timeoutMs: quantity("ms", 5, 5000).default(100).describe("Silence after which the link is lost."),
  };
}

export function declareAddress({ wholeNumber }: Vocabulary) {
  return wholeNumber(0, 65_535);
}
