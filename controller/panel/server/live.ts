// Turns the process image into the notices that show the present, once for all pages.

import { FAULT_KINDS, type Fault, faultNameOf, formatFaultCode } from "../../../spc200/faults/faults.ts";
import { INVALID_POSITION, POSITION_REGISTER_COUNT, positionSlot } from "../../../spc200/memory.ts";
import { AXIS_STATES, MOVE_OUTCOMES } from "../../../spc200/motion/axis/state.ts";
import { STAGES } from "../../../spc200/motion/identify/identification.ts";
import { AXIS_NAMES, type AxisName, axisIndex, TASK_NAMES } from "../../../spc200/names.ts";
import {
  AXIS_STATUS,
  AXIS_STATUS_LENGTH,
  HEALTH,
  IDENTIFICATION,
  IDENTIFICATION_OUTCOMES,
  NO_PROGRAM,
  NUDGE_OUTCOMES,
  type ProcessImage,
  STATUS,
} from "../../../spc200/process-image.ts";
import { ENABLE, STOP } from "../../../spc200/signals.ts";
import { leafStates, namesIn } from "../../../statecharts/chart.ts";
import { portKind } from "../../hardware/kinds.ts";
import type { Project } from "../../project/project.ts";
import { INJECTED_FAULTS } from "../../scan/commands.ts";
import type { InputSource, Live, Notice } from "../protocol.ts";
import { machinesOf } from "./chart-view.ts";

export class LiveView {
  private readonly axes: readonly AxisName[];
  private readonly leaves: readonly (readonly string[])[];
  /** Mask on module 0. */
  private readonly wiredInputs: number;
  private memory = { bytes: Buffer.alloc(0), text: "" };

  constructor(project: Project) {
    this.axes = AXIS_NAMES.filter((name) => project.axes[name]);
    this.leaves = machinesOf(project.mode).map(({ machine }) => leafStates(machine));
    const wired = project.io.filter(({ type }) => !portKind(type).servesMap);
    this.wiredInputs = wired.reduce((all, { inputMasks }) => all | inputMasks[0], 0);
  }

  /** The same string for as long as nothing has changed. */
  memoryText({ registers, flagWords, positions }: ProcessImage): string {
    const bytes = Buffer.concat(
      [registers, flagWords, positions].map(
        (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength),
      ),
    );
    if (bytes.equals(this.memory.bytes)) return this.memory.text;
    const positionsOf = (axis: AxisName): (number | null)[] =>
      Array.from({ length: POSITION_REGISTER_COUNT }, (_, register) => {
        const hundredths = positions[positionSlot(axis, register)];
        return hundredths === INVALID_POSITION ? null : hundredths / 100;
      });
    const notice: Notice = {
      kind: "memory",
      registers: [...registers],
      flagWords: [...flagWords],
      positionsMm: Object.fromEntries(this.axes.map((axis) => [axis, positionsOf(axis)])),
    };
    this.memory = { bytes, text: JSON.stringify(notice) };
    return this.memory.text;
  }

  /** Only `master` differs from page to page. */
  liveTexts(
    image: ProcessImage,
    faults: readonly Fault[],
    warnings: readonly Fault[],
  ): (master: Live["master"]) => string {
    const shared = JSON.stringify({ ...this.live(image, faults), warnings }).slice(1);
    return (master) => `{"master":"${master}",${shared}`;
  }

  private sourceOf(mask: number, { status }: ProcessImage): InputSource {
    if (this.wiredInputs & mask) return "wire";
    if (status[STATUS.hostInputs] & mask) return "host";
    return status[STATUS.panelInputs] & mask ? "panel" : "nobody";
  }

  private live(image: ProcessImage, faults: readonly Fault[]): Omit<Live, "master" | "warnings"> {
    const { identification, status } = image;
    const identifying = AXIS_NAMES[identification[IDENTIFICATION.axis] - 1];
    const tasks = TASK_NAMES.flatMap((name, task) => {
      const program = image.programs[task];
      return program === NO_PROGRAM
        ? []
        : [[name, { program, record: image.records[task], line: image.lines[task] }]];
    });
    const health = Object.entries(HEALTH).map(([name, index]) => [name, image.health[index]]);
    return {
      kind: "live",
      timeMs: status[STATUS.timeMs],
      selfTest: status[STATUS.selfTest] !== 0,
      sources: { enable: this.sourceOf(ENABLE, image), stop: this.sourceOf(STOP, image) },
      wiringCheck: status[STATUS.wiringCheck] !== 0,
      rawInputs: [...image.rawInputs],
      inputs: [...image.inputs],
      outputs: [...image.outputs],
      axes: this.axes.map((name) => axisView(image, axisIndex(name))),
      tasks: Object.fromEntries(tasks),
      states: this.leaves.map((leaves, chart) => namesIn(leaves, image.chartStates[chart])),
      health: Object.fromEntries(health),
      fault: standingFault(image, faults),
      identification: identifying
        ? {
            axis: identifying,
            percent: identification[IDENTIFICATION.percent],
            stage:
              identification[IDENTIFICATION.percent] === 100
                ? "going back to the start"
                : (STAGES[identification[IDENTIFICATION.stage]] ?? ""),
          }
        : null,
    };
  }
}

function axisView(image: ProcessImage, axis: number): Live["axes"][number] {
  // To six digits, which hides the rounding of a 32-bit float.
  const [gain, damping, filter] = [0, 1, 2].map((at) => Number(image.factors[3 * axis + at].toPrecision(6)));
  const value = (name: keyof typeof AXIS_STATUS): number =>
    image.axisStatus[axis * AXIS_STATUS_LENGTH + AXIS_STATUS[name]];
  return {
    state: AXIS_STATES[value("state")],
    sensorInDoubt: value("sensorInDoubt") !== 0,
    lastMove: {
      outcome: MOVE_OUTCOMES[value("moveOutcome")],
      targetMm: value("moveTargetMm"),
      durationMs: value("moveMs"),
    },
    lastIdentification: IDENTIFICATION_OUTCOMES[value("identification")],
    obstacleMm: value("obstacleMm"),
    wiring: {
      sensorVolts: value("sensorVolts"),
      sensorStill: value("sensorStill") !== 0,
      noiseVolts: value("noiseVolts"),
      humVolts: value("humVolts"),
      humHz: value("humHz"),
      endVolts: [value("lowerEndVolts"), value("upperEndVolts")],
      nudge: NUDGE_OUTCOMES[value("nudge")],
      nudgeMm: value("nudgeMm"),
    },
    positionMm: image.measuredMm[axis],
    targetMm: image.commandedMm[axis],
    valveVolts: image.valveVolts[axis],
    identified: (image.identification[IDENTIFICATION.identifiedMask] & (1 << axis)) !== 0,
    gain,
    damping,
    filter,
    linkCycleUs: image.linkCycleUs[axis],
    injectedFaults: namesIn(INJECTED_FAULTS, image.injectedFaults[axis]),
  };
}

function standingFault({ status, faultText }: ProcessImage, history: readonly Fault[]): Fault | null {
  const name = status[STATUS.faultCode] === 0 ? undefined : faultNameOf(status[STATUS.faultCode]);
  if (!name) return null;
  const code = formatFaultCode(status[STATUS.faultCode]);
  // The image holds only the start of a long message.
  const start = new TextDecoder().decode(faultText).replaceAll("\0", "");
  const message = history.findLast((past) => past.code === code && past.message.startsWith(start))?.message;
  const { stage, remedy } = FAULT_KINDS[name];
  return { code, name, stage, message: message ?? start, remedy };
}
