// Who owns each input, and who may reach a server.
import { expect, test } from "vitest";
import { BASE, errorsOf, load, only } from "./project-folder.ts";

const servers = (...settings: string[]) =>
  `${BASE}io:\n${settings.map((one) => `  - { type: modbus-server, ${one} }\n`).join("")}`;

test("a lone server listens on loopback and owns every input", async () => {
  expect((await load(servers(""))).io).toStrictEqual([
    {
      type: "modbus-server",
      host: "127.0.0.1",
      port: 5020,
      watchdogMs: 500,
      allow: [],
      wordOrder: "high-first",
      splitWrites: false,
      owner: "connection",
      hostLost: "acknowledge",
      inputMasks: [0x3ff, 0xffff, 0x3ff, 0xffff, 0x3ff, 0x3ff],
    },
  ]);
});

test("a server without a list owns what no other port claims", async () => {
  const { io } = await load(servers("port: 0", "port: 0, inputs: [enable, I1.15, I2]", "inputs: []"));
  expect(io.map((port) => port.inputMasks)).toEqual([
    [0x1ff, 0x7fff, 0, 0xffff, 0x3ff, 0x3ff],
    [0x200, 0x8000, 0x3ff, 0, 0, 0],
    [0, 0, 0, 0, 0, 0],
  ]);
});

test.each(["localhost", "127.0.0.2", '"::1"'])("loopback host %s needs no allow list", async (host) => {
  expect((await load(servers(`host: ${host}`))).io[0].allow).toEqual([]);
});

test("allow takes addresses and subnets of both families", async () => {
  const allow = ["192.0.2.1", "192.0.2.0/24", "2001:db8::/32"];
  expect((await load(servers(`host: 0.0.0.0, allow: ${JSON.stringify(allow)}`))).io[0].allow).toEqual(allow);
});

test.each([
  [
    "an input has one source",
    servers("inputs: [I0]", "port: 0, inputs: [STOP]"),
    /STOP already comes from io\[0\]/,
  ],
  ["only one server takes the rest", servers("", "port: 0"), /one source/],
  ["an input exists", servers("inputs: [I2.10]"), /"I2.10" is not an input/],
  ["a signal belongs to the mode", servers("inputs: [START]"), /start-stop mode/],
  ["two servers cannot share a TCP port", servers("", "inputs: []"), /5020 is taken/],
  ["listening beyond loopback needs allow", servers("host: 0.0.0.0"), /allow:/],
  ["a subnet's prefix fits its family", servers("allow: [192.0.2.0/33]"), /allow\[0\]/],
  ["allow takes no host names", servers("allow: [plc]"), /"plc" is not valid/],
  ["allow is a list", servers("host: 0.0.0.0, allow: 192.0.2.1"), /Put a list in/],
  ["a port has a type", `${BASE}io:\n  - port: 502`, /type is missing/],
])("%s", async (_, yaml, message) => {
  expect(await errorsOf(yaml)).toEqual(only(message));
});
