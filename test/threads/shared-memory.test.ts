// The structures that the threads share: alone, across the wrap of their counters, and against a real second thread.
import { setImmediate as turn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { describe, expect, onTestFinished, test } from "vitest";
import { RequestQueue } from "../../controller/scan/request-queue.ts";
import { EventRing } from "../../controller/threads/shared-memory/event-ring.ts";
import { ImageExchange } from "../../controller/threads/shared-memory/image-exchange.ts";
import { MergedRequests } from "../../controller/threads/shared-memory/merged-requests.ts";
import { MessageRing } from "../../controller/threads/shared-memory/message-ring.ts";
import { RowRing } from "../../controller/threads/shared-memory/row-ring.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { DriveMailbox, NUMBER_MASK, SLOT } from "../../io/modbus/drive/drive-mailbox.ts";
import { DriveSlot } from "../../io/modbus/drive/drive-slot.ts";
import { ModbusDrive } from "../../io/modbus/drive/modbus-drive.ts";
import { describeFault } from "../../spc200/faults/faults.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { ProcessImage, STATUS } from "../../spc200/process-image.ts";

const numbers = (from, count) => Array.from({ length: count }, (_, index) => from + index);

/** As after weeks of running: the first `count` counters are about to overflow. */
function aged(structure, count) {
  new Int32Array(structure.buffer, 0, count).fill(2 ** 31 - 5);
  return structure;
}

/** Calls `read` until it returns true, or once more after the writer has ended. */
async function readBeside(kind, { buffer }, count, read) {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("writer.mjs", import.meta.url), {
    workerData: { kind, buffer, count, stop },
  });
  onTestFinished(() => void Atomics.store(stop, 0, 1));
  let ended = false;
  worker.on("exit", () => (ended = true));
  for (let last = false; !last; await turn()) last = [ended, read()].includes(true);
}

describe("the request queue", () => {
  const request = (value, atMs = 0.5) => ({ kind: 4, index: 3, mask: 0xffff, value, atMs });
  const takeAll = (queue) => {
    const taken = [];
    for (const written = queue.written; queue.taken !== written; ) taken.push({ ...queue.take() });
    return taken;
  };

  test("keeps order and values while its counters and its entries wrap", () => {
    const queue = aged(new RequestQueue(), 2);
    for (let round = 0; round < 3; round++) {
      const batch = numbers(-1500, 3000).map((value) => request(value, value / 4));
      expect(queue.push(batch)).toBe(true);
      expect(takeAll(queue)).toEqual(batch);
    }
    expect(queue.written).toBeLessThan(0);
  });

  test("takes a batch whole or not at all, and keeps the spare places", () => {
    const queue = aged(new RequestQueue(), 2);
    const batch = (count) => numbers(0, count).map((value) => request(value));
    expect([queue.push(batch(4090)), queue.push(batch(7)), queue.push(batch(3), 4)]).toEqual([
      true,
      false,
      false,
    ]);
    expect([queue.push(batch(6)), queue.push(batch(1))]).toEqual([true, false]);
    expect(takeAll(queue)).toEqual([...batch(4090), ...batch(6)]);
  });

  test("shows another thread's batches whole, in order, and each once", async () => {
    const queue = aged(new RequestQueue(), 2);
    let count = 0;
    await readBeside("requests", queue, 20_000, () => {
      for (const { index, mask, value, atMs } of takeAll(queue)) {
        const number = 1 + Math.floor(count / 3);
        if (index !== count++ % 3 || value !== number || mask !== -number || atMs !== number / 4)
          expect.fail(`request ${count} is wrong`);
      }
      if (count % 3 !== 0) expect.fail("a batch was seen in part");
    });
    expect(count).toBe(60_000);
  });

  test("two are merged by time, and what comes during a scan waits for the next", () => {
    const [io, link] = [aged(new RequestQueue(), 2), new RequestQueue()];
    const merged = new MergedRequests(io, link);
    const at = (...times) => times.map((atMs) => request(atMs, atMs));
    io.push(at(1, 2, 4, 5, 8, 9));
    link.push(at(3, 6, 7));
    merged.gather();
    link.push(at(10));
    expect(takeAll(merged)).toEqual(at(...numbers(1, 9)));
    expect(io.taken).toBe(io.written);
    merged.gather();
    expect(takeAll(merged)).toEqual(at(10));
  });
});

test("the event ring gives every kind of event back as it was, in order and with its scan's time", () => {
  const move = { kind: "move", task: "B", record: 999, axis: "U", outcome: "cut" };
  const figures = { targetMm: -12.34, positionMm: 1 / 3, durationMs: 123 };
  const events = [
    { kind: "signals", direction: "output", module: 2, changed: 0x8001, levels: 0xfffe },
    { kind: "order", task: "B", record: 31, source: "N031 G00 X5 ; ±\n" },
    { kind: "note", level: "info", message: "between" },
    { kind: "order", task: "A", record: 0, source: "long ".repeat(500) },
    { ...move, ...figures },
    { ...move, line: 7, ...figures },
    { kind: "cycle", task: "B", durationMs: 86_400_000 },
    { kind: "fault", fault: describeFault({ name: "no-air", detail: "none", axis: "U" }) },
    { kind: "identified", axis: "Z", measurements: { noiseMm: 0.01, curveVolts: [0, 10] } },
  ];
  const [writer, image] = [new EventRing(), new ProcessImage()];
  for (const [index, event] of events.entries()) {
    image.status[STATUS.timeMs] = index + 0.1;
    writer.report(event, image);
  }
  expect(JSON.stringify(new EventRing(writer.buffer).takeAll())).toBe(
    JSON.stringify(events.map((event, index) => ({ timeMs: index + 0.1, ...event }))),
  );
});

describe("the message ring", () => {
  test("keeps its messages while its counters and its bytes wrap", () => {
    const ring = aged(new MessageRing(), 2);
    for (let round = 0; round < 5; round++) {
      const messages = numbers(0, 40).map((number) => ({ number, text: "±\n".repeat(997) }));
      for (const message of messages) ring.push(message);
      expect(ring.takeAll()).toEqual(messages);
    }
    expect(ring.takeDroppedCount()).toBe(0);
  });

  test("drops and counts the newest when it is full, and works on", () => {
    const ring = aged(new MessageRing(), 2);
    const accepted = numbers(0, 300).filter((number) => ring.push([number, "x".repeat(1000)]));
    expect(ring.takeAll().map(([number]) => number)).toEqual(numbers(0, accepted.length));
    expect([ring.takeDroppedCount(), ring.takeDroppedCount()]).toEqual([300 - accepted.length, 0]);
    expect([accepted.length < 300, ring.push("more"), ring.takeAll()]).toEqual([true, true, ["more"]]);
  });

  test("gives each of another thread's messages whole and in order, or counts it", async () => {
    const ring = aged(new MessageRing(), 2);
    let [last, count] = [0, 0];
    await readBeside("messages", ring, 20_000, () => {
      for (const { number, text } of ring.takeAll()) {
        if (number <= last || text !== "±\n".repeat(number % 50)) expect.fail(`message ${number} is wrong`);
        [last, count] = [number, count + 1];
      }
    });
    expect(count + ring.takeDroppedCount()).toBe(20_000);
  });
});

describe("the image exchange", () => {
  test("gives the latest image while its counter wraps", () => {
    const [exchange, image] = [aged(new ImageExchange(ProcessImage), 1), new ProcessImage()];
    for (const number of numbers(1, 30)) {
      image.registers[7] = number;
      exchange.publish(image);
      if (number % 7 < 3) expect(exchange.read(new ProcessImage()).registers[7]).toBe(number);
    }
  });

  test("never gives a mixture of two of another thread's images", async () => {
    const [exchange, image] = [aged(new ImageExchange(ProcessImage), 1), new ProcessImage()];
    let changes = 0;
    await readBeside("images", exchange, Infinity, () => {
      for (let look = 0; look < 100; look++) {
        const before = image.bytes[0];
        const { bytes } = exchange.read(image);
        if (bytes.some((byte) => byte !== bytes[0])) expect.fail("an image is torn");
        if (bytes[0] !== before) changes++;
      }
      return changes > 100;
    });
    expect(changes).toBeGreaterThan(100);
  });
});

describe("the row ring", () => {
  const column = (rows, at) => numbers(0, rows.length / ROW_LENGTH).map((row) => rows[row * ROW_LENGTH + at]);
  const push = (ring, times) => {
    const image = new ProcessImage();
    for (const timeMs of times) {
      image.status[STATUS.timeMs] = timeMs;
      ring.push(image);
    }
  };

  test("gives each row once while its counter and its rows wrap", () => {
    const ring = aged(new RowRing(), 1);
    ring.takeAll();
    for (const from of [0, 3000, 6000]) {
      push(ring, numbers(from, 3000));
      expect(column(ring.takeAll(), ROW.timeMs)).toEqual(numbers(from, 3000));
    }
    expect(ring.takeAll()).toHaveLength(0);
  });

  test("gives a reader that fell behind the newest rows, with no gap", () => {
    const ring = new RowRing();
    push(ring, numbers(0, 10_000));
    const times = column(ring.takeAll(), ROW.timeMs);
    expect(times.length).toBeGreaterThan(3000);
    expect(times).toEqual(numbers(10_000 - times.length, times.length));
  });

  test("gives another thread's rows whole and in order", async () => {
    const ring = new RowRing();
    let last = 0;
    await readBeside("rows", ring, 10_000, () => {
      const rows = ring.takeAll();
      const volts = column(rows, ROW.valveVolts + 3);
      for (const [row, timeMs] of column(rows, ROW.timeMs).entries()) {
        if (timeMs <= last || volts[row] !== timeMs) expect.fail(`row ${timeMs} is wrong`);
        last = timeMs;
      }
    });
    expect(last).toBe(10_000);
  });
});

describe("the drive mailbox", () => {
  function agedMailbox() {
    const mailbox = new DriveMailbox();
    for (const slot of [SLOT.sampleNumber, SLOT.commandNumber, SLOT.lossNumber])
      mailbox.slots[slot] = NUMBER_MASK - 2;
    return { mailbox, slot: new DriveSlot({ mailbox }, { stalledSince: () => false }) };
  }

  test("shows the newest sample once, and every loss, while its numbers wrap", () => {
    const { mailbox, slot } = agedMailbox();
    const [drive, channel] = [new ModbusDrive({ timeoutMs: 100 }, mailbox), new AxisChannel()];
    const sensed = () => {
      drive.sense(channel);
      return [channel.sensorVolts, channel.sampleIsNew, channel.linkLost];
    };
    for (const volts of numbers(1, 6)) {
      slot.postLoss();
      slot.postSample(0, 0);
      expect(sensed()).toEqual([Number.NaN, true, true]);
      for (const sample of [9, volts]) slot.postSample(sample, 0);
      expect([sensed(), sensed()]).toEqual([
        [volts, true, false],
        [volts, false, false],
      ]);
    }
  });

  test("bounds a sample that no slot could hold", () => {
    const { mailbox, slot } = agedMailbox();
    const [drive, channel] = [new ModbusDrive({ timeoutMs: 100 }, mailbox), new AxisChannel()];
    drive.sense(channel);
    slot.postSample(4295, 0);
    drive.sense(channel);
    expect(channel.sensorVolts).toBe(1000);
  });

  test("calls a sample answered only once another thread's answer to that sample is there", async () => {
    const { mailbox, slot } = agedMailbox();
    const voltsOf = (number) => 6 + (number % 4);
    let number = 0;
    await readBeside("echo", mailbox, 1, () => {
      // The first scan takes the aged counter for a loss.
      if (number > 0 && !slot.collect()) return false;
      const opening = Atomics.load(mailbox.slots, SLOT.openingMicrovolts) / 1e6;
      if (number > 1 && opening !== voltsOf(number) - 5) expect.fail(`sample ${number} got ${opening}`);
      slot.postSample(voltsOf(++number), 0);
      return number > 200;
    });
    expect(number).toBe(201);
  });
});
