// The controller in virtual time: the scan of `run`, called from a loop. It opens no port and writes no file.

import type { Plant } from "../../io/simulated/plant.ts";
import { type TimedEvent, timed } from "../../spc200/events.ts";
import type { Fault } from "../../spc200/faults/faults.ts";
import { fieldbusAdvice } from "../../spc200/fieldbus-address.ts";
import {
  INVALID_POSITION,
  POSITION_LIMIT_HUNDREDTHS,
  POSITION_REGISTER_COUNT,
  positionSlot,
  REGISTER_COUNT,
  REGISTER_LIMIT,
  toHundredths,
  USER_FLAG_COUNT,
} from "../../spc200/memory.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import type { AxisName } from "../../spc200/names.ts";
import { IDENTIFICATION, IDENTIFICATION_OUTCOMES, STATUS } from "../../spc200/process-image.ts";
import {
  findSignal,
  INPUT_MASKS,
  MODULE_COUNT,
  readBit,
  type Signal,
  signalNames,
  writeBit,
} from "../../spc200/signals.ts";
import { LAST_STATUS_FLAG } from "../../spc200/status-flags.ts";
import type { Project } from "../project/project.ts";
import { Device } from "../scan/device.ts";
import { REQUEST, RequestQueue } from "../scan/request-queue.ts";
import { simulatedDrive } from "./simulated-axis.ts";

export interface SimulationOptions {
  /** Your own model for an axis. 0–10 V spans the sensor's zero to `strokeMm`. */
  readonly plants?: Readonly<Partial<Record<AxisName, Plant>>>;
  /** Hears what the log of `run` would show. */
  readonly onEvent?: (event: TimedEvent) => void;
}

export class Simulation {
  /** @internal */
  readonly device: Device;
  private readonly project: Project;
  private readonly requests = new RequestQueue();
  private readonly inputs = new Uint16Array(MODULE_COUNT);
  private readonly queuedInputs = new Uint16Array(MODULE_COUNT);
  private elapsedMs = 0;

  /** Power-on, with every input at 0. */
  constructor(project: Project, { plants = {}, onEvent }: SimulationOptions = {}) {
    this.project = project;
    this.device = new Device(project, {
      requests: this.requests,
      portNames: [],
      driveOf: (axis) => simulatedDrive(project, axis, plants[axis]),
      report: (event, image) => onEvent?.(timed(event, image)),
    });
    for (const axis of Object.keys(plants)) this.axis(axis as AxisName);
    this.device.scan(0);
  }

  get timeMs(): number {
    return this.elapsedMs;
  }

  /** The standing fault. */
  get fault(): Fault | undefined {
    return this.device.faults.current;
  }

  /** Runs every scan that falls due in the next `ms` of virtual time. */
  advance(ms: number): void {
    if (!(Number.isFinite(ms) && ms >= 0))
      throw new RangeError(`Cannot advance by ${ms} ms. Give 0 or more.`);
    const { scanMs } = this.project;
    const { status } = this.device.image;
    if (ms > 0) this.queueInputs();
    this.elapsedMs += ms;
    const lastScan = Math.floor(this.elapsedMs / scanMs + 1e-6);
    for (let scan = status[STATUS.scanCount]; scan <= lastScan; scan++) this.device.scan(scan * scanMs);
  }

  /** An input, by name ("ENABLE") or address ("I0.9"). It counts once it has passed the input filter. */
  set(input: string, level: boolean): void {
    const signal = this.signal(input);
    if (signal.direction !== "input") throw new RangeError(`${input} is an output. Only inputs can be set.`);
    writeBit(this.inputs, signal.pin, level);
  }

  /** An output, an input as it was set, or a flag ("F5"). */
  get(name: string): boolean {
    const flag = /^F(\d+)$/i.exec(name);
    if (flag) {
      const { image, statusFlags } = this.device;
      const index = whole(Number(flag[1]), 0, LAST_STATUS_FLAG, "A flag's number");
      return index < USER_FLAG_COUNT ? readBit(image.flagWords, index) : statusFlags.read(index);
    }
    const { direction, pin } = this.signal(name);
    return readBit(direction === "input" ? this.inputs : this.device.image.outputs, pin);
  }

  /** All the inputs of a module at once, as `Host.cycle` returns them. */
  setInputWord(module: number, word: number): void {
    this.inputs[whole(module, 0, MODULE_COUNT - 1, "A module")] = word & INPUT_MASKS[module];
  }

  outputWord(module: number): number {
    return this.device.image.outputs[whole(module, 0, MODULE_COUNT - 1, "A module")];
  }

  /** Measured, in mm from the project zero. */
  position(axis: AxisName): number {
    return this.axis(axis).servo.positionMm;
  }

  valveVolts(axis: AxisName): number {
    return this.axis(axis).channel.valveVolts;
  }

  register(register: number): number {
    return this.device.image.registers[registerIndex(register)];
  }

  setRegister(register: number, value: number): void {
    const index = registerIndex(register);
    this.device.image.registers[index] = whole(
      value,
      -REGISTER_LIMIT,
      REGISTER_LIMIT,
      `The value of R${index}`,
    );
  }

  /** In mm; undefined while it has never been written. */
  positionRegister(axis: AxisName, register: number): number | undefined {
    const hundredths = this.device.image.positions[this.slot(axis, register)];
    return hundredths === INVALID_POSITION ? undefined : hundredths / 100;
  }

  setPositionRegister(axis: AxisName, register: number, mm: number): void {
    const slot = this.slot(axis, register);
    if (!(Math.abs(mm) <= POSITION_LIMIT_HUNDREDTHS / 100)) {
      throw new RangeError(`${axis}@${register} cannot hold ${mm}. Give -9999.99 to 9999.99 mm.`);
    }
    this.device.image.positions[slot] = toHundredths(mm);
  }

  /** The whole identification run, in virtual time. Throws if it is refused or fails. */
  identify(name: AxisName): Measurements {
    const { supervisor, identifier, image } = this.device;
    const axis = this.axis(name);
    supervisor.identify(name);
    while (identifier.running) this.advance(this.project.scanMs);
    const outcome = IDENTIFICATION_OUTCOMES[image.identification[IDENTIFICATION.outcome]];
    if (outcome === "measured" && axis.servo.measurements) return axis.servo.measurements;
    const cause = this.fault?.message ?? "it needs READY = 1, STOP = 1, and no program or move under way";
    throw new Error(`Axis ${name} was not identified: ${cause}.`);
  }

  private queueInputs(): void {
    for (let index = 0; index < MODULE_COUNT; index++) {
      const value = this.inputs[index];
      if (value === this.queuedInputs[index]) continue;
      const request = { kind: REQUEST.inputs, index, mask: 0xffff, value, atMs: this.elapsedMs };
      if (this.requests.push([request])) this.queuedInputs[index] = value;
    }
  }

  private slot(axis: AxisName, register: number): number {
    const index = whole(register, 0, POSITION_REGISTER_COUNT - 1, "A position register's number");
    return positionSlot(this.axis(axis).name, index);
  }

  private axis(name: AxisName): Axis {
    const { axes } = this.device;
    const axis = axes.find((candidate) => candidate.name === name);
    if (!axis)
      throw new RangeError(`The project has no axis ${name}. It has ${axes.map((a) => a.name).join(", ")}.`);
    return axis;
  }

  private signal(name: string): Signal {
    const { mode } = this.project;
    const signal = findSignal(mode, name);
    if (signal) return signal;
    const advice = fieldbusAdvice(mode, name);
    if (advice) throw new RangeError(`${advice}.`);
    const names = [...signalNames(mode, "input"), ...signalNames(mode, "output")].join(", ");
    throw new RangeError(
      `There is no signal ${name} in ${mode} mode. Use an address such as I0.9, or one of ${names}.`,
    );
  }
}

function registerIndex(register: number): number {
  return whole(register, 0, REGISTER_COUNT - 1, "A register's number");
}

function whole(value: number, lowest: number, highest: number, what: string): number {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
  throw new RangeError(`${what} must be a whole number from ${lowest} to ${highest}, not ${value}.`);
}
