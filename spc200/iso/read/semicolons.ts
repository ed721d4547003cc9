// A ";" ends a Fanuc block, and elsewhere begins a comment. This tells the two apart, and says what it did.
import type { Scanner } from "./scanner.ts";

/** The start of a line; or its number and comments, and then a blank. */
const BEFORE_SWITCHED_OFF = /^(?: *(?:\/\d?|N *\d+|\([^)]*\)))*(?:^| ) *;/;
/** How a word or a statement begins, as opposed to prose. */
const BLOCK_START =
  /(?:[/; ]|\([^)]*\))*(?:[A-Z] *[-+]? *(?:\.?\d|[#[])|#[\d[]|(?:IF|WH[A-Z]*) *\[|(?:GO|EN)[A-Z]* *\d)/y;

export const AFTER_SEMICOLON = 'In Fanuc programs ";" ends a block, and a comment goes in ( ).';

/** From the end of a block to the start of the line's next. False if it has none. */
export function passBlockEnd(scanner: Scanner, isFirst: boolean): boolean {
  const { code, at } = scanner;
  if (scanner.syntax.semicolon !== "ends-block" || at >= code.length) return false;
  const switchedOff = isFirst && BEFORE_SWITCHED_OFF.exec(code);
  if (switchedOff) {
    scanner.at = switchedOff[0].length;
    const remedy = 'Remove the ";" to run it, or put it in ( ) to leave it out without this warning.';
    if (scanner.match(BLOCK_START)) scanner.warn(at, `The block after this ";" does not run. ${remedy}`);
    return false;
  }
  scanner.at++;
  return true;
}

export function warnOfSecondBlock(scanner: Scanner, semicolonAt: number): void {
  const remedy = "Give it a line of its own, or put it in ( ) to leave it out.";
  scanner.warn(semicolonAt, `The block after this ";" runs: within a line, ";" only ends a block. ${remedy}`);
}
