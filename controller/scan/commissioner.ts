// Carries out the panel's commands inside the scan. Each returns why it was refused, if it was.
import type { FaultLog } from "../../spc200/faults/fault-log.ts";
import type { Program, ProgramRecord } from "../../spc200/language/instruction.ts";
import { positionSlot, toHundredths } from "../../spc200/memory.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { type AxisName, TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import { writeBit } from "../../spc200/signals.ts";
import { NOT_AT_REST } from "../../statecharts/supervisor.ts";
import type { Command, CommandRefusal, OpenCommand } from "./commands.ts";
import { ManualMoves } from "./manual-moves.ts";
import type { PanelInputs } from "./panel-inputs.ts";
import type { Supervisor } from "./supervisor.ts";
import type { Task, TaskSurroundings } from "./task.ts";
import type { WiringCheck } from "./wiring-check.ts";

interface Surroundings extends TaskSurroundings {
  readonly programs: Map<number, Program>;
  readonly tasks: readonly Task[];
  readonly faults: FaultLog;
  readonly supervisor: Supervisor;
  readonly panelInputs: PanelInputs;
  readonly wiringCheck: WiringCheck;
  readonly atRest: boolean;
  setInputs(module: number, mask: number, levels: number, atMs: number): void;
  showFactors(): void;
}

export class Commissioner {
  private readonly device: Surroundings;
  private readonly manual: ManualMoves;
  private readonly staged = new Map<number, Program & { records: ProgramRecord[] }>();

  constructor(device: Surroundings) {
    this.device = device;
    this.manual = new ManualMoves(device);
  }

  /** Once a scan. */
  update(): void {
    this.manual.update();
  }

  apply(command: Exclude<Command, { kind: "inject" | "push" }>): CommandRefusal {
    const { supervisor, clock, panelInputs } = this.device;
    switch (command.kind) {
      case "take":
        return this.take();
      case "input": {
        if (panelInputs.hostWrites(command.pin))
          return "A host is driving this input. Change it there, or stop that host.";
        const mask = 1 << (command.pin & 15);
        this.device.setInputs(command.pin >> 4, mask, command.level ? mask : 0, clock.nowMs);
        return undefined;
      }
      case "halt":
        if (!supervisor.outputs.panelIsMaster)
          return "The host has control. Only its STOP stops the machine.";
        supervisor.fromPanel({ type: "PANEL_HALT" });
        return undefined;
      default:
        return supervisor.outputs.panelIsMaster ? this.applyAsMaster(command) : "Take control first.";
    }
  }

  private take(): CommandRefusal {
    const { supervisor } = this.device;
    if (supervisor.outputs.panelIsMaster) return undefined;
    supervisor.fromPanel({ type: "PANEL_TAKE" });
    return supervisor.outputs.panelIsMaster ? undefined : NOT_AT_REST;
  }

  private applyAsMaster(command: Exclude<Command, OpenCommand | { kind: "push" }>): CommandRefusal {
    const { supervisor, image, panelInputs, wiringCheck } = this.device;
    switch (command.kind) {
      case "release":
        return wiringCheck.whyNotRelease() ?? supervisor.fromPanel({ type: "PANEL_RELEASE" });
      case "acknowledge":
        return this.acknowledge();
      case "reset":
        supervisor.fromPanel({ type: "PANEL_RESET" });
        return undefined;
      case "enable":
        if (!command.on) return supervisor.fromPanel({ type: "PANEL_DISABLE" });
        return (
          panelInputs.whyNotRaise() ??
          (supervisor.outputs.wiringCheck ? undefined : wiringCheck.whyNotCloseLoops()) ??
          supervisor.fromPanel({ type: "PANEL_ENABLE" })
        );
      case "regulators":
        if (!command.on) return supervisor.fromPanel({ type: "PANEL_CHECK" });
        return wiringCheck.whyNotCloseLoops() ?? supervisor.fromPanel({ type: "PANEL_REGULATE" });
      case "force":
      case "teach-end":
      case "nudge":
        return wiringCheck.apply(command);
      case "register":
        image.registers[command.index] = command.value;
        return undefined;
      case "flag":
        writeBit(image.flagWords, command.index, command.level);
        return undefined;
      case "position":
        image.positions[positionSlot(command.axis, command.register)] = toHundredths(command.mm);
        return undefined;
      case "teach":
        return this.teach(this.axis(command.axis), command.register);
      case "tune": {
        const { gain, damping, filter } = command;
        Object.assign(this.axis(command.axis).servo.factors, { gain, damping, filter });
        this.device.showFactors();
        return undefined;
      }
      case "program-piece":
        return this.stage(command.piece, command.isFirst);
      case "swap-programs":
        return this.swapPrograms(command.hasPieces);
      case "jog":
        if (!this.manual.isNewPress(command)) return this.manual.renewJog(command);
        return this.whyNoMotion() ?? this.manual.jog(this.axis(command.axis), command);
      case "record":
        return this.whyNoMotion() ?? this.manual.runRecord(command.program, command.record);
      case "move":
        return this.whyNoMotion() ?? this.manual.move(command.moves);
      case "step":
        return this.whyNoMotion() ?? this.step(command.task);
      case "identify":
        return (
          this.whyNoMotion() ??
          wiringCheck.of(command.axis).whyNotIdentify() ??
          supervisor.fromPanel({ type: "PANEL_IDENTIFY", axis: command.axis })
        );
    }
  }

  private acknowledge(): CommandRefusal {
    const { faults, supervisor } = this.device;
    const before = faults.current;
    if (before?.stage === "A") return "This fault lasts until a restart. Mend its cause, then restart.";
    supervisor.acknowledge();
    if (!faults.current) return undefined;
    return faults.current.code === before?.code
      ? `The cause still stands: ${faults.current.message}.`
      : `There is another fault: ${faults.current.message}. Acknowledge it too.`;
  }

  private whyNoMotion(): CommandRefusal {
    return this.device.supervisor.fromPanel({ type: "PANEL_MOVE" });
  }

  private teach({ name, servo, sensorInDoubt }: Axis, register: number): CommandRefusal {
    if (!servo.sensing) return `The sensor of ${name} gives no reading.`;
    if (sensorInDoubt)
      return `The sensor of ${name} is at fault, so the position may be false. Mend it, and acknowledge.`;
    if (!this.device.atRest) return NOT_AT_REST;
    this.device.image.positions[positionSlot(name, register)] = toHundredths(servo.positionMm);
    return undefined;
  }

  private step(name: TaskName): CommandRefusal {
    const task = this.device.tasks[TASK_NAMES.indexOf(name)];
    if (!task.step) return "Record Select programs do not run by themselves. Run one record instead.";
    return task.step() ? undefined : `Task ${name} has no program.`;
  }

  private stage(piece: Program, isFirst: boolean): CommandRefusal {
    if (isFirst) this.staged.clear();
    const program = this.staged.get(piece.number) ?? { ...piece, records: [] };
    program.records.push(...piece.records);
    this.staged.set(piece.number, program);
    return undefined;
  }

  private swapPrograms(hasPieces: boolean): CommandRefusal {
    const { device } = this;
    if (!device.atRest) return NOT_AT_REST;
    for (const [number, program] of hasPieces ? this.staged : []) device.programs.set(number, program);
    this.staged.clear();
    device.supervisor.fromPanel({ type: "PANEL_RESET" });
    return undefined;
  }

  private axis(name: AxisName): Axis {
    return this.device.axes.find((axis) => axis.name === name) as Axis;
  }
}
