import { expect, test } from "vitest";
import { emptyData } from "../../controller/retained/data.ts";
import { Saver } from "../../controller/retained/saver.ts";
import { Store } from "../../controller/retained/store.ts";
import { describeFault } from "../../spc200/faults/faults.ts";

const FILE = "/state/retained.bin";

/** Cuts the power at one step. `luck` picks, bit by bit, the sectors and the rename that reach the card unsynced. */
function card({ cutAt = -1, luck = 0, files = new Map() } = {}) {
  const disk = { files, synced: new Map(files), steps: 0, bytesWritten: 0, failure: undefined };
  const step = (partly = () => {}) => {
    if (disk.failure) throw Object.assign(new Error(), { code: disk.failure });
    if (disk.steps++ !== cutAt) return;
    partly();
    throw new Error("power cut");
  };
  return Object.assign(disk, {
    read: (path) => files.get(path)?.bytes,
    exists: (path) => files.has(path),
    makeFolder: () => step(),
    create(path, bytes) {
      step(() => files.set(path, { bytes: bytes.subarray(0, luck * 41) }));
      files.set(path, { bytes: Buffer.from(bytes) });
      disk.bytesWritten += bytes.length;
    },
    overwrite(path, offset, bytes) {
      step(() => {
        for (let i = 0; i < 8; i++)
          if (luck & (1 << i)) bytes.copy(files.get(path).bytes, offset + i * 512, i * 512, (i + 1) * 512);
      });
      bytes.copy(files.get(path).bytes, offset);
      disk.bytesWritten += bytes.length;
    },
    rename(from, to) {
      step();
      files.set(to, files.get(from)).delete(from);
    },
    // After a cut nothing is tidied up.
    discard() {},
    syncFolder() {
      step();
      disk.synced = new Map(files);
    },
    afterCut: () => card({ files: luck & 1 ? files : disk.synced }),
  });
}

function state(n) {
  const data = { ...emptyData(), identification: { X: { round: Math.floor(n / 4) } } };
  for (const area of [data.positions, data.registers, data.flagWords]) area.fill(n);
  return { data, savedAtMs: n };
}

function saverOn(disk) {
  const memory = emptyData();
  const retention = { data: emptyData(), startingPositions: memory.positions, unsaved: false };
  return { memory, saver: new Saver(new Store("/state", disk), retention) };
}

test("a power cut at any step of any save, the first too, leaves the old state or the new one", () => {
  const saveAll = (disk) => {
    const store = new Store("/state", disk);
    for (let n = 1; n <= 6; n++) {
      try {
        store.save(state(n));
      } catch {
        return n;
      }
    }
  };
  const uncut = card();
  saveAll(uncut);
  expect(uncut.steps).toBe(18);
  for (let cutAt = 0; cutAt < uncut.steps; cutAt++) {
    for (let luck = 0; luck < 256; luck += 5) {
      const disk = card({ cutAt, luck });
      const cutIn = saveAll(disk);
      const restarted = new Store("/state", disk.afterCut());
      const loaded = restarted.load();
      const n = loaded.snapshot?.savedAtMs ?? 0;
      expect([cutIn - 1, cutIn]).toContain(n);
      expect(JSON.stringify(loaded)).toBe(
        JSON.stringify(n ? { kind: "good", snapshot: state(n) } : { kind: "none" }),
      );
      restarted.save(state(9));
      expect(restarted.load().snapshot.savedAtMs).toBe(9);
    }
  }
});

test("a flipped bit in any byte, a blank page and a file cut short are damage, never an older state", () => {
  const disk = card();
  const store = new Store("/state", disk);
  for (const n of [1, 2, 3]) store.save(state(n));
  const good = disk.read(FILE);
  const kinds = new Set();
  const load = (bytes) => {
    disk.files.set(FILE, { bytes });
    kinds.add(store.load().kind);
  };
  for (let at = 0; at < good.length; at++) {
    load(Buffer.from(good).fill(good[at] ^ (1 << (at % 8)), at, at + 1));
    if (at % 16 === 0) load(good.subarray(0, at));
    if (at % 4096 === 0) for (const blank of [0, 255]) load(Buffer.from(good).fill(blank, at, at + 4096));
  }
  expect([...kinds]).toEqual(["damaged"]);
});

test("a busy counter costs one page every 750 ms, and a resting one nothing", () => {
  const disk = card();
  const { saver, memory } = saverOn(disk);
  const bytesOver = (fromMs, toMs, change) => {
    disk.bytesWritten = 0;
    for (let ms = fromMs; ms < toMs; ms += 25) {
      memory.registers[0] += change;
      saver.observe(memory);
      saver.saveIfDue(ms);
    }
    return disk.bytesWritten;
  };
  expect(bytesOver(0, 3000, 0)).toBe(0);
  bytesOver(3000, 6000, 1);
  expect(bytesOver(6000, 66_000, 1)).toBe(80 * 4096);
  expect(bytesOver(66_000, 99_000, 0)).toBe(4096);
});

test.each([
  ["ENOSPC", "full"],
  ["EROFS", "read-only"],
])("%s is the saver's problem, and saving goes on when it is over", (code, words) => {
  const disk = Object.assign(card(), { failure: code });
  const { saver, memory } = saverOn(disk);
  memory.registers[5] = 7;
  saver.observe(memory);
  for (let ms = 0; ms < 5000; ms += 25) saver.saveIfDue(ms);
  expect(saver.problem).toContain(words);
  disk.failure = undefined;
  saver.saveIfDue(6000);
  expect(saver.problem).toBeUndefined();
  expect(new Store("/state", disk).load().snapshot.data.registers[5]).toBe(7);
});

test("100 faults and the identification results are kept, and a repeating fault pushes out only its own", () => {
  const disk = card();
  const { saver } = saverOn(disk);
  saver.addFault(describeFault({ name: "obstacle", detail: "rare" }), 0);
  for (let i = 0; i < 130; i++) saver.addFault(describeFault({ name: "host-lost", detail: `${i}` }), i);
  saver.setIdentification("Y", { frictionN: 12.5 });
  saver.finish();
  const { faults, identification } = new Store("/state", disk).load().snapshot.data;
  expect([faults.length, identification]).toEqual([100, { Y: { frictionN: 12.5 } }]);
  expect([0, 1, 2, 99].map((at) => faults[at].message)).toEqual(["rare", "0", "32", "129"]);
});

test("a fault every second is saved at once 20 times, then every 5 minutes, and at shutdown", () => {
  const disk = card();
  const { saver } = saverOn(disk);
  const newest = () => new Store("/state", disk).load().snapshot.data.faults.at(-1).message;
  const saved = new Set();
  for (let s = 1; s <= 1000; s++) {
    saver.addFault(describeFault({ name: "host-lost", detail: `${s}` }), s);
    const { bytesWritten } = disk;
    saver.saveIfDue(1000 * s);
    if (disk.bytesWritten > bytesWritten) saved.add(newest());
  }
  expect(saved.size).toBe(23);
  expect([...saved][19]).toBe("20");
  saver.finish();
  expect(newest()).toBe("1000");
});
