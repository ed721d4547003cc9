// Colours the words of a program. It only hints: the controller reads the text, and finds its errors.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { Tag } from "@lezer/highlight";

const KINDS = ["comment", "record", "code", "axis", "position", "register", "command"] as const;
/** The first pattern that matches gives the kind; null leaves its text plain. */
type Words = readonly (readonly [RegExp, (typeof KINDS)[number] | null])[];

const AXIS_WORD = /^(?:F *)?[XYZU] *[-+−–]? *[\d.,]*/i;

const SPC200_WORDS: Words = [
  [/^(?:;.*|\([^)]*\)?)/, "comment"],
  [/^N *\d+/i, "record"],
  [/^(?:[GME] *\d+|L *\d+|L(?= *R))/i, "code"],
  [AXIS_WORD, "axis"],
  [/^@ *(?:\d+|\w*)/, "position"],
  [/^# *(?:T *N|[TSRLA])/i, "command"],
  [/^(?:[RF] *\d+|[IQ] *\d+ *[.,] *\d+)/i, "register"],
];

const ISO_WORDS: Words = [
  // In Fanuc's dialect a block after a ";" runs, unless the ";" begins the line. What may run is never greyed.
  [
    /^;(?=(?:[/; ]|\([^)]*\))*(?:[A-Z] *[-+]? *[.\d#[]|#[\d[]|(?:IF|WH[A-Z]*) *\[|(?:GO|EN)[A-Z]* *\d))/i,
    null,
  ],
  [/^(?:;.*|\([^)]*\)?)/, "comment"],
  [/^(?:[NO] *\d+|%\d*)/i, "record"],
  [/^[GM] *\d+(?:\.\d)?/i, "code"],
  [/^# *\d*/, "register"],
  // Statements, functions and operators.
  [/^[A-Z]{2,}/i, "command"],
  [AXIS_WORD, "axis"],
];

const TAGS = Object.fromEntries(KINDS.map((kind) => [kind, Tag.define()]));
const CLASSES = syntaxHighlighting(
  HighlightStyle.define(KINDS.map((kind) => ({ tag: TAGS[kind], class: `word-${kind}` }))),
);

function languageOf(words: Words): Extension {
  const language = StreamLanguage.define({
    tokenTable: TAGS,
    token(stream) {
      if (stream.sol() && stream.match(/^\s*;.*/)) return "comment";
      // Inside [ ], Centroid's ( ) group.
      const isInBrackets = (): boolean => /\[[^\]]*$/.test(stream.string.slice(0, stream.pos));
      const word =
        stream.peek() === "(" && isInBrackets() ? undefined : words.find(([each]) => stream.match(each));
      if (!word) stream.next();
      return word?.[1] ?? null;
    },
  });
  return [language, CLASSES];
}

export const LANGUAGES = { spc200: languageOf(SPC200_WORDS), iso: languageOf(ISO_WORDS) };
