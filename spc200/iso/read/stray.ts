// Explains a character that has no place in a block.
import { quote } from "../../language/read/findings.ts";
import { whyUnfinished } from "../../language/read/text-checks.ts";
import { isDigit, LETTERS, type Scanner } from "./scanner.ts";

const CHECK_DIALECT = "Remove it, or check the program's dialect.";
const NEEDS_BRACKETS = "Put a calculation in brackets, as in X[#1 + 2].";

const REMEDIES: Readonly<Record<string, string>> = {
  "%": `It is the tape mark of Fanuc and Centroid programs, on a line of its own. ${CHECK_DIALECT}`,
  ":": `It may begin a Proteo block. ${CHECK_DIALECT}`,
  $: `It gives a letter by its code in Centroid programs. ${CHECK_DIALECT}`,
  "/": `Block delete is Fanuc's, at the start of a block. ${NEEDS_BRACKETS}`,
  ")": 'No comment is open: a comment ends at its first ")".',
  "]": "No bracket is open.",
  "[": "A value needs a letter before it.",
  ",": "Part words with spaces, and write decimals with a point.",
  "#": "An assignment needs a block of its own, and a value needs a letter before it.",
  "+": NEEDS_BRACKETS,
  "-": NEEDS_BRACKETS,
  "*": NEEDS_BRACKETS,
};

export function refuseStray(scanner: Scanner): never {
  scanner.refuseForeign();
  const character = scanner.code[scanner.at];
  if (scanner.syntax.hasLetterCodes && scanner.match(/\/ *[$A-Z]/y)) {
    const why = "which set or seek an axis's home. These axes measure absolutely, and have none";
    scanner.fail(`"/" names an axis for codes such as M26, ${why}. Remove the block.`);
  }
  if (isDigit(character) || character === ".") scanner.fail("This number has no letter. Add one, as in X10.");
  const remedy = REMEDIES[character] ?? "Remove it, or put it in a comment.";
  return scanner.fail(`${quote(character)} cannot stand here. ${remedy}`);
}

/** For a letter that is followed by another, where its value should be. */
export function refuseLetters(scanner: Scanner): never {
  scanner.refuseForeign();
  const slip = scanner.match(/[A-Z]O+(?![A-Z])[\d.O]*/y);
  if (slip) {
    const meant = quote(slip[0] + slip.slice(1).replaceAll("O", "0"));
    scanner.fail(`${quote(slip)} has the letter O for a zero. Did you mean ${meant}?`);
  }
  const name = scanner.match(LETTERS);
  if (/^(?:IF|THEN|ELSE|GOTO|WHILE|DO|END)/.test(name)) {
    const known = scanner.syntax.keywords.join(", ");
    scanner.fail(`${quote(name)} cannot stand here. In this dialect a block may begin with ${known}.`);
  }
  const cut = scanner.at + name.length === scanner.code.length ? whyUnfinished(scanner.line) : "";
  return scanner.fail(
    `${quote(name)} is not a word. Give each letter a value, and put a comment in ( ). ${cut}`.trimEnd(),
  );
}
