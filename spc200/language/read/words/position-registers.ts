// Reads what follows an "@": the number of a position register, or its name in the position list.
import { POSITION_REGISTER_COUNT } from "../../../memory.ts";
import type { AxisName } from "../../../names.ts";
import { nearest } from "../../../text/nearest.ts";
import { quote } from "../findings.ts";
import type { Cursor } from "./cursor.ts";
import { type Range, REFUSED, readWhole } from "./numbers.ts";

const REGISTER: Range = { what: "a position register", min: 0, max: POSITION_REGISTER_COUNT - 1 };
const NAME = /^[A-Z_][A-Z0-9_]*/;
const NEXT_WORD = /^(?:(?:F *)?[XYZU] *[-+@.,\d]|G *\d)/;

interface NamedPosition {
  readonly axis: AxisName;
  readonly register: number;
  readonly name: string;
  /** In upper case, like the code. */
  readonly key: string;
}

/** The register in `X@3` or `X@PICK`. */
export function readRegisterOfAxis(cursor: Cursor, axis: AxisName): number {
  const word = NAME.exec(cursor.rest)?.[0];
  if (word === undefined) return readWhole(cursor, REGISTER);
  const at = cursor.at;
  const name = nameAtStart(cursor, word, axis);
  cursor.advance(name.length);
  const register = lookUp(cursor, at, name, axis);
  // What is left may be the value of an axis whose letter the unknown name swallowed.
  if (Number.isNaN(register)) cursor.take(/^[-+@.,\d][-+@.,\w]*/);
  return register;
}

/** The register in `G28 @10 …` or `M38 @PICK …`. A name has a number only once the axes are known. */
export function readSharedRegister(cursor: Cursor): (axes: readonly AxisName[]) => number {
  if (!cursor.take(/^@/)) cursor.expected("the position register to write, such as @10");
  const at = cursor.at;
  const name = cursor.take(NAME);
  if (name === undefined) {
    const register = readWhole(cursor, REGISTER);
    return () => register;
  }
  if (!cursor.sees(/^[XYZU]/)) cursor.expected(`a space and an axis after the name ${quote(name)}`);
  return (axes) => lookUpShared(cursor, at, name, axes);
}

/** With no spaces a name runs into the next word, as in `X@PICKFX50`. Only the known names tell where. */
function nameAtStart(cursor: Cursor, word: string, axis: AxisName): string {
  const named = namedPositions(cursor);
  const isWholeName = named.some(({ key }) => key === word);
  if (isWholeName && !/^[-+@.,]/.test(cursor.rest.slice(word.length))) return word;
  const start = named.find(
    ({ key, axis: owner }) =>
      owner === axis && word.startsWith(key) && key !== word && NEXT_WORD.test(cursor.rest.slice(key.length)),
  );
  if (!start) return word;
  // Beside ROW and ROWY1, "ROWY2" is as likely a wrong name as ROW and Y2.
  const rival = named.find(({ key }) => key.startsWith(word.slice(0, start.key.length + 1)));
  if (!rival) return start.key;
  const names = `${quote(start.name)} or ${quote(rival.name)}`;
  cursor.abandon(cursor.at, `${cursor.quoteWord()} could mean ${names}; put a space after the name`);
}

function lookUpShared(cursor: Cursor, at: number, name: string, axes: readonly AxisName[]): number {
  const registers = new Set<number>();
  for (const axis of axes) {
    const register = lookUp(cursor, at, name, axis);
    if (Number.isNaN(register)) return REFUSED;
    registers.add(register);
  }
  if (registers.size > 1)
    cursor.error(at, `${quote(name)} is not the same register on these axes; give each axis its own record`);
  return [...registers][0];
}

function lookUp(cursor: Cursor, at: number, name: string, axis: AxisName): number {
  const named = namedPositions(cursor);
  const found = named.find((position) => position.key === name && position.axis === axis);
  if (found) return found.register;
  // An axis that is not configured has been reported already.
  if (cursor.context.axes[axis]) {
    const written = quote(cursor.line.text.slice(at, at + name.length));
    cursor.error(at, `axis ${axis} has no position named ${written}; ${adviceOn(name, axis, named)}`);
  }
  return REFUSED;
}

function adviceOn(name: string, axis: AxisName, named: readonly NamedPosition[]): string {
  const elsewhere = named.find(({ key }) => key === name);
  if (elsewhere) return `that name belongs to axis ${elsewhere.axis}`;
  const ownNames = named.filter((position) => position.axis === axis).map((position) => position.name);
  const meant = nearest(name, ownNames);
  return meant ? `did you mean ${quote(meant)}?` : "add it to the project's positions, or use @0 to @99";
}

function namedPositions(cursor: Cursor): NamedPosition[] {
  return cursor.context.positions.flatMap(({ axis, register, name }) =>
    name ? [{ axis, register, name, key: name.toUpperCase() }] : [],
  );
}
