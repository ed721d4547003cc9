// What a running program remembers from block to block, and the block that it is at.
import { AXIS_NAMES } from "../../names.ts";
import { IsoError, type Point } from "../action.ts";
import type { RawAction } from "../contour/raw-action.ts";
import type { Machine } from "../machine.ts";
import type { Tool } from "../settings.ts";
import { BlockCommand, type StaticWord } from "./command.ts";
import { Frame } from "./frame.ts";
import type { Modes } from "./tables/code.ts";
import { type DialectRules, hasMicronIntegers } from "./tables/dialect-rules.ts";

/** Less than this is the rounding of a position, not a move by something else. */
const MOVED_MM = 0.006;

export class State {
  readonly rules: DialectRules;
  readonly machine: Machine;
  readonly modes: Modes;
  readonly frame = new Frame();
  readonly command = new BlockCommand();
  line = 1;
  /** What the block has asked for, and has not been handed on. */
  readonly pending: RawAction[] = [];

  /** The programmed point: on the machine, and in the program's coordinates. */
  position: Point = [0, 0, 0, 0];
  programmed: Point = [0, 0, 0, 0];
  feedMmS: number | undefined;
  /** The feed that the last move ended with; 0 after one at top speed. */
  lastFeedMmS = 0;
  polarRadiusMm = 0;
  polarDegrees = 0;

  /** By axis index: G92's shift, G52's local zero, and G28's point on the way, in the program's coordinates. */
  readonly presetMm = [0, 0, 0, 0];
  readonly localMm = [0, 0, 0, 0];
  readonly wayPointMm: (number | undefined)[] = [];
  /** By G code: what Proteo's G52 has added to a work offset. */
  readonly offsetPresetsMm = new Map<number, number[]>();

  radiusTool: Tool | undefined;
  lengthTool: Tool | undefined;
  /** By axis index. An axis takes it up with the next move that names it. */
  readonly wantedLengthMm = [0, 0, 0, 0];
  /** From G41 or G42 until the move after G40: the axes are not at the programmed point. */
  besidePath = false;
  /** By axis index: the panel has moved it, and no absolute word has named it since. */
  movedByHand: boolean[] = [];

  constructor(rules: DialectRules, machine: Machine) {
    this.rules = rules;
    this.machine = machine;
    this.modes = { ...rules.startModes };
    this.position = AXIS_NAMES.map((name) => (machine.axes.includes(name) ? machine.commandedMm(name) : 0));
    this.noteMovesByHand();
    this.reframe();
  }

  /** After a change of frame the axes are where they were, under other coordinates. */
  reframe(): void {
    const { workOffset, addedOffset } = this.modes;
    const { offsets } = this.machine.settings;
    const added = addedOffset === undefined ? undefined : offsets[addedOffset];
    for (const [axis, name] of AXIS_NAMES.entries()) {
      const workMm = (offsets[workOffset]?.[name] ?? 0) + (this.offsetPresetsMm.get(workOffset)?.[axis] ?? 0);
      this.frame.shiftMm[axis] = workMm + (added?.[name] ?? 0) + this.presetMm[axis] + this.localMm[axis];
    }
    this.programmed = this.frame.toProgram(this.position);
  }

  /** Once a path has been travelled, takes over what a jog or another task has done to the axes. */
  catchUp(): void {
    if (this.besidePath) return;
    this.noteMovesByHand();
    for (const name of this.machine.axes) {
      const axis = AXIS_NAMES.indexOf(name);
      const commandedMm = this.machine.commandedMm(name);
      if (!(Math.abs(commandedMm - this.position[axis]) > MOVED_MM)) continue;
      this.position = this.position.map((mm, other) => (other === axis ? commandedMm : mm));
      this.programmed = this.frame.toProgram(this.position);
    }
  }

  /** The block's word as a length. */
  mm(letter: string): number {
    const { unitMm } = this.modes;
    const lengthMm = this.command.value(letter) * unitMm;
    return this.countsIncrements(letter) ? lengthMm / (unitMm === 1 ? 1000 : 10_000) : lengthMm;
  }

  /** The block's word as degrees. */
  amount(letter: string): number {
    return this.command.value(letter) / (this.countsIncrements(letter) ? 1000 : 1);
  }

  /** By default at the block's first code, or else its first word. */
  error(message: string, word?: StaticWord): IsoError {
    const { command } = this;
    const place = word ?? command.taker?.word ?? command.codes[0]?.word ?? command.first(command.letters);
    return new IsoError(message, this.line, place?.column);
  }

  private noteMovesByHand(): void {
    this.movedByHand = AXIS_NAMES.map((name) => this.machine.movedByHand?.(name) ?? false);
  }

  private countsIncrements(letter: string): boolean {
    return hasMicronIntegers(this.rules, this.machine.settings) && this.command.word(letter).isInteger;
  }
}
