// Reads the one command of a record, and explains whatever is not one.
import { nearest } from "../../text/nearest.ts";
import type { Instruction } from "../instruction.ts";
import { COMMANDS, UNSUPPORTED_COMMANDS } from "./commands.ts";
import { quote } from "./findings.ts";
import { MODAL_WORDS, readMove, startsMove } from "./move.ts";
import type { Cursor } from "./words/cursor.ts";

const NAMES = [...Object.keys(MODAL_WORDS), ...Object.keys(COMMANDS)].sort();
const RECORD_SELECT_NAMES = NAMES.filter((name) => name in MODAL_WORDS || COMMANDS[name].inRecordSelect);
/** G04 alone may run into its number. No other name has more than two digits. */
const COMMAND_NAME = /^(?:G *04|[GME] *\d{1,2}(?![\dOIL])|L(?= *(?:R *)?(?:[-+\d]|$))|#(?: *[A-Z]){2,3})/;

export function readInstruction(cursor: Cursor): Instruction {
  const instruction = startsMove(cursor) ? readMove(cursor) : readCommand(cursor);
  if (!cursor.atEnd) refuseLeftover(cursor, instruction);
  return instruction;
}

function readCommand(cursor: Cursor): Instruction {
  const at = cursor.at;
  const name = takeName(cursor);
  const { meaning, read, inRecordSelect } = COMMANDS[name];
  if (cursor.context.mode === "record-select" && !inRecordSelect) {
    const advice = `use Start/Stop mode, or only ${RECORD_SELECT_NAMES.join(", ")}`;
    cursor.abandon(at, `${name} (${meaning}) is not allowed in Record Select mode; ${advice}`);
  }
  return read(cursor);
}

/** Returns only names in the table. */
function takeName(cursor: Cursor): string {
  const written = COMMAND_NAME.exec(cursor.rest)?.[0] ?? "";
  const name = withTwoDigits(written.replaceAll(" ", ""));
  if (!Object.hasOwn(COMMANDS, name)) cursor.abandon(cursor.at, whyNoCommand(cursor, name));
  cursor.advance(written.length);
  return name;
}

/** "G1" and "G001" become "G01". */
function withTwoDigits(name: string): string {
  return /^[GME]\d+$/.test(name) ? name[0] + String(Number(name.slice(1))).padStart(2, "0") : name;
}

function whyNoCommand(cursor: Cursor, name: string): string {
  if (UNSUPPORTED_COMMANDS.includes(name))
    return `${name} exists on the real SPC200 but is not supported here, as its definition was not available; rewrite the program without it`;
  if (name === "#SI" || name === "#RI") return `inputs cannot be written; did you mean ${name.slice(0, 2)}Q?`;
  const glued = /^(E *05|E *5|G *4)(\d+)$/.exec(cursor.rest);
  if (glued) return `${quote(glued[0])} needs a space before its number: ${quote(`${glued[1]} ${glued[2]}`)}`;
  const word = /^(?:[GME] *[\dOIL]+|#?[A-Z]+)/.exec(cursor.rest)?.[0];
  if (word === undefined) return `${cursor.quoteWord()} is not a command; ${adviceOnStray(cursor.rest)}`;
  const written = quote(cursor.line.text.slice(cursor.at, cursor.at + word.length));
  return `${written} is not a command; ${adviceOnWord(word.replaceAll(" ", ""))}`;
}

function adviceOnWord(word: string): string {
  const lookalike = withTwoDigits(word[0] + word.slice(1).replaceAll("O", "0").replace(/[IL]/g, "1"));
  // Most numbers are one slip from several commands, so a list helps more than a guess.
  const isNumbered = /^[GME]\d+$/.test(word);
  const meant = [lookalike, `#${word}`].find((name) => NAMES.includes(name));
  const guess = meant ?? (isNumbered ? undefined : nearest(word, NAMES));
  if (guess) return `did you mean ${guess}?`;
  const family = NAMES.filter((name) => name[0] === word[0]);
  return isNumbered || word[0] === "#" ? `expected one of ${family.join(", ")}` : adviceOnStray(word);
}

function adviceOnStray(text: string): string {
  if (/^\d/.test(text)) return "a record number starts with N, and a position with its axis";
  if (text.startsWith(")")) return "comments in ( ) do not nest, and end with their line";
  return 'the axes are X, Y, Z and U, and a comment starts with ";"';
}

function refuseLeftover(cursor: Cursor, instruction: Instruction): never {
  const at = cursor.at;
  const word = cursor.quoteWord();
  if (cursor.sees(/^N *\d/)) cursor.abandon(at, `${word} starts another record; give it a line of its own`);
  if (startsMove(cursor) && !cursor.sees(/^G/))
    cursor.abandon(at, `${word} does not belong to this command; remove it, or give it a record of its own`);
  if (!startsMove(cursor)) {
    const isLikeCommand = cursor.sees(/^(?:[GME] *[\dO]|L *R? *\d|#)/);
    const place = instruction.kind === "move" ? "in a move" : "after this command";
    if (!isLikeCommand) cursor.abandon(at, `${word} is not expected ${place}; ${adviceOnStray(cursor.rest)}`);
    // A misspelt or unsupported command is better told as that.
    takeName(cursor);
  }
  cursor.abandon(at, `${word} is a second command; a record holds one, so give it a record of its own`);
}
