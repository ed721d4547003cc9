// Warns of a signal that the PLC's handshake, the valves' supply or a clamp needs, and that is on no wire.
import { DRIVES_NOTHING } from "../../../io/kind.ts";
import type { Program } from "../../../spc200/language/instruction.ts";
import { recordLabel, TASK_NAMES, type TaskName } from "../../../spc200/names.ts";
import {
  ACK_SYNC_OUT,
  CLK_SYNC_IN,
  ENABLE,
  RC_MC,
  READY,
  RESET_START,
  readBit,
  type Signal,
  STOP,
  signalLabel,
} from "../../../spc200/signals.ts";
import { portKind } from "../../hardware/kinds.ts";
import type { PortSettings, Project } from "../project.ts";
import type { YamlPlace } from "../read/place.ts";

type Need = readonly [signal: Signal, consequence: string];
type Checked = Pick<Project, "mode" | "axes" | "tasks" | "programs" | "io" | "valveSupplyPin">;

const CONTROL_INPUTS = ENABLE | STOP | RESET_START | CLK_SYNC_IN.A | CLK_SYNC_IN.B;

const input = (mask: number): Signal => ({ direction: "input", pin: Math.log2(mask) });
const output = (mask: number): Signal => ({ direction: "output", pin: Math.log2(mask) });

export function checkHandshake(project: Checked, place: YamlPlace): void {
  const { mode, io } = project;
  const isWired = ({ type }: PortSettings): boolean => portKind(type).makeSafe !== DRIVES_NOTHING;
  const isHost = ({ inputMasks }: PortSettings): boolean => (inputMasks[0] & CONTROL_INPUTS) !== 0;
  const wiredHost = io.find((port) => isWired(port) && isHost(port));
  const blamed = wiredHost ?? io.find(isWired);
  if (!blamed) return;
  // Beside a wired PLC, a server on loopback takes a forgotten input by default, but nobody sets it there.
  const isBystander = (port: PortSettings, index: number): boolean =>
    wiredHost !== undefined &&
    !portKind(port.type).reachesMachine(port) &&
    !place.at(index).at("inputs").isWritten;
  const ports = io.filter((port, index) => !isBystander(port, index));
  for (const [signal, consequence] of needsOf(project)) {
    const { direction, pin } = signal;
    const isCarried = ports.some((port) =>
      direction === "input"
        ? readBit(port.inputMasks, pin)
        : (isWired(port) || isHost(port)) && portKind(port.type).wireOf(port, mode, signal),
    );
    const lack = direction === "input" ? "has no source" : "is on no wire";
    if (!isCarried)
      place
        .at(io.indexOf(blamed))
        .warn(`${signalLabel(mode, signal)} ${lack}, so ${consequence}. Give it a pin or a channel.`);
  }
}

function needsOf(project: Checked): Need[] {
  const selectsRecords = project.mode === "record-select";
  const tasks = TASK_NAMES.filter((task) => project.tasks[task] !== undefined);
  return [
    [input(ENABLE), "no axis can move"],
    [input(STOP), "the controller stays stopped"],
    [input(RESET_START), selectsRecords ? "no fault can be acknowledged" : "no program can start"],
    [output(READY), "the PLC cannot see a fault"],
    ...tasks.flatMap((task) => (selectsRecords ? orderNeeds(task) : syncNeeds(project, task))),
    ...(selectsRecords ? recordBitNeeds(project, tasks) : []),
    ...supplyNeeds(project),
    ...clampNeeds(project),
  ];
}

function supplyNeeds({ valveSupplyPin: pin }: Checked): Need[] {
  return pin === undefined ? [] : [[{ direction: "input", pin }, "the fault valve-supply never ends"]];
}

/** A server that only serves `spc200 status` has every output too, so the clamp's own check passes. */
function clampNeeds({ axes }: Checked): Need[] {
  return Object.entries(axes).flatMap(([name, { clamp, drive }]): Need[] =>
    clamp?.outputPin === undefined || drive.type === "simulated"
      ? []
      : [[{ direction: "output", pin: clamp.outputPin }, `the clamp of ${name} is never released`]],
  );
}

function orderNeeds(task: TaskName): Need[] {
  return [
    [input(CLK_SYNC_IN[task]), `task ${task} can take no order`],
    [output(ACK_SYNC_OUT[task]), `the PLC cannot tell that task ${task} has taken an order`],
    [output(RC_MC[task]), `the PLC cannot tell that a record of task ${task} is done`],
  ];
}

function recordBitNeeds(project: Checked, tasks: readonly TaskName[]): Need[] {
  const numbers = tasks.flatMap((task) => recordsOf(project, task).map(({ number }) => number));
  return [1, 2, 4, 8, 16].flatMap((mask): Need[] => {
    const number = numbers.find((one) => one & mask);
    if (number === undefined) return [];
    return [[input(mask), `an order of ${recordLabel(number)} would run ${recordLabel(number & ~mask)}`]];
  });
}

function syncNeeds(project: Checked, task: TaskName): Need[] {
  if (!recordsOf(project, task).some(({ instruction }) => instruction.kind === "synchronise")) return [];
  return [
    [input(CLK_SYNC_IN[task]), `task ${task} would wait at its M00 for ever`],
    [output(ACK_SYNC_OUT[task]), `the PLC cannot tell that task ${task} waits at an M00`],
  ];
}

function recordsOf({ programs, tasks }: Checked, task: TaskName): Program["records"] {
  return programs.get(tasks[task] ?? -1)?.records ?? [];
}
