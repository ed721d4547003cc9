// A simulated controller on the bench, with the true plants within reach.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { loadProject, Simulation } from "../controller/index.ts";
import { nameplateCylinder } from "../io/simulated/cylinder.ts";

export const AXIS = { strokeMm: 500, boreMm: 25, massKg: 5, drive: { type: "simulated", startMm: 250 } };

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "spc200-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `A` and `B` are the tasks' program texts, `programs` further ones by number; the rest goes into the project file. */
export function writeProject({ A, B, programs = {}, dialect, X = {}, Y = {}, ...settings }) {
  const folder = scratchFolder();
  const texts = { ...(A && { 1: A }), ...(B && { 2: B }), ...programs };
  for (const [number, text] of Object.entries(texts)) writeFileSync(join(folder, `${number}.nc`), text);
  const project = {
    version: 1,
    mode: "record-select",
    selfTestMs: 50,
    tasks: { ...(A && { A: 1 }), ...(B && { B: 2 }) },
    programs: Object.fromEntries(
      Object.keys(texts).map((number) => [
        number,
        dialect ? { file: `${number}.nc`, dialect } : `${number}.nc`,
      ]),
    ),
    axes: { X: { ...AXIS, ...X }, Y: { ...AXIS, ...Y } },
    ...settings,
  };
  writeFileSync(join(folder, "spc200.yaml"), stringify(project, { aliasDuplicateObjects: false }));
  return folder;
}

export class Rig extends Simulation {
  constructor(project, ownPlants = {}) {
    const events = [];
    const plants = Object.fromEntries(
      Object.entries(project.axes).map(([name, axis]) => [
        name,
        ownPlants[name] ?? nameplateCylinder(axis, axis.drive.startMm, 7),
      ]),
    );
    super(project, { plants, onEvent: (event) => events.push(event) });
    this.events = events;
    this.plants = plants;
    this.selfTestMs = project.selfTestMs;
  }

  powerOn() {
    this.set("ENABLE", true);
    this.set("STOP", true);
    this.advance(this.selfTestMs + 10);
    return this;
  }

  /** Sets an input, and waits until it has passed the filter. */
  hold(input, level, ms = 10) {
    this.set(input, level);
    this.advance(ms);
  }

  pulse(input) {
    this.hold(input, true);
    this.hold(input, false);
  }

  /** The same pin is RESET in one mode and START in the other. */
  reset() {
    this.hold("STOP", false, 30);
    this.pulse("I0.8");
    this.hold("STOP", true);
  }

  select(record) {
    for (let bit = 0; bit < 5; bit++) this.set(`I0.${bit}`, Boolean(record & (1 << bit)));
    this.advance(10);
  }

  /** Clocks a record in. True if it got an ACK. */
  clock(task, record) {
    this.select(record);
    this.hold(`CLK_${task}`, true);
    const acknowledged = this.get(`ACK_${task}`);
    this.hold(`CLK_${task}`, false);
    return acknowledged;
  }

  /** A whole order, which must succeed. */
  order(task, record) {
    expect(this.clock(task, record), this.fault?.message).toBe(true);
    this.until(`RC_${task}`);
  }

  /** Returns the milliseconds it took. */
  until(condition, limitMs = 20_000) {
    const holds = typeof condition === "string" ? () => this.get(condition) : condition;
    const startMs = this.timeMs;
    while (!holds()) {
      if (this.timeMs - startMs > limitMs)
        throw new Error(`Never came: ${condition}. Fault: ${this.fault?.message}`);
      this.advance(1);
    }
    return this.timeMs - startMs;
  }

  /** The furthest that the true piston strays, over `ms`, from where it is now. */
  travelOver(ms, axis = "X") {
    const startMm = this.plants[axis].positionMm;
    let furthestMm = 0;
    for (let i = 0; i < ms; i++) {
      this.advance(1);
      furthestMm = Math.max(furthestMm, Math.abs(this.plants[axis].positionMm - startMm));
    }
    return furthestMm;
  }

  expectAt(axis, mm) {
    expect(Math.abs(this.plants[axis].positionMm - mm)).toBeLessThanOrEqual(0.2);
  }

  levels(...names) {
    return names.map((name) => Number(this.get(name)));
  }

  get moves() {
    return this.events.filter(({ kind }) => kind === "move");
  }

  get log() {
    return this.events.flatMap(({ message }) => message ?? []).join("\n");
  }
}

export async function poweredOff(options, plants) {
  return new Rig(await loadProject(writeProject(options)), plants);
}

export async function ready(options, plants) {
  return (await poweredOff(options, plants)).powerOn();
}

/** A Start/Stop controller whose programs have just been started. */
export async function started(options, plants) {
  const rig = await ready({ mode: "start-stop", ...options }, plants);
  rig.pulse("START");
  return rig;
}
