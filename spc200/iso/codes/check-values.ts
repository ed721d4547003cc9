// Judges a block's numbers, and whether the project file has what its words ask for.
import { REGISTER_LIMIT } from "../../memory.ts";
import type { IsoSettings } from "../settings.ts";
import { type BlockCommand, bitsOf, type CodeWord, type Report, type StaticWord, spell } from "./command.ts";
import type { DialectRules } from "./tables/dialect-rules.ts";

const LEAST_FEED = 0.001;
const LEAST_FACTOR = 0.001;
const GREATEST_FACTOR = 1000;
const JUDGED_BITS = bitsOf("DHSTE");

export const REGISTER_WORDS = [
  ["S", "sRegister"],
  ["T", "tRegister"],
] as const;

/** G51 counts thousandths where it has no decimal point. */
export function scaleFactor({ value = 1, isInteger }: StaticWord): number {
  return isInteger ? value / 1000 : value;
}

export function checkCodes(
  command: BlockCommand,
  rules: DialectRules,
  settings: IsoSettings,
  report: Report,
): void {
  for (const entry of command.codes) {
    const { word, number, code } = entry;
    if (code.switches) checkMapped(command, entry, settings, report);
    else if (word.letter === "M" && settings.outputs[number])
      report(
        "warning",
        word.column,
        `${spell(word)} has a meaning of its own, so its entry in iso.outputs is not used. Map another code.`,
      );
    if (code.deed?.endsWith("-reference") && !settings.referencePoint)
      report(
        "error",
        word.column,
        `${spell(word)} needs a reference point. Set iso.referencePoint in the project file.`,
      );
    const offset = code.sets?.workOffset ?? code.sets?.addedOffset;
    if (offset === undefined || settings.offsets[offset]) continue;
    if (offset !== rules.startModes.workOffset && offset !== rules.startModes.addedOffset)
      report(
        "warning",
        word.column,
        `${spell(word)} is not in iso.offsets, so it shifts nothing. Add it there.`,
      );
  }
}

function checkMapped(
  command: BlockCommand,
  { word, number, code }: CodeWord,
  { outputs }: IsoSettings,
  report: Report,
): void {
  const changes = outputs[number];
  if (changes) {
    const rival = command.codes.find(
      (other) =>
        other.code.switches &&
        other.word.column < word.column &&
        outputs[other.number]?.some(({ pin, level }) =>
          changes.some((own) => own.pin === pin && own.level !== level),
        ),
    );
    if (rival)
      complain(report, word, `undoes an output of ${spell(rival.word)}. Give each a block of its own`);
    return;
  }
  const problem = `${spell(word)} is mapped to no output`;
  // A preamble's M5 or M9 does no harm where nothing can have been switched on.
  if (code.undoes?.every((other) => !outputs[other]))
    report("warning", word.column, `${problem}, so it does nothing. Add it to iso.outputs, or remove it.`);
  else report("error", word.column, `${problem}. Add it to iso.outputs in the project file, or remove it.`);
}

/** A value that is not known yet is NaN, and passes every comparison here. */
export function checkValues(command: BlockCommand, settings: IsoSettings, report: Report): void {
  if (command.value("F") < LEAST_FEED && command.hasOwn("F"))
    complain(report, command.word("F"), `is no feed. Give at least ${LEAST_FEED} a minute`);
  if (command.taker) checkTaken(command, report);
  if (!(command.letters & JUDGED_BITS)) return;
  for (const letter of "DH") {
    const row = command.value(letter);
    if (row && !settings.tools[row])
      complain(
        report,
        command.word(letter),
        "names no row of the tool table. Add it to iso.tools in the project file",
      );
  }
  for (const [letter, key] of REGISTER_WORDS) {
    if (!command.hasOwn(letter)) continue;
    const word = command.word(letter);
    const value = command.value(letter);
    if (settings[key] === undefined)
      report(
        "warning",
        word.column,
        `${letter} goes nowhere. Name a register for it with iso.${key}, or remove it.`,
      );
    else if (value < 0 || value > REGISTER_LIMIT || value % 1 > 0)
      complain(report, word, `does not fit a register. Give a whole number from 0 to ${REGISTER_LIMIT}`);
  }
  const transition = command.value("E");
  if (transition && transition !== 1)
    complain(report, command.word("E"), "is not a switch. Write E1, or E0 for no transition");
}

function checkTaken(command: BlockCommand, report: Report): void {
  const { deed, takes = "" } = command.taker?.code ?? {};
  for (const letter of takes) {
    const value = command.value(letter);
    if (Number.isNaN(value)) continue;
    const word = command.word(letter);
    if (deed === "dwell" && value < 0) complain(report, word, "is a negative time. Give 0 or more");
    if (deed === "round" && value === 0)
      complain(report, word, "has no size. Give a radius, or a negative chamfer");
    if (deed === "scale-and-rotate" && letter !== "A") checkFactor(word, value, report);
    if (deed !== "scale" || !"PIJK".includes(letter)) continue;
    checkFactor(word, scaleFactor(word), report);
    if (word.isInteger && value !== 0 && Math.abs(value) < 100)
      report(
        "warning",
        word.column,
        `${spell(word)} counts thousandths, so it scales by ${scaleFactor(word)}. For ${value} times, write ${value}.0.`,
      );
  }
}

function checkFactor(word: StaticWord, factor: number, report: Report): void {
  if (Math.abs(factor) < LEAST_FACTOR || Math.abs(factor) > GREATEST_FACTOR)
    complain(
      report,
      word,
      `scales by ${factor}. Give ${LEAST_FACTOR} to ${GREATEST_FACTOR}, with either sign`,
    );
}

function complain(report: Report, word: StaticWord, problem: string): void {
  report("error", word.column, `${spell(word)} ${problem}.`);
}
