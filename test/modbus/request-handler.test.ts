// The map and the Modbus functions, PDU in and PDU out.
import fc from "fast-check";
import { expect, test } from "vitest";
import { RequestHandler } from "../../io/modbus/server/request-handler.ts";
import { INVALID_POSITION } from "../../spc200/memory.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { elapse, FakeLink, freezeTimeouts, hex } from "./fixtures.ts";

const PLC = { name: "plc", mayWrite: true };
const OTHER = { name: "other", mayWrite: true };
const READER = { name: "reader", mayWrite: false };

function setUp(watchdogMs = 0) {
  freezeTimeouts();
  const link = new FakeLink();
  const handler = new RequestHandler(link, watchdogMs);
  return { link, image: link.image, handler, ask: (text, peer = PLC) => handler.handle(hex(text), peer) };
}

test("coils and holding registers 0-5 are the same bits", () => {
  const { ask, link } = setUp();
  expect(ask("05 0009 ff00")).toEqual(hex("05 0009 ff00"));
  expect(ask("0f 000f 000a 02 cd01")).toEqual(hex("0f 000f 000a"));
  expect(ask("03 0000 0002")).toEqual(hex("03 04 8200 00e6"));
  expect(ask("06 0000 0281")).toEqual(hex("06 0000 0281"));
  expect(ask("05 0007 0000")).toEqual(hex("05 0007 0000"));
  expect(ask("01 0000 000a")).toEqual(hex("01 02 0102"));
  expect(link.inputWrites.at(-1)).toEqual([0x201, 0xe6, 0, 0, 0, 0]);
});

test("discrete inputs are the outputs, lowest bit first", () => {
  const { ask, image } = setUp();
  image.outputs.set([0x98, 0x0003]);
  expect(ask("02 0003 000e")).toEqual(hex("02 02 1320"));
});

test("one request fetches all status from one snapshot, with the gaps as 0, also through the mirror", () => {
  const { ask, image, link } = setUp();
  image.outputs[0] = 0x98;
  image.status[STATUS.faultCode] = 0xf0003106;
  image.status[STATUS.scanCount] = 2 ** 33 + 7;
  image.records.set([3, 4]);
  image.programs[0] = 1;
  image.measuredMm[0] = -0.01;
  image.commandedMm[3] = 1000;
  const zeros = (count) => "0000".repeat(count);
  const data = `4c 0098 ${zeros(9)} f0003106 0003 0004 0001 ffff 0007 ${zeros(3)} ffffffff ${zeros(14)} 000186a0`;
  expect(ask("04 0000 0026")).toEqual(hex(`04 ${data}`));
  expect(link.reads).toBe(1);
  expect(ask("03 1388 0026")).toEqual(hex(`03 ${data}`));
});

test("input registers from 200 describe the controller, and those from 300 hold the fault's text", () => {
  const { ask, image } = setUp();
  image.status.set([1, 0b101, 1]);
  image.rawInputs[5] = 9;
  image.valveVolts.set([5, 0, 0, 10]);
  image.faultText.set(Buffer.from("abc"));
  expect(ask("04 00c8 000e")).toEqual(
    hex("04 1c 0001 0001 0005 0001 0000 0000 0000 0000 0000 0009 1388 0000 0000 2710"),
  );
  expect(ask("03 14b4 0002")).toEqual(hex("03 04 6162 6300"));
});

test("a write across registers and flags reaches the controller as one request", () => {
  const { ask, link } = setUp();
  expect(ask("10 00c7 0002 04 ffff 8000")).toEqual(hex("10 00c7 0002"));
  expect(link.memoryWrites).toEqual([
    [
      { area: "registers", index: 99, value: -1 },
      { area: "flagWords", index: 0, value: 0x8000 },
    ],
  ]);
});

test("a position is signed, high word first, may be read by halves, and 0x80000000 invalidates it", () => {
  const { ask, image } = setUp();
  expect(ask("03 04b2 0002")).toEqual(hex("03 04 8000 0000"));
  ask("10 04b2 0002 04 fff0 bdc1");
  expect(image.positions[101]).toBe(-999_999);
  expect(ask("03 04b3 0001")).toEqual(hex("03 02 bdc1"));
  ask("10 04b2 0002 04 8000 0000");
  expect(image.positions[101]).toBe(INVALID_POSITION);
});

test("function 23 writes before it reads", () => {
  expect(setUp().ask("17 0064 0002 0065 0001 02 002a")).toEqual(hex("17 04 0000 002a"));
});

test.each([
  ["an unknown function", "2b 0e01 00", 1],
  ["a quantity of 0", "03 0000 0000", 3],
  ["126 registers", "03 03e8 007e", 3],
  ["2001 coils", "01 0000 07d1", 3],
  ["2000 coils, a legal quantity beyond the map", "01 0000 07d0", 2],
  ["a write of 1969 coils", `0f 0000 07b1 f7 ${"00".repeat(247)}`, 3],
  ["a write of 124 registers", `10 03e8 007c f8 ${"00".repeat(248)}`, 3],
  ["function 23 writing 122 registers", `17 0000 0001 03e8 007a f4 ${"00".repeat(244)}`, 3],
  ["a coil value other than on or off", "05 0000 0001", 3],
  ["a byte count that disagrees with the quantity", "10 0064 0002 02 0001", 3],
  ["a request cut short", "10 0064 0002 04 0001", 3],
  ["a request with bytes to spare", "06 0064 0001 00", 3],
  ["a read past the last input register", "04 04cf 0002", 2],
  ["a read past the positions", "03 0707 0002", 2],
  ["a read past the mirror", "03 1857 0002", 2],
  ["a write to a gap", "06 0006 0000", 2],
  ["function 22 on half a position", "16 03e8 fffe 0001", 2],
  ["function 22 on the mirror", "16 1388 fffe 0001", 2],
  ["function 22 that would leave R = -32768", "16 0064 7fff 8000", 3],
  ["a read past address 65535", "03 ffff 0002", 2],
  ["coils that run off the map", "0f 005f 0002 01 03", 2],
  ["registers that run off the map", "10 00cb 0002 04 0001 0001", 2],
  ["a write to the mirror", "06 1388 0001", 2],
  ["the high half of a position", "06 03e8 0000", 2],
  ["two halves of different positions", "10 03e9 0002 04 0000 0000", 2],
  ["a position and a half, even if the position is out of range", "10 03e8 0003 06 7fff 0000 0000", 2],
  ["R = -32768 after a good value", "10 0064 0002 04 0001 8000", 3],
  ["10000.00 mm after a good position", "10 03e8 0004 08 00000001 000f4240", 3],
  ["-10000.00 mm", "10 03e8 0002 04 fff0bdc0", 3],
  ["function 23 with a bad read range", "17 0708 0001 0000 0001 02 0001", 2],
])("%s is refused and changes nothing", (_name, request, exception) => {
  const { ask, link } = setUp();
  expect(ask(request)).toEqual(Buffer.of(hex(request)[0] | 0x80, exception));
  expect([...link.inputWrites, ...link.memoryWrites]).toEqual([]);
});

test("a full queue is exception 6, and the refused bits neither appear later nor start the watchdog", async () => {
  const { ask, link } = setUp(500);
  link.queueFull = true;
  expect(ask("05 0006 ff00")).toEqual(hex("85 06"));
  expect(ask("06 0064 0001")).toEqual(hex("86 06"));
  await elapse(1000);
  link.queueFull = false;
  ask("05 0000 ff00");
  expect(link.inputWrites).toEqual([[1, 0, 0, 0, 0, 0]]);
  expect(link.losses).toEqual([]);
});

test("random bytes get an answer, and an exception never comes with a write", () => {
  const word = fc.oneof(fc.nat(6), fc.constantFrom(100, 199, 1000, 1799, 2000, 3000, 3018, 5000, 0xff00));
  const shaped = fc
    .tuple(fc.constantFrom(1, 2, 3, 4, 5, 6, 15, 16, 22, 23), word, word, fc.uint8Array({ maxLength: 6 }))
    .map(([code, a, b, rest]) => [
      code,
      a >> 8,
      a,
      b >> 8,
      b,
      ...(rest.length ? [rest.length, ...rest] : []),
    ]);
  freezeTimeouts();
  fc.assert(
    fc.property(fc.oneof(shaped, fc.uint8Array({ minLength: 1, maxLength: 253 })), (bytes) => {
      const link = new FakeLink();
      const response = new RequestHandler(link, 0).handle(Buffer.from(bytes), PLC);
      expect(response[0] & 0x7f).toBe(bytes[0] & 0x7f);
      if (response[0] & 0x80) expect([...link.inputWrites, ...link.memoryWrites]).toEqual([]);
    }),
    { numRuns: 2000 },
  );
});

test("refusals are logged with their reason, but a repeated one only once in a while", async () => {
  const { ask, link } = setUp();
  for (let count = 0; count < 100; count++) ask("06 03e8 0000");
  expect(link.warnings).toEqual([expect.stringMatching(/function 6 from plc .* 1000 is half/)]);
  for (let address = 10; address < 99; address++) ask(`03 20${address.toString(16).padStart(2, "0")} 0001`);
  expect(link.warnings).toHaveLength(10);
  await elapse(10_000);
  expect(link.warnings.at(-1)).toMatch(/left out of the log: 179/);
});

test("reads and memory writes do not start the watchdog", async () => {
  const { ask, link } = setUp(500);
  ask("03 0000 0001");
  ask("06 0064 0001");
  await elapse(5000);
  expect(link.memoryWrites).toHaveLength(1);
  expect(link.losses).toEqual([]);
});

test("a read, a write or a refused request of the owner feeds the watchdog, nobody else's does, and it trips once", async () => {
  const { ask, link } = setUp(500);
  ask("06 0000 0280");
  for (const request of ["04 0000 0001", "2b", "06 0064 0001"]) {
    await elapse(499);
    ask(request);
  }
  await elapse(499);
  ask("04 0000 0001", READER);
  ask("06 0000 0000", OTHER);
  expect(link.losses).toEqual([]);
  await elapse(1);
  expect(link.losses).toHaveLength(1);
  ask("04 0000 0001");
  await elapse(5000);
  expect(link.losses).toEqual(["the Modbus host plc sent no request for 500 ms"]);
});

test("while the owner lives, another client may write memory but not the inputs", () => {
  const { ask } = setUp(500);
  ask("06 0000 0280");
  expect(ask("05 0006 ff00", OTHER)).toEqual(hex("85 06"));
  expect(ask("06 0064 0001", OTHER)).toEqual(hex("06 0064 0001"));
});

test("with the watchdog off, a second client may also write the inputs", async () => {
  const { ask, link } = setUp(0);
  ask("05 0000 ff00");
  ask("05 0001 ff00", OTHER);
  await elapse(60_000);
  expect(link.inputWrites.at(-1)[0]).toBe(3);
  expect(link.losses).toEqual([]);
});

test("after a loss anyone may write, and of the old inputs only ENABLE comes back", async () => {
  const { ask, link } = setUp(500);
  ask("10 0000 0002 04 03ff ffff");
  await elapse(500);
  ask("05 0000 ff00", OTHER);
  expect(link.inputWrites.at(-1)).toEqual([0x201, 0, 0, 0, 0, 0]);
  await elapse(500);
  expect(link.losses).toHaveLength(2);
});
