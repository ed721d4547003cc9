// Our RTU client, against units and adapters that misbehave.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { rtuFrame } from "../../io/modbus/protocol/rtu-frame.ts";
import { closeSerialLine, openSerialLine } from "../../io/modbus/protocol/serial-line.ts";
import { CouplerDevice } from "../hardware/coupler-device.mjs";
import { hex } from "../modbus/fixtures.ts";
import { LINE, newBuses, serialCable } from "../remote-io/fixtures.ts";
import { need } from "../system-programs.ts";

/** `far.hear` gets each request. `far.answer` carries one out, and gives the frame to send. */
async function bench(context) {
  need(context, "socat");
  const cable = await serialCable();
  const line = await openSerialLine({ path: cable.far, ...LINE });
  onTestFinished(() => closeSerialLine(line));
  const device = new CouplerDevice();
  const far = {
    registers: device.tables["holding register"],
    send: (...frames) => line.write(Buffer.concat(frames)),
    answer: (request) => rtuFrame(1, device.answer(request.subarray(1, -2))),
    hear: (request) => far.send(far.answer(request)),
  };
  line.on("data", (request) => far.hear(request));
  const buses = newBuses();
  const client = (timeoutMs = 5000) => buses.client({ path: cable.near, ...LINE, timeoutMs });
  return { far, client };
}

test.for([
  ["one register", [9000], [5000]],
  ["two registers, whose answer does not hold the values", [9000, 9000], [5000, 5000]],
])(
  "a late answer to an opening does not confirm a 5 V that never ran: %s",
  async ([, opening, closing], context) => {
    const { far, client } = await bench(context);
    const { hear } = far;
    await (await client()).readHoldingRegisters(0, 1);
    far.hear = (first) => {
      const late = far.answer(first);
      far.hear = () => {
        far.hear = hear;
        far.send(late);
      };
    };
    await expect((await client(50)).writeWords(0, opening)).rejects.toThrow(/no answer/);
    await (await client()).writeWords(0, closing);
    expect(far.registers.slice(0, closing.length)).toEqual(closing);
  },
);

test("after a timeout nothing is sent until the line has fallen quiet", async (context) => {
  const { far, client } = await bench(context);
  const { hear } = far;
  far.hear = () => {};
  await expect((await client(40)).readCoils(0, 1)).rejects.toThrow(/no answer/);
  far.send(hex("ff ff ff"));
  await sleep(100);
  // The client finds those bytes only now, and cannot know that no more will follow.
  const askedAtMs = performance.now();
  let silenceMs = 0;
  far.hear = (request) => {
    silenceMs ||= performance.now() - askedAtMs;
    hear(request);
  };
  await (await client()).writeRegisters(0, [1, 2]);
  expect(silenceMs).toBeGreaterThan(20);
});

test("through an adapter that echoes, writes, reads and an exception get through", async (context) => {
  const { far, client } = await bench(context);
  far.hear = (request) => far.send(hex("00"), request, far.answer(request));
  const unit = await client();
  await unit.writeRegister(0, 1);
  await unit.writeRegisters(1, [2, 3]);
  await unit.writeCoil(1, true);
  expect([await unit.readHoldingRegisters(0, 3), await unit.readCoils(0, 2)]).toEqual([
    [1, 2, 3],
    [false, true],
  ]);
  await expect(unit.writeRegister(99, 1)).rejects.toThrow(/exception 2/);
});

test("an adapter's echo confirms no write when no unit is there, the first time or later", async (context) => {
  const { far, client } = await bench(context);
  far.hear = (request) => far.send(request);
  for (const _ of [1, 2])
    await expect((await client(200)).writeRegister(0, 5000)).rejects.toThrow(/no answer/);
});

test("a garbled answer fails without waiting for the deadline, and the next request works", async (context) => {
  const { far, client } = await bench(context);
  const { hear } = far;
  far.hear = () => far.send(hex("01 03 02 0000 0000"));
  await expect((await client(80_000)).readHoldingRegisters(0, 1)).rejects.toThrow(/garbled/);
  far.hear = hear;
  expect(await (await client()).readHoldingRegisters(0, 1)).toEqual([0]);
});
