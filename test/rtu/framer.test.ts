import fc from "fast-check";
import { expect, test } from "vitest";
import { rtuFrame } from "../../io/modbus/protocol/rtu-frame.ts";
import { RtuFramer } from "../../io/modbus/protocol/rtu-framer.ts";
import { hex } from "../modbus/fixtures.ts";

const frame = (unit, text) => rtuFrame(unit, hex(text));
const READ = frame(1, "03 0000 0001");
const WRITE = frame(1, "06 0000 0283");
const SEEDED = { seed: 485, numRuns: 500 };

/** Each chunk is followed by a gap, and the last by silence. Returns the requests found. */
function hear(framer, ...chunks) {
  const found = chunks.map((chunk) => {
    framer.push(chunk);
    return framer.afterGap();
  });
  return [...found, found.at(-1) ? undefined : framer.afterSilence()].filter(Boolean);
}

function cut(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  return chunks;
}

const chunkSizes = fc.oneof(fc.constant([1]), fc.array(fc.integer({ min: 1, max: 64 }), { minLength: 1 }));
const words = fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes.subarray(bytes.length % 2)));
const lookAlike = fc.tuple(words, words).map(([before, after]) => Buffer.concat([before, WRITE, after]));
const exchange = fc
  .tuple(fc.integer({ min: 2, max: 247 }), lookAlike, fc.nat(3))
  .map(([unit, data, kind]) => {
    const span = [0, 0, 0, data.length / 2];
    const of = (...bytes) => rtuFrame(unit, Buffer.from(bytes));
    return [
      [of(3, ...span), of(3, data.length, ...data)],
      [of(16, ...span, data.length, ...data), of(16, ...span)],
      [of(4, ...span), of(0x84, 2)],
      [of(0x41, ...data), of(0x41, ...data)],
    ][kind];
  });

test("the CRC is that of Modbus, low byte first", () => {
  expect(frame(1, "03 0000 000A")).toEqual(hex("01 03 0000 000A C5CD"));
});

test("among other servers' frames with look-alike data, only our request is found, however the bytes are cut", () => {
  const property = fc.property(fc.array(exchange), chunkSizes, (exchanges, sizes) => {
    const traffic = Buffer.concat([...exchanges.flat(), READ]);
    expect(hear(new RtuFramer(1), ...cut(traffic, sizes))).toEqual([READ]);
  });
  fc.assert(property, SEEDED);
});

test("look-alike data in a damaged frame are no request", () => {
  const property = fc.property(exchange, fc.nat(), chunkSizes, (frames, bit, sizes) => {
    const traffic = Buffer.concat(frames);
    traffic[(bit >> 3) % traffic.length] ^= 1 << (bit & 7);
    expect(hear(new RtuFramer(1), ...cut(traffic, sizes))).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test("a request behind random noise is found, and the buffer stays within one frame", () => {
  const property = fc.property(fc.uint8Array({ maxLength: 900, size: "max" }), chunkSizes, (noise, sizes) => {
    const framer = new RtuFramer(1);
    for (const chunk of cut(Buffer.from(noise), sizes)) framer.push(chunk);
    expect(framer.bufferedBytes).toBeLessThanOrEqual(256);
    expect(hear(framer, WRITE)).toEqual([WRITE]);
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test("no request with one wrong bit is found, and the next good one is", () => {
  const framer = new RtuFramer(1);
  for (let bit = 0; bit < 8 * WRITE.length; bit++) {
    const damaged = Buffer.from(WRITE);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    expect(hear(framer, damaged)).toEqual([]);
    expect(hear(framer, READ)).toEqual([READ]);
  }
});

test("after another server's exchange, our request needs only the gap", () => {
  const framer = new RtuFramer(1);
  framer.push(Buffer.concat([frame(2, "10 0000 0001 02 0001"), frame(2, "10 0000 0001"), READ]));
  expect(framer.afterGap()).toEqual(READ);
});

test("a request of unknown length is found, for its exception; a broadcast or an exception is not", () => {
  const framer = new RtuFramer(1);
  expect(hear(framer, frame(1, "11"))).toEqual([frame(1, "11")]);
  expect(hear(framer, frame(0, "06 0000 0283"))).toEqual([]);
  expect(hear(framer, frame(1, "83 02"))).toEqual([]);
});

test.each([
  ["a read", frame(1, "03 02 0000")],
  ["a read that is as long as a request", frame(1, "01 03 000001")],
  ["a single write", WRITE],
])("the echo of our answer to %s is no request, but the master's next write is", (_, answer) => {
  const framer = new RtuFramer(1);
  for (let round = 0; round < 3; round++) {
    framer.sent(answer);
    expect(hear(framer, ...cut(Buffer.concat([answer, WRITE]), [1]))).toEqual([WRITE]);
  }
});

test("once a line has shown no echo, a write repeated at once is a request", () => {
  const framer = new RtuFramer(1);
  framer.sent(WRITE);
  framer.afterSilence();
  framer.sent(WRITE);
  expect(hear(framer, WRITE)).toEqual([WRITE]);
});
