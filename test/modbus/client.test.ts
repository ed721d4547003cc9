// The client and the remote controller, against our server and against servers that misbehave.
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { elapse, frame, freezeTimeouts, startServer, turns, until } from "./fixtures.ts";

async function connected(Type, address) {
  const client = await Type.connect({ timeoutMs: 50_000, ...address });
  onTestFinished(() => client.close());
  return client;
}

async function mockServer(onRequest) {
  const requests = [];
  const server = createServer((socket) => {
    socket.on("error", () => {});
    socket.on("data", (request) => {
      requests.push(request);
      onRequest(socket, request);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { requests, address: { host: "127.0.0.1", port: server.address().port } };
}

const answering = (pdu) => (socket, request) => socket.write(frame(pdu, request.readUInt16BE(0)));

test("every table can be read, and what is written reads back", async () => {
  const { address, link } = await startServer();
  const client = await connected(ModbusClient, address);
  link.image.outputs[0] = 0b10;
  await client.writeCoils(0, [true, false, true]);
  await client.writeCoil(0, false);
  await client.writeRegisters(100, [1, -2]);
  await client.writeRegister(102, -3);
  expect(await client.readCoils(0, 3)).toEqual([false, false, true]);
  expect(await client.readDiscreteInputs(0, 2)).toEqual([false, true]);
  expect(await client.readHoldingRegisters(100, 3)).toEqual([1, 0xfffe, 0xfffd]);
  expect(await client.readInputRegisters(0, 1)).toEqual([2]);
  await expect(client.writeRegister(100, 65536)).rejects.toThrow(/does not fit/);
});

test("more concurrent requests than there are transaction ids each get their own answer", async () => {
  const { address, link } = await startServer();
  const client = await connected(ModbusClient, address);
  link.image.registers.set(Array.from({ length: 100 }, (_, index) => index));
  const indexes = Array.from({ length: 600 }, (_, count) => count % 100);
  const answers = await Promise.all(indexes.map((index) => client.readHoldingRegisters(100 + index, 1)));
  expect(answers.flat()).toEqual(indexes);
});

test("an exception is named and explained, and the connection stays usable", async () => {
  const client = await connected(ModbusClient, (await startServer({ allow: ["127.0.0.2"] })).address);
  const error = await client.writeRegister(0, 1).catch((reason) => reason);
  expect(error).toBeInstanceOf(Error);
  expect(error.exception).toBe(1);
  expect(error.message).toMatch(/write holding register 0: exception 1 \(illegal function\).*allow/);
  expect(await client.readInputRegisters(0, 1)).toEqual([0]);
});

test("connecting where nothing listens says so", async () => {
  const { address, server } = await startServer();
  await server.close();
  await expect(ModbusClient.connect(address)).rejects.toThrow(/Cannot connect.*nothing is listening/);
});

test("one request is in flight, and its deadline fails those behind it too", async () => {
  freezeTimeouts();
  const { address, requests } = await mockServer(() => {});
  const client = await connected(ModbusClient, { ...address, timeoutMs: 300 });
  const results = Promise.allSettled([client.readCoils(0, 1), client.readCoils(1, 1)]);
  await until(() => requests.length > 0);
  await elapse(300);
  for (const { reason } of await results) expect(reason.message).toMatch(/no answer within 300 ms/);
  expect(requests.map((request) => request.length)).toEqual([12]);
  expect(client.isOpen).toBe(false);
});

test.each([
  ["a reset", (socket) => socket.resetAndDestroy()],
  ["a close", (socket) => socket.end()],
  ["an answer of the wrong length", answering("03 04 0000 0000")],
  ["an answer to another function", answering("04 02 0000")],
  ["an answer with a byte count of 0", answering("03 00 0000")],
  ["an answer with no data", answering("03")],
])("%s fails the request without waiting for the deadline, and close returns", async (_name, onRequest) => {
  freezeTimeouts();
  const client = await connected(ModbusClient, (await mockServer(onRequest)).address);
  await expect(client.readHoldingRegisters(0, 1)).rejects.toThrow(/^Cannot read holding register 0/);
  await client.close();
});

test.each([
  ["another value", "06 0007 0002"],
  ["another address", "06 0008 0001"],
])("a write's answer with %s confirms nothing", async (_name, pdu) => {
  const client = await connected(ModbusClient, (await mockServer(answering(pdu))).address);
  await expect(client.writeRegister(7, 1)).rejects.toThrow(/does not fit the request/);
});

test("the unit id in an answer over TCP is disregarded, and its transaction id is not", async () => {
  let skew = 0;
  const { address } = await mockServer((socket, request) =>
    socket.write(frame("03 02 0007", request.readUInt16BE(0) + skew, 255)),
  );
  const client = await connected(ModbusClient, address);
  expect(await client.readHoldingRegisters(0, 1)).toEqual([7]);
  skew = 1;
  await expect(client.readHoldingRegisters(0, 1)).rejects.toThrow(/an answer to no request/);
});

test("an unanswered write ends its connection with a reset, so that the kernel never sends it again", async () => {
  const endings = [];
  const { address } = await mockServer((socket) => {
    socket.on("error", ({ code }) => endings.push(code)).on("end", () => endings.push("a plain close"));
  });
  const client = await connected(ModbusClient, { ...address, timeoutMs: 200 });
  await expect(client.writeRegister(0, 1)).rejects.toThrow(/no answer/);
  await until(() => endings.length > 0);
  expect(endings).toEqual(["ECONNRESET"]);
});

test("a server is reached by its name, the second time too", async () => {
  const { port } = await startServer();
  for (const _ of [1, 2]) {
    const client = await connected(ModbusClient, { host: "localhost", port });
    expect(await client.readInputRegisters(0, 1)).toEqual([0]);
  }
});

test("close fails a request that is pending", async () => {
  const client = await connected(ModbusClient, (await mockServer(() => {})).address);
  const result = client.readCoils(0, 1).catch((error) => error.message);
  await turns(3);
  await client.close();
  expect(await result).toMatch(/the connection was closed/);
});

test("the remote controller reports the status of the configured axes", async () => {
  const { address, link } = await startServer();
  const { image } = link;
  image.status.set([1, 0b0100, 0]);
  image.status[STATUS.faultCode] = 0x80003306;
  image.status[STATUS.scanCount] = 65_537;
  image.faultText.set(Buffer.from("Z is outside ±0.2 mm"));
  image.outputs[0] = 0x18;
  image.programs[1] = 10;
  image.records[1] = 7;
  image.measuredMm[2] = -700.25;
  image.commandedMm[2] = 800;
  image.valveVolts[2] = 5.125;
  const remote = await connected(RemoteController, address);
  await remote.writeInputs(0x280);
  expect(await remote.readOutputs()).toBe(0x18);
  expect(await remote.readStatus()).toEqual({
    mode: "start-stop",
    selfTest: false,
    inputs: [0x280, 0, 0, 0, 0, 0],
    outputs: [0x18, 0, 0, 0, 0, 0],
    faultCode: 0x80003306,
    faultText: "Z is outside ±0.2 mm",
    scanCount: 1,
    tasks: [
      { task: "A", program: undefined, record: 0 },
      { task: "B", program: 10, record: 7 },
    ],
    axes: [{ axis: "Z", measuredMm: -700.25, commandedMm: 800, valveVolts: 5.125 }],
  });
});

test("a position register is written whole, and never by wrapping into another", async () => {
  const { address, link } = await startServer();
  const remote = await connected(RemoteController, address);
  await remote.writePositionRegister("Y", 3, -9999.99);
  await expect(remote.writePositionRegister("X", 100, 1)).rejects.toThrow(/outside 0–99/);
  await expect(remote.writePositionRegister("X", 0, Number.NaN)).rejects.toThrow(/beyond/);
  expect(link.memoryWrites).toEqual([[{ area: "positions", index: 103, value: -999_999 }]]);
});

test.each(["84 02", "04 02 0000"])("a device that answers %s for the map version is refused", async (pdu) => {
  const { address } = await mockServer(answering(pdu));
  await expect(connected(RemoteController, address)).rejects.toThrow(/is not an spc200/);
});

test("an identification result is read with its nameplate, less the values that it lacks", async () => {
  const { address, link } = await startServer();
  const { measurements, nameplates, extraMeasurements } = link.image;
  measurements[14] = 4.5;
  nameplates[10] = 500;
  extraMeasurements.fill(Number.NaN).set([39, 0.2], 32 + 17);
  const result = await (await connected(RemoteController, address)).readResult("Y");
  expect(result).toMatchObject({
    measurements: { lowerEdgeVolts: 4.5, resonanceHz: 39, resonantShare: 0.2 },
    nameplate: { strokeMm: 500 },
  });
  expect(Object.keys(result.measurements)).toHaveLength(16);
});
