// The settings of a Modbus TCP server.
import { isIP } from "node:net";
import { z } from "zod";
import { isAllowEntry } from "../../../../io/modbus/server/allow-list.ts";
import { quantity, text, wholeNumber } from "../setting.ts";
import { inputsSchema } from "./inputs.ts";

export const listeningHost = text(
  "an IP address of this computer, or localhost",
  (host) => host === "localhost" || isIP(host) > 0,
)
  .default("127.0.0.1")
  .describe("Where to listen; 0.0.0.0 is every network.");

export const modbusServerSchema = z.strictObject({
  type: z.literal("modbus-server").describe("A Modbus TCP server; the PLC is its client."),
  host: listeningHost,
  port: wholeNumber(0, 65_535).default(5020).describe("TCP port; 0 = any free one."),
  watchdogMs: quantity("ms", 0, 60_000)
    .default(500)
    .describe("Silence after which the host is lost; 0 = off."),
  allow: z
    .array(text("an IP address (192.168.0.10) or a subnet (192.168.0.0/24)", isAllowEntry))
    .default([])
    .describe("Clients that may write. Required when host is not loopback."),
  inputs: inputsSchema.optional().meta({
    description: "The inputs that come from this port.",
    defaultText: "all that no other port claims",
  }),
});

export type ModbusServerEntry = z.output<typeof modbusServerSchema>;
