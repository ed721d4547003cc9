// What can be judged of one block without running it. A running block is judged again, with its values known.
import { AXIS_NAMES } from "../../names.ts";
import type { Dialect } from "../settings.ts";
import { checkCodes, checkValues } from "./check-values.ts";
import {
  BlockCommand,
  bitOf,
  bitsOf,
  type CodeContext,
  type Report,
  type StaticWord,
  spell,
} from "./command.ts";
import { checkDwell } from "./dwell-time.ts";
import { AXIS_LETTERS } from "./tables/code.ts";
import { DIALECT_RULES, type DialectRules } from "./tables/dialect-rules.ts";
import { NO_ENCODER, NO_ROTARY } from "./tables/g-codes.ts";

export type { StaticWord } from "./command.ts";

export const AXIS_BITS = bitsOf(AXIS_LETTERS);
export const CENTRE_BITS = bitsOf("IJK");
export const ARC_BITS = bitsOf("IJKR");
const ANY_BLOCK_BITS = bitsOf("FSTDH");
const TOLERANCE_BITS = bitsOf("PQ");
const ROTARY_BITS = bitsOf("ABC");

const scratch = new BlockCommand();

export function checkWords(
  words: readonly StaticWord[],
  dialect: Dialect,
  context: CodeContext,
  report: Report,
): void {
  readCommand(scratch, words, DIALECT_RULES[dialect], context, report);
}

export function readCommand(
  command: BlockCommand,
  words: readonly StaticWord[],
  rules: DialectRules,
  context: CodeContext,
  report: Report,
): void {
  command.fill(words, rules, report);
  checkCodes(command, rules, context.settings, report);
  if (!command.understood) return;
  const { taker } = command;
  let unused = command.letters & ~ANY_BLOCK_BITS & ~bitsOf(taker?.code.takes ?? rules.moveLetters);
  if (unused & TOLERANCE_BITS && command.inGroup("corner")?.code.hasTolerance) {
    checkTolerance(command, unused & TOLERANCE_BITS, context, report);
    unused &= ~TOLERANCE_BITS;
  }
  if (unused) {
    reportUnused(command, unused, report);
    return;
  }
  if (taker?.code.deed === "dwell") checkDwell(command, rules, context.settings, report);
  else checkAxes(command, context, report);
  if (taker) checkTaker(command, report);
  else checkMove(command, rules, report);
  if (command.has("E") || command.does("feed-transition")) checkTransition(command, report);
  checkValues(command, context.settings, report);
}

export function unusedArcWord(command: BlockCommand): string {
  return `${spell(command.first(ARC_BITS))} belongs to an arc, and this is a straight move. Add G2 or G3, or remove it.`;
}

function reportUnused(command: BlockCommand, bits: number, report: Report): void {
  const word = command.first(bits);
  const { taker } = command;
  let reason = "Remove it";
  if (taker)
    reason = `${spell(taker.word)} takes ${[...(taker.code.takes ?? "")].join(", ")}. Remove it, or move it to a block of its own`;
  else if (bitOf(word.letter) & ROTARY_BITS) reason = `${NO_ROTARY}. Remove it`;
  report("error", word.column, `Nothing in this block uses ${spell(word)}. ${reason}.`);
}

function checkTolerance(
  command: BlockCommand,
  bits: number,
  { settings }: CodeContext,
  report: Report,
): void {
  const word = command.first(bits);
  const problem = `The tolerance ${spell(word)} is not used: G64 rounds corners by up to ${settings.blendMm} mm.`;
  report("warning", word.column, `${problem} Set iso.blendMm in the project file, and remove the word.`);
}

function checkAxes(command: BlockCommand, { axes }: CodeContext, report: Report): void {
  for (const name of AXIS_NAMES) {
    if (!command.has(name) || axes.includes(name)) continue;
    const word = command.word(name);
    const remedy = `It has ${axes.join(", ")}. Remove the word, or add the axis.`;
    report(
      "error",
      word.column,
      `${spell(word)} needs an axis ${name}, which this project does not have. ${remedy}`,
    );
  }
}

function checkTaker(command: BlockCommand, report: Report): void {
  if (!command.taker) return;
  const { word, code } = command.taker;
  const takes = code.takes ?? "";
  const taken = command.letters & bitsOf(takes);
  const fail = (problem: string): void => report("error", word.column, `${spell(word)} ${problem}.`);
  if (code.deed === "preset-all" && command.has("S"))
    fail(`S is refused: Spindle speed limit. ${NO_ENCODER}`);
  else if (code.needsWord && !taken) fail(`has nothing to work on. Add one of ${[...takes].join(", ")}`);
  else if (code.deed === "dwell" && taken & (taken - 1)) fail("has two times. Keep one");
  else if (code.deed === "rotate" && !command.has("R")) fail("has no angle. Add R, in degrees");
  else if (code.deed === "scale" && command.has("P") === ((taken & CENTRE_BITS) !== 0))
    fail("needs one kind of factor. Give P for all axes, or I, J and K for each");
}

function checkMove(command: BlockCommand, rules: DialectRules, report: Report): void {
  if (!(command.letters & ARC_BITS)) return;
  const motion = command.inGroup("motion")?.code.sets?.motion;
  if (motion === "rapid" || motion === "line") {
    report("error", command.first(ARC_BITS).column, unusedArcWord(command));
  } else if (command.has("R") && command.letters & CENTRE_BITS) {
    const centre = command.first(CENTRE_BITS);
    const both = `The arc has both ${spell(command.word("R"))} and ${spell(centre)}.`;
    if (rules.lenientRadius) report("warning", centre.column, `${both} R counts, as on a ${rules.name}.`);
    else report("error", centre.column, `${both} Give the radius or the centre.`);
  }
}

function checkTransition(command: BlockCommand, report: Report): void {
  if (!command.taker && command.has("F") && command.letters & (AXIS_BITS | ARC_BITS)) return;
  const word = command.codes.find(({ code }) => code.deed === "feed-transition")?.word ?? command.word("E");
  report(
    "error",
    word.column,
    `${spell(word)} changes the feed along a move. Give its block a move and an F.`,
  );
}
