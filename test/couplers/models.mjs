// The EK9000 and the WAGO 750 as their manuals describe them, as shipped. They share no table with the product.
// Where a manual is silent they take the less helpful choice.
import { setTimeout as sleep } from "node:timers/promises";
import { CouplerDevice, refuse } from "../hardware/coupler-device.mjs";

/** A real one takes seconds. This outlasts any relay. */
const BOOT_MS = 100;
const ILLEGAL_ADDRESS = 2;
const ILLEGAL_VALUE = 3;
const FAILURE = 4;

/** [its id, what it has, how many, the count at 10 V, the step] */
const TERMINALS = {
  EL3162: [3162, "sensors", 2, 32767, 1],
  EL3164: [3164, "sensors", 4, 32767, 1],
  EL4102: [4102, "valves", 2, 32767, 1],
  EL4104: [4104, "valves", 4, 32767, 1],
  EL1008: [1008, "inputs", 8],
  EL1809: [1809, "inputs", 16],
  EL2008: [2008, "outputs", 8],
  "750-468": [468, "sensors", 4, 32768, 8],
  "750-550": [550, "valves", 2, 32768, 8],
  "750-559": [559, "valves", 4, 32768, 8],
  "750-562": [562, "valves", 2, 65535, 1],
  "750-430": [0x8801, "inputs", 8],
  "750-1405": [0x9001, "inputs", 16],
  "750-530": [0x8802, "outputs", 8],
};

export function couplerModel({ model, terminals, ...options }) {
  return model === "EK9000" ? new Ek9000(terminals, options) : new Wago750(terminals);
}

class Rail extends CouplerDevice {
  /** Undefined while the watchdog is not running. It runs out only in `runUntil` or `runOut`. */
  fedAtMs;

  constructor(terminals) {
    super();
    const known = terminals.filter((name) => name in TERMINALS).map((name) => TERMINALS[name]);
    this.ids = known.map(([id]) => id);
    const channels = (kind) =>
      known.flatMap(([, has, count, fullScale, step], index) =>
        has === kind
          ? Array.from({ length: count }, (_, number) => ({ terminal: index + 1, number, fullScale, step }))
          : [],
      );
    this.sensors = channels("sensors");
    this.valves = channels("valves");
    this.levels = channels("inputs").map(() => 0);
    this.coils = channels("outputs").map(() => 0);
    this.words = this.valves.map(() => 0);
    this.counts = this.sensors.map(() => 0);
  }

  get inputs() {
    return this.levels;
  }

  setSensor(channel, volts) {
    const { fullScale, step } = this.sensors[channel];
    const count = step * Math.round((volts * fullScale) / 10 / step);
    this.counts[channel] = Math.min(Math.max(count, 0), 32768 - step);
  }

  voltsOf(channel, word) {
    const { fullScale, step } = this.valves[channel];
    return (10 * (word - (word % step))) / fullScale;
  }

  runUntil(nowMs) {
    if (nowMs - this.fedAtMs > this.watchdogMs) this.runOut();
  }

  async switchOffAndOn() {
    await this.cut();
    this.words.fill(0);
    this.coils.fill(0);
    this.powerOn();
    await sleep(BOOT_MS);
    await this.listen();
  }

  put(image, start, values) {
    if (start < 0 || start + values.length > image.length) refuse(ILLEGAL_ADDRESS);
    image.splice(start, values.length, ...values);
  }

  take(image, start, count) {
    if (start + count > image.length) refuse(ILLEGAL_ADDRESS);
    return image.slice(start, start + count);
  }

  list(couplerId, count) {
    return Array.from({ length: count }, (_, index) => [couplerId, ...this.ids][index] ?? 0);
  }
}

class Ek9000 extends Rail {
  /** Writes to the terminals' EEPROMs. */
  coeWrites = 0;

  /** `coe`: which sets of fallback objects its EL41xx have. `hidesLatch`: it answers as usual while it is latched. */
  constructor(terminals, { coe = ["old"], hidesLatch = false }) {
    super(terminals);
    this.hidesLatch = hidesLatch;
    this.objects = new Map();
    for (const { terminal, number } of this.valves) {
      const [old, next] = [0x4061 + 0x40 * number, 0x8000 + 0x10 * number];
      const entries = [
        ...(coe.includes("old") ? [`${old}:1`, `${old}:2`, `${old + 2}:0`] : []),
        ...(coe.includes("new") ? [`${next}:5`, `${next}:19`] : []),
      ];
      for (const entry of entries) this.objects.set(`${terminal} ${entry}`, 0);
    }
    this.powerOn();
  }

  powerOn() {
    Object.assign(this, { watchdogMs: 1000, feed: 1, fallback: 0, writeLock: 1, fallbackCount: 0 });
    Object.assign(this, { fedAtMs: undefined, writer: undefined, isLatched: false, frozen: undefined });
    Object.assign(this, { busRunsFromMs: 0, unguardedUntilMs: 0, mailbox: Array(8).fill(0) });
  }

  get busRuns() {
    return performance.now() >= this.busRunsFromMs;
  }

  runOut() {
    if (this.fedAtMs === undefined || performance.now() < this.unguardedUntilMs) return;
    Object.assign(this, { fedAtMs: undefined, isLatched: true, fallbackCount: this.fallbackCount + 1 });
    if (this.fallback === 2) this.stopBus();
  }

  /** Its inputs keep their last values. */
  stopBus() {
    this.frozen = { counts: [...this.counts], levels: [...this.levels] };
    this.busRunsFromMs = Infinity;
  }

  valveVolts(channel) {
    if (this.busRuns)
      return this.isLatched && this.fallback === 0 ? 0 : this.voltsOf(channel, this.words[channel]);
    const { terminal, number } = this.valves[channel];
    const object = (index, subindex) => this.objects.get(`${terminal} ${index}:${subindex}`);
    const [old, next] = [0x4061 + 0x40 * number, 0x8000 + 0x10 * number];
    if (object(old, 1) === 1 || object(next, 5) === 2) return this.voltsOf(channel, this.words[channel]);
    return this.voltsOf(channel, object(next, 19) ?? (object(old, 2) === 1 ? object(old + 2, 0) : 0));
  }

  get outputs() {
    return this.busRuns && !(this.isLatched && this.fallback === 0) ? this.coils : this.coils.map(() => 0);
  }

  admit({ read, write }, client) {
    if (write && this.writer !== client) this.claim(client);
    if (this.isLatched && !this.hidesLatch && (write ?? read).start < 0x1000) refuse(FAILURE);
    const isFed = this.feed === 1 ? write || this.fedAtMs !== undefined : this.feed === 0 && write;
    if (isFed && !this.isLatched) this.fedAtMs = performance.now();
  }

  claim(client) {
    if (this.writeLock === 1 && this.writer && !this.writer.seemsClosed) refuse(FAILURE);
    this.writer = client;
  }

  write({ table, start, values }) {
    const [value] = values;
    if (start < 0x1000) {
      if (!this.isLatched)
        this.put(
          table === "coil" ? this.coils : this.words,
          table === "coil" ? start : start - 0x800,
          values,
        );
    } else if (start === 0x1400) this.runCoe(values);
    else if (start === 0x1120 && this.fedAtMs === undefined) this.watchdogMs = value;
    else if (start === 0x1121 && value === 1) this.isLatched = false;
    else if (start === 0x1122) Object.assign(this, { feed: value, fedAtMs: undefined });
    else if (start === 0x1123) this.fallback = value;
    else if (start === 0x1124) this.writeLock = value;
    else if (start === 0x1140 && value > 0)
      Object.assign(this, {
        busRunsFromMs: performance.now() + 30,
        unguardedUntilMs: performance.now() + 5000,
      });
    else refuse(ILLEGAL_VALUE);
  }

  runCoe([, address, index, subindex, , , data]) {
    const key = `${address & 0x7fff} ${index}:${subindex}`;
    const isThere = this.busRuns && this.objects.has(key);
    if (isThere && address & 0x8000) {
      this.objects.set(key, data);
      this.coeWrites++;
    }
    this.mailbox = [
      isThere ? 0x0401 : 0x0101,
      address,
      index,
      subindex,
      2,
      isThere ? 0 : 0x0703,
      this.objects.get(key) ?? 0,
    ];
    this.coeIsBusy = true;
  }

  read({ table, start, count }) {
    const { counts, levels } = this.busRuns ? this : this.frozen;
    if (table === "discrete input") return this.take(levels, start, count);
    // The status word's top bit toggles with every conversion.
    if (start < 0x800)
      return this.take(
        counts.flatMap((value) => [0x8000, value]),
        start,
        count,
      );
    if (start === 0x6000) return this.list(9000, count);
    if (start === 0x1400) {
      const { coeIsBusy } = this;
      this.coeIsBusy = false;
      return coeIsBusy ? Array(count).fill(0).with(0, 0x0201) : this.take(this.mailbox, 0, count);
    }
    const registers = new Map([
      [0x1010, 16 * this.words.length],
      [0x1011, 32 * this.counts.length],
      [0x1021, this.fallbackCount],
      [0x1040, Number(this.busRuns)],
      [0x1120, this.watchdogMs],
      [0x1122, this.feed],
      [0x1123, this.fallback],
      [0x1124, this.writeLock],
    ]);
    if (!registers.has(start)) refuse(ILLEGAL_ADDRESS);
    return Array.from({ length: count }, (_, offset) => registers.get(start + offset) ?? 0);
  }
}

class Wago750 extends Rail {
  constructor(terminals) {
    super(terminals);
    this.powerOn();
  }

  powerOn() {
    Object.assign(this, { watchdogMs: 10_000, functions: 0xffff, trigger: 0, clearsItself: 0, errorCode: 0 });
    Object.assign(this, { fedAtMs: undefined, isLatched: false });
  }

  runOut() {
    if (this.fedAtMs === undefined) return;
    Object.assign(this, { fedAtMs: undefined, isLatched: true });
    this.words.fill(0);
    this.coils.fill(0);
  }

  stopBus() {
    this.errorCode = 4;
  }

  valveVolts(channel) {
    return this.errorCode === 0 ? this.voltsOf(channel, this.words[channel]) : 0;
  }

  get outputs() {
    return this.errorCode === 0 ? this.coils : this.coils.map(() => 0);
  }

  /** The mask has no bit for function 23. */
  admit({ read, write, functionCode }) {
    const { start } = write ?? read;
    if (this.isLatched && this.clearsItself) Object.assign(this, { isLatched: false, fedAtMs: 0 });
    if (this.isLatched && (start < 0x1000 || start > 0x100a)) refuse(FAILURE);
    const feeds = this.clearsItself || this.functions & (1 << (functionCode - 1));
    if (feeds && this.fedAtMs !== undefined) this.fedAtMs = performance.now();
  }

  write({ table, start, values }) {
    const [value] = values;
    const isStopped = this.fedAtMs === undefined && !this.isLatched;
    if (start < 0x1000) this.put(table === "coil" ? this.coils : this.words, start, values);
    else if (start === 0x1000 && isStopped) this.watchdogMs = 100 * value;
    else if (start === 0x1001 && isStopped) this.functions = value;
    else if (start === 0x1003) {
      if (value !== 0 && value !== this.trigger && !this.isLatched) this.fedAtMs = performance.now();
      this.trigger = value;
    } else if (start === 0x1008 && (value === 0xaa55 || value === 0x55aa))
      Object.assign(this, { isLatched: false, fedAtMs: undefined });
    else if (start === 0x100a) this.clearsItself = value;
    else refuse(ILLEGAL_VALUE);
  }

  read({ table, start, count }) {
    if (table === "discrete input") return this.take(this.levels, start, count);
    if (start < 0x100) return this.take(this.counts, start, count);
    if (start === 0x2030) return this.list(362, count);
    const state = this.isLatched ? 2 : Number(this.fedAtMs !== undefined);
    const value = new Map([
      [0x1000, this.watchdogMs / 100],
      [0x1001, this.functions],
      [0x1003, this.trigger],
      [0x100a, this.clearsItself],
      [0x1006, state],
      [0x1020, this.errorCode],
    ]).get(start);
    return value === undefined || count > 1 ? refuse(ILLEGAL_ADDRESS) : [value];
  }
}
