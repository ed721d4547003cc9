// Judges whether a program whose last block has no end code has lost its end. What is left of one is often a sound program.
import type { ProgramFindings, SourceLine } from "../../language/read/findings.ts";
import { LONG_PROGRAM } from "../../language/read/text-checks.ts";

/** Not after a ";", and not in an M code, with which some controls end a program. */
const ENDS_IN_A_NUMBER = /^[^;]*[^M\d.;][\d.]+$/i;
/** What is left of M30 would switch an output on. */
const ENDS_IN_M3 = /M3$/i;

export function warnIfCutShort(
  findings: ProgramFindings,
  last: SourceLine,
  isTapeOpen: boolean,
  blockCount: number,
): void {
  const isLong = blockCount >= LONG_PROGRAM;
  const endsInAWord =
    last.lacksLineEnd && (ENDS_IN_M3.test(last.text) || (isLong && ENDS_IN_A_NUMBER.test(last.text)));
  if (blockCount === 0 || !(isTapeOpen || endsInAWord)) return;
  const lacks = isTapeOpen ? 'no "%" to match its first' : "no line end";
  const problem = `The file seems cut short: it ends here with no M30, M02 or M99, and ${lacks}.`;
  findings.add("warning", last, last.text.length, `${problem} Copy it again, or end it with M30.`);
}
