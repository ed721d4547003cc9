// The time of a G4, and whether it was probably written in another control's unit.
import { shown } from "../flow/unplaced-error.ts";
import type { IsoSettings } from "../settings.ts";
import { type BlockCommand, bitsOf, type Report, type StaticWord, spell } from "./command.ts";
import { type DialectRules, hasMicronIntegers } from "./tables/dialect-rules.ts";

/** Less is what a few seconds become when they are read as ms. */
const SHORT_MS = 10;
/** With a decimal point, less than this many ms is surely meant in seconds. */
const SURELY_SECONDS_BELOW = 100;
/** What a tenth of a second becomes when its ms are read as seconds. */
const LONG_MS = 100_000;
/** A computed time cannot show by a decimal point that it is meant, so it gets more room. */
const LONG_COMPUTED_MS = 1_000_000;
const FOREIGN_TIME_BITS = bitsOf("FS");

/** The block's word that gives the time, and what 1 is worth in it. */
export function dwellWord(
  command: BlockCommand,
  rules: DialectRules,
  settings: IsoSettings,
): { word: StaticWord; unitMs: number } | undefined {
  const letter = Object.keys(rules.dwellMs).find((each) => command.has(each));
  if (!letter) return undefined;
  const word = command.word(letter);
  // Only an axis's letter can count increments.
  const countsIncrements = letter === "X" && word.isInteger && hasMicronIntegers(rules, settings);
  return { word, unitMs: countsIncrements ? 1 : rules.dwellMs[letter] };
}

export function checkDwell(
  command: BlockCommand,
  rules: DialectRules,
  settings: IsoSettings,
  report: Report,
): void {
  const time = dwellWord(command, rules, settings);
  if (!time) {
    checkForeignTime(command, report);
    return;
  }
  const { word, unitMs } = time;
  const { value } = word;
  if (value === undefined || value <= 0) return;
  const durationMs = value * unitMs;
  const waits = `G4 ${spell(word)} waits ${shownTime(durationMs)}`;
  const inSeconds = (seconds: number): string => {
    const letter = unitMs === 1000 ? word.letter : "X";
    return `G4 ${letter}${shown(seconds)}${Number.isInteger(seconds) ? ".0" : ""}`;
  };
  const ifMeant = `for ${shownTime(durationMs)}, write ${inSeconds(durationMs / 1000)}`;
  if (unitMs < 1000 && (word.hasPoint || (unitMs === 1 && durationMs < SHORT_MS))) {
    const isSure = word.hasPoint && unitMs === 1 && value < SURELY_SECONDS_BELOW;
    const unit = `${word.letter} counts whole ${unitMs === 1 ? "ms" : "tenths of a second"} here`;
    const counted = `G4 ${spell({ ...word, value: (value * 1000) / unitMs })}`;
    const problem = `${waits}: ${unit}${word.hasPoint ? ", with no decimal point" : ""}.`;
    const remedy = `For ${shown(value)} s, write ${inSeconds(value)} or ${counted}; ${ifMeant}.`;
    report(isSure ? "error" : "warning", word.column, `${problem} ${remedy}`);
  } else if (unitMs > 1 && !word.hasPoint && durationMs >= (word.isInteger ? LONG_MS : LONG_COMPUTED_MS)) {
    const remedy = `For ${shown(value)} ms, write ${inSeconds(value / 1000)}; ${ifMeant}.`;
    report("warning", word.column, `${waits}: ${word.letter} does not count ms here. ${remedy}`);
  }
}

/** Other controls give the seconds with F or S, which any block may have here. */
function checkForeignTime(command: BlockCommand, report: Report): void {
  if (command.taker?.code.needsWord || !(command.letters & FOREIGN_TIME_BITS)) return;
  const word = command.first(FOREIGN_TIME_BITS);
  const problem = `G4 ${spell(word)} does not wait: ${word.letter} is the ${word.letter === "F" ? "feed" : "speed"} here.`;
  const remedy = `Give the time with X in s or P in ms, or move ${word.letter} to another block.`;
  report("warning", word.column, `${problem} ${remedy}`);
}

function shownTime(ms: number): string {
  if (ms < 1000) return `${shown(ms)} ms`;
  return ms < 120_000 ? `${shown(ms / 1000)} s` : `${Math.round(ms / 60_000)} minutes`;
}
