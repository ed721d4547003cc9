// Reduces the many spellings of a line to one, leaving every character in its column.

const COMMENT = /;.*|\([^)]*\)?/gs;
const BLANK = /[\s\u200b]/g;
/** The hyphens, dashes and minus sign of typeset text. */
const DASH = /[\u2010-\u2015\u2212]/g;

export interface PlainCode {
  /** Upper case, with spaces in place of comments. */
  readonly code: string;
  /** Each closed ( ) comment, from its first index to one past its last. */
  readonly comments: readonly (readonly [number, number])[];
  /** The index of a "(" that is never closed. */
  readonly unclosedAt?: number;
}

export function plainCode(line: string): PlainCode {
  let unclosedAt: number | undefined;
  const comments: [number, number][] = [];
  const code = line.replace(COMMENT, (comment: string, at: number) => {
    if (comment.startsWith("(")) {
      if (comment.endsWith(")")) comments.push([at, at + comment.length]);
      else unclosedAt = at;
    }
    return " ".repeat(comment.length);
  });
  return { code: plainCharacters(code).trimEnd(), comments, unclosedAt };
}

/** Upper case, with one kind of space and one kind of minus. */
export function plainCharacters(text: string): string {
  const plain = text.replace(BLANK, " ").replace(DASH, "-");
  // ASCII only: other letters can change length, as ß does, and would shift the columns.
  return plain.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}
