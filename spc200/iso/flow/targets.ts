// Finds where a jump or a call leads, at load and in a run.
import type { IsoProgram, Section } from "../program.ts";
import { UnplacedError, wholeNumber } from "./unplaced-error.ts";

export const MAX_LABEL = 99_999_999;
/** More than the blocks of the largest file. */
const BLOCK_SPAN = 2 ** 24;
const MAX_REPEATS = 9999;
/** `M98 P31001` runs O1001 three times. */
const PACKED_SPAN = 10_000;

/** Sorts by N number, then by block. */
export function labelKey(label: number, block: number): number {
  return label * BLOCK_SPAN + block;
}

function firstAtOrAbove(sorted: Float64Array, key: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The one block of the section that has this N number. */
export function labelledBlock(program: IsoProgram, section: Section, value: number): number {
  const { labels, blockLines, sections } = program;
  const label = wholeNumber(value, "A jump's target", 0, MAX_LABEL);
  const at = firstAtOrAbove(labels, labelKey(label, section.firstBlock));
  const count = firstAtOrAbove(labels, labelKey(label, section.endBlock)) - at;
  if (count === 1) return labels[at] % BLOCK_SPAN;
  if (count === 0) {
    const where = sections.length > 1 ? ` in ${sectionName(section)}` : "";
    throw new UnplacedError(
      `There is no block N${label}${where}. Give the target that number, or correct the jump.`,
    );
  }
  const [first, second] = [at, at + 1].map((index) => blockLines[labels[index] % BLOCK_SPAN]);
  throw new UnplacedError(`N${label} stands on line ${first} and on line ${second}. Renumber one of them.`);
}

export function sectionName({ number }: Section): string {
  return number === undefined ? "the main program" : `O${number}`;
}

/** From the P and the L of an M98. */
export function calledSection(
  program: IsoProgram,
  p: number,
  l: number | undefined,
): { section: Section; repeats: number } {
  const written = wholeNumber(p, "The P of M98", 0, MAX_LABEL);
  const isPacked = l === undefined && written >= PACKED_SPAN && !program.sectionByNumber.has(written);
  const number = isPacked ? written % PACKED_SPAN : written;
  const index = program.sectionByNumber.get(number);
  if (index === undefined) {
    throw new UnplacedError(
      `There is no subprogram O${number}. Add it to this file, after the main program.`,
    );
  }
  if (index === 0)
    throw new UnplacedError(`O${number} is the main program. Call a subprogram, or repeat with M99.`);
  const repeats = isPacked ? Math.floor(written / PACKED_SPAN) : (l ?? 1);
  return { section: program.sections[index], repeats: wholeNumber(repeats, "The L of M98", 0, MAX_REPEATS) };
}
