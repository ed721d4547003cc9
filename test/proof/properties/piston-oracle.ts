// Judges the true pistons by what the wires have asked for, in either mode. It never looks at an axis's state.
import { CLK, ENABLE, RC, READY, RESET, STOP } from "../../control/cabinet.ts";

const HELD_MM = 1;
const HARDEST_IMPACT_MM_S = 300;
/** Beyond the tolerance, for the sensor's noise and a slip in the last scans. */
const ARRIVED_MM = 0.15;
/** After a cut, a stall, a hose or a switching-on, for the piston to come to rest. */
const SETTLING_MS = 500;
const LONGEST_STEP_MS = 8000;

/** Follows one task through its steps: by its counter in Start/Stop, by ACK and RC in Record Select. */
class TaskFollower {
  running = false;
  index = 0;
  counted = 0;
  /** Axes that G25 has let go of. */
  flying = new Set();

  constructor(name, steps) {
    Object.assign(this, { name, steps });
  }

  get targets() {
    return this.steps[this.index]?.targets ?? {};
  }

  asks(axis) {
    return this.running && (axis in this.targets || this.flying.has(axis));
  }
}

export class PistonOracle {
  counts = {};
  /** By axis: what is wrong with it that no controller can help. */
  broken = {};
  #outputs;
  #levels;

  constructor(cabinet, programs) {
    this.cabinet = cabinet;
    this.startStop = cabinet.project.mode === "start-stop";
    this.tasks = Object.entries(programs).map(([name, steps]) => new TaskFollower(name, steps));
    this.axes = Object.entries(cabinet.wires).map(([name, wiring]) => ({
      name,
      wiring,
      settings: cabinet.project.axes[name],
      heldAtMm: wiring.plant.positionMm,
      freeUntilMs: 0,
      unreachableUntilMs: 0,
      /** The targets that the piston has been at since their step began, by task. */
      reached: new Set(),
    }));
    this.#outputs = cabinet.outputs;
    this.#levels = cabinet.device.image.inputs[0];
    cabinet.onTick = () => this.judge();
  }

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  check(holds, rule) {
    if (holds) return;
    const last = this.cabinet.events.slice(-25).map((event) => JSON.stringify(event).slice(0, 260));
    throw new Error(`At ${this.cabinet.nowMs} ms: ${rule}\n${last.join("\n")}`);
  }

  judge() {
    const { outputs, device } = this.cabinet;
    const levels = device.image.inputs[0];
    const live = outputs & READY && levels & STOP;
    for (const axis of this.axes) this.noteArrivals(axis);
    if (this.startStop) this.followPrograms(levels & ~this.#levels & RESET, levels);
    else for (const task of this.tasks) this.followOrders(task, levels);
    for (const axis of this.axes) this.judgePiston(axis, levels);
    for (const task of this.tasks) {
      task.running &&= Boolean(live);
      if (task.running) this.check(this.cabinet.nowMs - task.sinceMs < LONGEST_STEP_MS, "a step was lost");
    }
    this.#outputs = outputs;
    this.#levels = levels;
  }

  noteArrivals({ name, wiring, settings, reached }) {
    for (const task of this.tasks) {
      const offMm = Math.abs(wiring.plant.positionMm - task.targets[name]);
      if (task.running && offMm <= settings.toleranceMm + ARRIVED_MM) reached.add(task);
    }
  }

  begin(task, index) {
    Object.assign(task, { running: true, index, sinceMs: this.cabinet.nowMs });
    // An axis that the other task has taken over since is that task's.
    const other = this.tasks.find((one) => one !== task);
    for (const { name, reached } of this.axes)
      if (task.continued !== index || !other.steps.some(({ targets }) => name in targets))
        reached.delete(task);
    task.continued = index;
  }

  finish(task) {
    const { switches, called } = task.steps[task.index];
    for (const { name, wiring, reached } of this.axes) {
      if (!(name in task.targets)) continue;
      if (switches) task.flying.add(name);
      else {
        const where = `${name} is at ${wiring.plant.positionMm} and was not at ${task.targets[name]}`;
        this.check(reached.has(task), `task ${task.name} went on, but ${where}`);
        task.flying.delete(name);
      }
    }
    task.continued = undefined;
    this.count(switches ? "switches" : called ? "called steps" : "steps");
  }

  followPrograms(edge, levels) {
    const starts = edge && this.#outputs & READY && levels & STOP && levels & ENABLE;
    for (const [register, task] of this.tasks.entries()) {
      if (edge && !(levels & STOP))
        Object.assign(task, { index: 0, continued: undefined, flying: new Set() });
      if (starts && !task.running) this.begin(task, task.index);
      while (task.counted !== this.cabinet.device.image.registers[register]) {
        this.check(task.running, `task ${task.name} ran unasked`);
        task.counted++;
        this.finish(task);
        this.begin(task, (task.index + 1) % task.steps.length);
      }
      if (this.cabinet.outputs & RC[task.name]) task.flying.clear();
    }
  }

  followOrders(task, levels) {
    const rose = this.cabinet.outputs & ~this.#outputs;
    if (rose & CLK[task.name]) {
      task.continued = undefined;
      this.begin(task, levels & 0x1f);
    } else if (task.running && rose & RC[task.name]) {
      this.finish(task);
      task.running = false;
    }
  }

  judgePiston(axis, levels) {
    const { nowMs, fault, stalledUntilMs } = this.cabinet;
    const { name, wiring, settings } = axis;
    const { plant } = wiring;
    const unreachable = wiring.lateMs > 0 || nowMs < stalledUntilMs;
    if (unreachable) axis.unreachableUntilMs = nowMs + SETTLING_MS;
    // Nothing regulates then: a valve that is open stays so for a while, and a load may slip.
    if (unreachable && (wiring.valveVolts !== 5 || settings.angleDeg !== 0))
      axis.freeUntilMs = nowMs + SETTLING_MS;
    if (plant.impactMmS > HARDEST_IMPACT_MM_S && nowMs > axis.unreachableUntilMs)
      this.check(false, `${name} struck its end stop at ${plant.impactMmS} mm/s`);
    plant.impactMmS = 0;

    // Swapped hoses leave a force behind that nobody can know. It shows when the clamp next opens.
    axis.chargedBlind =
      Boolean(settings.clamp) && (this.broken[name] || (axis.chargedBlind && !plant.clampReleased));
    if (axis.chargedBlind && !this.broken[name]) axis.freeUntilMs = nowMs + SETTLING_MS;

    // With a shut valve and no clamp, nothing holds a piston. Which axis a fault has shut off, only the log tells.
    const shutOff = fault?.stage === "B" && this.shutOff(name);
    const unheld = !settings.clamp && (!(levels & ENABLE) || shutOff);
    if (this.tasks.some((task) => task.asks(name)) || unheld || this.broken[name]) {
      // A level piston that stands stays so, and must not be moved by its regulator coming on.
      const level = settings.angleDeg === 0 && !this.broken[name];
      const stands = unheld && level && plant.speedMmS === 0 && nowMs > axis.freeUntilMs;
      if (!stands) axis.freeUntilMs = nowMs + SETTLING_MS;
    }
    if (nowMs <= axis.freeUntilMs) axis.heldAtMm = plant.positionMm;
    else {
      const strayMm = Math.abs(plant.positionMm - axis.heldAtMm);
      if (strayMm > HELD_MM)
        this.check(false, `${name} moved unasked, by ${strayMm} mm from ${axis.heldAtMm}`);
      this.count(settings.angleDeg === 0 ? "ms held" : "ms held vertically");
    }
  }

  shutOff(name) {
    const since = this.cabinet.events.findLastIndex(({ message }) => /^Fault .* acknowledged/.test(message));
    return this.cabinet.events
      .slice(since + 1)
      .some(({ fault }) => fault?.stage === "B" && fault.message.includes(`axis ${name}:`));
  }
}
