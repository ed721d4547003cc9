// The whole controller, run a millisecond at a time under an oracle, with noise on the wires and injected faults.
import { inject } from "../../../controller/simulation/injected-faults.ts";
import { ready } from "../../rig.ts";
import { LIMITS_MM, REGISTERS_MM } from "./programs.ts";

// The pins, from the manual and not from the product.
export const [STOP, RESET, ENABLE, READY] = [0x80, 0x100, 0x200, 0x80];
export const CLK = { A: 0x40, B: 0x20 };
export const ACK = { A: 0x40, B: 0x20 };
export const RC = { A: 0x10, B: 0x08 };
export const TASKS = ["A", "B"];
const FILTER_MS = 5;

export class Bench {
  static async of(chance, project) {
    const axis = { limitsMm: LIMITS_MM };
    return new Bench(chance, await ready({ scanMs: 1, X: axis, Y: axis, ...project }));
  }

  constructor(chance, rig) {
    this.chance = chance;
    this.rig = rig;
    for (const axis of ["X", "Y"])
      for (const [register, mm] of Object.entries(REGISTERS_MM))
        rig.setPositionRegister(axis, Number(register), mm);
    /** What the host drives. */
    this.inputs = ENABLE | STOP;
    /** The inputs that count, by the oracle's own filter. */
    this.levels = this.inputs;
    this.outputs = rig.outputWord(0);
    this.differedMs = Array(10).fill(0);
    this.glitch = { mask: 0, untilMs: 0 };
    this.injection = undefined;
    /** An injected fault may be noticed long after its cause is gone. */
    this.injectionExcusesUntilMs = 0;
    this.counts = {};
  }

  get nowMs() {
    return this.rig.timeMs;
  }

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  check(holds, rule) {
    if (holds) return;
    const last = this.rig.events.slice(-50).map((event) => JSON.stringify(event).slice(0, 260));
    throw new Error(`At ${this.nowMs} ms: ${rule}\n${last.join("\n")}`);
  }

  set(mask, level) {
    this.inputs = level ? this.inputs | mask : this.inputs & ~mask;
  }

  pulse(mask, ms) {
    this.set(mask, true);
    this.run(ms);
    this.set(mask, false);
  }

  injectFault() {
    if (this.injection) return;
    const plant = this.rig.plants[this.chance.pick("X", "Y")];
    const kind = this.chance.pick("obstacle", "no-air", "sensor-wire");
    this.injection = { plant, kind, untilMs: this.nowMs + this.chance.between(20, 900) };
    inject(plant, kind, true);
    this.count("injected faults");
    this.rig.events.push({
      timeMs: this.nowMs,
      fault: kind,
      atMm: plant.positionMm,
      untilMs: this.injection.untilMs,
    });
  }

  run(ms) {
    for (let i = 0; i < ms; i++) this.tick();
  }

  tick() {
    const { rig, chance, nowMs, injection } = this;
    if (injection) this.injectionExcusesUntilMs = nowMs + 1500;
    if (injection && nowMs >= injection.untilMs) {
      inject(injection.plant, injection.kind, false);
      this.injection = undefined;
    }
    if (nowMs > this.glitch.untilMs + 30 && chance.happens(0.02)) {
      this.glitch = { mask: 1 << chance.between(0, 9), untilMs: nowMs + chance.between(1, FILTER_MS - 1) };
      this.count("glitches");
    }
    const wires = this.inputs ^ (nowMs < this.glitch.untilMs ? this.glitch.mask : 0);
    const before = { levels: this.levels, outputs: this.outputs, fault: rig.fault };
    rig.setInputWord(0, wires);
    rig.advance(1);
    for (let bit = 0; bit < 10; bit++) {
      this.differedMs[bit] = (wires ^ this.levels) & (1 << bit) ? this.differedMs[bit] + 1 : 0;
      if (this.differedMs[bit] < FILTER_MS) continue;
      this.levels ^= 1 << bit;
      this.differedMs[bit] = 0;
    }
    this.outputs = rig.outputWord(0);
    this.before = before;
    this.rising = this.levels & ~before.levels;
    this.falling = ~this.levels & before.levels;
    this.newFault = rig.fault !== before.fault ? rig.fault : undefined;
    this.checkBothModes();
    this.oracle.judge();
  }

  checkBothModes() {
    const { rig, levels, outputs } = this;
    this.check(
      Boolean(outputs & READY) === Boolean(levels & ENABLE && !rig.fault),
      "READY is 1 exactly when ENABLE is 1 and no fault stands",
    );
    if (!(levels & ENABLE))
      this.check(rig.valveVolts("X") === 5 && rig.valveVolts("Y") === 5, "ENABLE = 0 closes the valves");
    if (this.injection?.kind === "sensor-wire") this.check(rig.fault, "a broken sensor wire is a fault");
    if (this.newFault) this.count("faults");
  }

  /** STOP, ENABLE or a fault, in this scan. */
  get cut() {
    return Boolean(this.falling & (STOP | ENABLE) || this.newFault);
  }

  /** The reset sequence, with any timing. */
  reset() {
    this.set(STOP, false);
    this.run(this.chance.pick(0, 1, 10, 30));
    this.pulse(RESET, this.chance.between(10, 20));
    this.set(STOP, true);
  }

  /** What a careless host may do to the shared lines, in either mode. */
  disturb() {
    const { chance } = this;
    const kind = chance.pick("stop", "stop", "enable", "reset", "skewed reset", "injected fault", "chatter");
    if (kind === "reset") this.reset();
    else if (kind === "injected fault") this.injectFault();
    else if (kind === "skewed reset") {
      this.set(RESET, true);
      this.run(chance.between(1, 4));
      this.set(STOP, false);
      this.run(12);
      this.inputs = (this.inputs | STOP) & ~RESET;
    } else if (kind === "chatter") {
      for (let i = 0; i < 20; i++) {
        this.inputs ^= 1 << chance.between(0, 9);
        this.run(chance.between(0, 8));
      }
      this.inputs = ENABLE | STOP;
    } else {
      const mask = kind === "stop" ? STOP : ENABLE;
      this.set(mask, false);
      this.run(chance.pick(chance.between(3, 12), chance.between(12, 500)));
      if (chance.happens(0.4)) this.pulse(chance.pick(CLK.A, CLK.B), 12);
      this.set(mask, true);
    }
  }
}
