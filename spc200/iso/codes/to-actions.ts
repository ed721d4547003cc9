// Carries out blocks in a fixed order: modes, registers, outputs on, the move, outputs off, the handshake.
import { type Idle, IsoError } from "../action.ts";
import type { Flow } from "../block.ts";
import type { Compensation, RawAction } from "../contour/raw-action.ts";
import type { Machine } from "../machine.ts";
import type { Dialect } from "../settings.ts";
import { REGISTER_WORDS } from "./check-values.ts";
import { ARC_BITS, AXIS_BITS, readCommand } from "./check-words.ts";
import { bitsOf, type Report } from "./command.ts";
import { checkDwell, dwellWord } from "./dwell-time.ts";
import { move } from "./moves.ts";
import { checkReference, fromReference, machineMove, oneSidedMove, toReference } from "./positioning.ts";
import * as frames from "./set-frames.ts";
import { State } from "./state.ts";
import type { Deed } from "./tables/code.ts";
import { DIALECT_RULES } from "./tables/dialect-rules.ts";
import { changedCompensation, pickTools, requireTools } from "./tools.ts";

type Deeds = Readonly<Partial<Record<Deed, (state: State) => void>>>;

const IDLE: Idle = { kind: "idle" };
const MOVE_BITS = AXIS_BITS | ARC_BITS | bitsOf("A");
const TOOL_BITS = bitsOf("DH");
const REGISTER_BITS = bitsOf("ST");

/** These come first, wherever they stand in their block. */
const CANCELS: Deeds = { unscale: frames.unscale, unrotate: frames.unrotate };

const FRAME_DEEDS: Deeds = {
  "scale-and-rotate": frames.scaleAndRotate,
  scale: frames.scale,
  rotate: frames.rotate,
  "preset-offset": frames.presetOffset,
  "preset-all": frames.presetAll,
  "local-offset": frames.setLocalOffset,
};

const PATH_DEEDS: Deeds = {
  dwell,
  round,
  "machine-move": machineMove,
  "one-sided-move": oneSidedMove,
  "check-reference": checkReference,
  "to-reference": toReference,
  "from-reference": fromReference,
};

export function* toActions(
  blocks: Flow,
  dialect: Dialect,
  machine: Machine,
): Generator<RawAction, void, void> {
  const rules = DIALECT_RULES[dialect];
  const state = new State(rules, machine);
  const { command, pending } = state;
  const fail: Report = (severity, column, message) => {
    if (severity === "error") throw new IsoError(message, state.line, column);
  };
  let compensation: Compensation | undefined;
  if ([...rules.g.values()].some(({ deed }) => deed === "round")) yield { kind: "rounds-allowed" };

  for (const block of blocks) {
    if (block.kind !== "block") {
      yield block;
      if (block.kind === "settle") state.catchUp();
      continue;
    }
    state.line = block.line;
    readCommand(command, block.words, rules, machine, fail);
    const hasM = command.codes.some(({ word }) => word.letter === "M");
    setModes(state);
    if (hasM || command.letters & REGISTER_BITS) yield* beforeMove(state);
    const mark = changedCompensation(state, compensation);
    if (mark) {
      compensation = mark;
      if (mark.side !== "off") state.besidePath = true;
      yield mark;
    }
    travel(state);
    if (hasM) afterMove(state);
    if (pending.length === 0) yield IDLE;
    for (let action = pending.shift(); action; action = pending.shift()) {
      yield action;
      if (action.kind !== "segment" && action.kind !== "round") state.catchUp();
    }
  }
}

function setModes(state: State): void {
  const { command, modes } = state;
  for (const { code } of command.codes) {
    if (code.sets) Object.assign(modes, code.sets);
    if (code.sets?.workOffset ?? code.sets?.addedOffset) state.reframe();
    if (code.deed) CANCELS[code.deed]?.(state);
  }
  if (command.hasOwn("F")) state.feedMmS = (command.value("F") * modes.unitMm) / 60;
  if (command.letters & TOOL_BITS || command.inGroup("length")) pickTools(state);
  const deed = command.taker?.code.deed;
  if (deed) FRAME_DEEDS[deed]?.(state);
}

function* beforeMove(state: State): Generator<RawAction, void, void> {
  const { command, machine, line } = state;
  for (const [letter, key] of REGISTER_WORDS) {
    const register = machine.settings[key];
    if (register === undefined || !command.hasOwn(letter)) continue;
    yield { kind: "settle", line };
    machine.memory.registers[register] = command.value(letter);
    state.catchUp();
  }
  const outputs = outputsOf(state, false);
  if (!outputs) return;
  yield outputs;
  state.catchUp();
}

function travel(state: State): void {
  const { taker, letters } = state.command;
  if (taker?.code.deed) PATH_DEEDS[taker.code.deed]?.(state);
  else if (letters & MOVE_BITS) {
    requireTools(state);
    move(state);
  } else if (state.command.does("exact-stop")) state.pending.push({ kind: "settle", line: state.line });
}

function afterMove(state: State): void {
  const outputs = outputsOf(state, true);
  if (outputs) state.pending.push(outputs);
  if (state.command.does("synchronise")) state.pending.push({ kind: "synchronise", line: state.line });
}

function outputsOf({ command, machine, line }: State, undoing: boolean): RawAction | undefined {
  const changes = command.codes
    .filter(({ code }) => code.switches && (code.undoes !== undefined) === undoing)
    .flatMap(({ number }) => machine.settings.outputs[number] ?? []);
  return changes.length > 0 ? { kind: "outputs", line, changes } : undefined;
}

function dwell(state: State): void {
  const { command, line, rules, machine } = state;
  const time = dwellWord(command, rules, machine.settings);
  const durationMs = time ? time.unitMs * command.value(time.word.letter) : 0;
  // A time that is written out has been judged at load.
  if (time?.word.isComputed)
    checkDwell(command, rules, machine.settings, (_, column, message) =>
      machine.warn?.(line, column, message),
    );
  state.pending.push({ kind: "dwell", line, durationMs });
}

function round(state: State): void {
  const { plane } = state.modes;
  if (!state.frame.keepsCircles(plane))
    throw state.error(
      "The scale or rotation in force would squash or tilt this G7. Write the corner as lines.",
    );
  const sizeMm = state.mm("B") * Math.abs(state.frame.factors[plane[0]]);
  state.pending.push({ kind: "round", line: state.line, sizeMm, plane });
}
