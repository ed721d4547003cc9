// Runs one task's program in Start/Stop mode, record by record, until it has to wait.
import type { Refilled } from "../events.ts";
import type { TaskPlace } from "../faults/faults.ts";
import type { IsoProgram } from "../iso/program.ts";
import { IsoRunner } from "../iso/runner.ts";
import type { MoveRequest } from "../motion/axis/mover.ts";
import type { TaskName } from "../names.ts";
import { DataRecords } from "./data-records.ts";
import type { Instruction, Program } from "./instruction.ts";
import { type MotionInstruction, MotionRecords } from "./motion-records.ts";
import { RecordFault, readNumber } from "./operands.ts";
import { ProgramPointer } from "./program-pointer.ts";
import type { RecordOutcome, RunnerSurroundings } from "./runner-surroundings.ts";

const NOT_WAITING = -1;

export class ProgramRunner {
  readonly pointer: ProgramPointer;
  private readonly task: TaskName;
  private readonly device: RunnerSurroundings;
  private readonly data: DataRecords;
  private readonly iso: IsoRunner;
  private readonly cycle: Refilled<"cycle">;
  private readonly motion: MotionRecords;
  /** The current record's move, once it is ordered. */
  private request: MoveRequest | undefined = undefined;
  private waitEndsMs = NOT_WAITING;
  private haltedAtMs = 0;
  private cycleStartMs = 0;
  /** A loop that only polls is no machine cycle, and must not flood the log. */
  private cycleHasWork = false;

  constructor(task: TaskName, main: Program, device: RunnerSurroundings) {
    this.task = task;
    this.device = device;
    this.pointer = new ProgramPointer(main, device.settings.programs);
    this.data = new DataRecords(device.image, device.axes, device.statusFlags);
    this.motion = new MotionRecords(task, device.axes, device.image);
    this.cycle = { kind: "cycle", task, durationMs: 0 };
    this.iso = new IsoRunner(task, device);
  }

  /** Of the record, or of the ISO block, that the task is at. */
  get line(): number {
    return this.iso.active ? this.iso.line : this.pointer.shown.line;
  }

  /** To this program's first record, with the modal settings of power-on. M37 describes the axis, and stays. */
  rewind(main: number): void {
    this.pointer.rewind(main);
    this.iso.end();
    this.motion.reset();
    this.request = undefined;
    this.waitEndsMs = NOT_WAITING;
    this.cycleStartMs = this.device.clock.nowMs;
    this.cycleHasWork = false;
  }

  halt(): void {
    this.haltedAtMs = this.device.clock.nowMs;
    this.iso.halt();
    // A move that never started is ordered afresh, so that a corrected register counts.
    if (!this.request?.moves) this.request = undefined;
  }

  /** Time spent halted counts neither toward a G04 nor toward the cycle. */
  resume(): void {
    const haltedMs = this.device.clock.nowMs - this.haltedAtMs;
    if (this.waitEndsMs !== NOT_WAITING) this.waitEndsMs += haltedMs;
    this.iso.resume(haltedMs);
    this.cycleStartMs += haltedMs;
  }

  passM00(): void {
    this.cycleHasWork = true;
    if (this.iso.active) this.iso.passM00();
    else this.pointer.next();
  }

  /** At most this many records. "next": it has run them all. */
  run(mostRecords: number): RecordOutcome {
    let step: RecordOutcome = "next";
    try {
      for (let count = mostRecords; count > 0 && step === "next"; count--) {
        const { record } = this.pointer;
        step = record ? this.execute(record.instruction) : this.return();
      }
      return step;
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      this.device.reporter.raise({ ...error.fault, place: this.place() });
      return "waiting";
    }
  }

  private execute(instruction: Instruction): RecordOutcome {
    const { pointer } = this;
    const { image } = this.device;
    switch (instruction.kind) {
      case "testBit":
        return this.jumpIf(this.data.test(instruction.bit) === instruction.level, instruction.record);
      case "testRegister":
        return this.jumpIf(image.registers[instruction.register] === instruction.value, instruction.record);
      case "jump":
        if (pointer.atEndOfMain) this.endCycle();
        return this.jumpIf(true, readNumber(image, instruction.record));
      case "call":
        pointer.call(readNumber(image, instruction.program));
        return "next";
      case "return":
        return this.return();
      case "repeat":
        this.endCycle();
        pointer.rewind();
        return "next";
      case "synchronise":
        return "synchronise";
      case "iso":
        return this.runIso(instruction.program);
      case "wait":
        return this.wait(instruction.durationMs);
      case "writeBit":
      case "loadRegister":
      case "addRegister":
      case "loadPosition":
      case "addPosition":
      case "storePosition":
        this.data.run(instruction);
        return this.next();
      default:
        return this.request ? this.awaitMove(this.request) : this.order(instruction);
    }
  }

  private runIso(program: IsoProgram): RecordOutcome {
    const { iso } = this;
    if (!iso.active) iso.begin(this.pointer.program.number, program);
    const step = iso.run();
    if (step !== "ended") return step;
    this.cycleHasWork ||= iso.hasWorked;
    iso.end();
    return this.next();
  }

  private next(): RecordOutcome {
    this.pointer.next();
    return "next";
  }

  private jumpIf(condition: boolean, record: number): RecordOutcome {
    if (!condition) return this.next();
    this.pointer.jump(record);
    return "next";
  }

  private return(): RecordOutcome {
    if (this.pointer.depth > 0) {
      this.pointer.return();
      return "next";
    }
    // A move that G25 left behind still belongs to this run: a stop must be able to continue it.
    if (this.device.mover.isBusy(this.task)) return "waiting";
    this.endCycle();
    return "ended";
  }

  private wait(durationMs: number): RecordOutcome {
    const { nowMs } = this.device.clock;
    if (this.waitEndsMs === NOT_WAITING) this.waitEndsMs = nowMs + durationMs;
    if (nowMs < this.waitEndsMs - 1e-3) return "waiting";
    this.waitEndsMs = NOT_WAITING;
    this.cycleHasWork ||= durationMs > 0;
    return this.next();
  }

  private order(instruction: MotionInstruction): RecordOutcome {
    this.request = this.motion.run(instruction, this.pointer.program.number, this.pointer.shown.number);
    if (!this.request) return this.next();
    this.device.mover.request(this.request);
    return "waiting";
  }

  private awaitMove({ legs, moves }: MoveRequest): RecordOutcome {
    if (!moves) return "waiting";
    for (let i = 0; i < moves.length; i++) if (!moves[i].released) return "waiting";
    this.motion.disarm(legs);
    this.request = undefined;
    this.cycleHasWork = true;
    return this.next();
  }

  private endCycle(): void {
    if (!this.cycleHasWork) return;
    const { clock, reporter } = this.device;
    this.cycle.durationMs = Math.round(clock.nowMs - this.cycleStartMs);
    reporter.report(this.cycle);
    this.cycleStartMs = clock.nowMs;
    this.cycleHasWork = false;
  }

  private place(): TaskPlace {
    const place = {
      task: this.task,
      program: this.pointer.program.number,
      record: this.pointer.shown.number,
    };
    return this.iso.active ? { ...place, line: this.iso.line } : place;
  }
}
