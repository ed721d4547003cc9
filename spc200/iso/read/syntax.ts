// How each dialect is spelled: its comments, marks, keywords, functions and operators.
import type { FunctionName, OperatorName } from "../flow/arithmetic.ts";
import type { Dialect } from "../settings.ts";

export interface Operator {
  readonly spelling: string;
  readonly name: OperatorName;
  /** The higher binds more tightly. */
  readonly rank: number;
}

export type Keyword = "IF" | "GOTO" | "WHILE" | "END";

export interface Syntax {
  readonly semicolon: "comment" | "ends-block";
  /** Inside `[ ]`. Elsewhere they hold a comment. */
  readonly parentheses: "comment" | "group";
  /** What may stand before a block: Proteo's colon, the tape mark, and Fanuc's block delete. */
  readonly marks: string;
  readonly keywords: readonly Keyword[];
  /** `WHILE … DO1` and `END1`. */
  readonly numbersLoops: boolean;
  /** `WH` for WHILE, and `RO` for ROUND. */
  readonly shortensNames: boolean;
  /** `#0`, and a variable that was never set, are vacant. */
  readonly hasVacancy: boolean;
  /** An `O` number may begin the program. */
  readonly hasHeading: boolean;
  /** Further `O` numbers, M98 and M99. */
  readonly hasSubprograms: boolean;
  readonly jumpsByG4: boolean;
  /** `$88` for X. */
  readonly hasLetterCodes: boolean;
  /** `ATAN[y]/[x]` is one function of two sides. */
  readonly hasTwoSidedAtan: boolean;
  readonly functions: readonly FunctionName[];
  /** Besides the plus sign. */
  readonly prefixes: readonly (readonly [string, FunctionName])[];
  /** The longest spelling first. */
  readonly operators: readonly Operator[];
}

/** A prefix binds more tightly than any operator but the power: -2^2 is -4. */
export const PREFIX_RANK = 20;
export const POWER_RANK = 21;
export const SHORTEST_NAME = 2;

type Spellings = Readonly<Record<string, OperatorName>>;

/** From the loosest to the tightest. */
function ranked(...levels: Spellings[]): Operator[] {
  return levels
    .flatMap((level, index) =>
      Object.entries(level).map(([spelling, name]) => {
        return { spelling, name, rank: name === "^" ? POWER_RANK : index + 1 };
      }),
    )
    .sort((a, b) => b.spelling.length - a.spelling.length);
}

const SYMBOLS = { EQ: "==", NE: "!=", LT: "<", LE: "<=", GT: ">", GE: ">=" } as const;

function comparisons(kind: "" | "rounded"): Spellings {
  const names = Object.keys(SYMBOLS) as (keyof typeof SYMBOLS)[];
  return Object.fromEntries(
    names.flatMap((name) => [name, SYMBOLS[name]].map((spelling) => [spelling, `${kind}${name}` as const])),
  );
}

const SUMS: Spellings = { "+": "+", "-": "-" };
const PRODUCTS: Spellings = { "*": "*", "/": "/" };
const COMMON_FUNCTIONS = ["SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "SQRT", "ABS"] as const;
const MACRO_FUNCTIONS = [...COMMON_FUNCTIONS, "EXP", "LN", "ROUND", "FIX", "FUP"] as const;

const PLAIN = {
  semicolon: "comment",
  parentheses: "comment",
  marks: "",
  keywords: ["IF", "GOTO", "WHILE", "END"],
  numbersLoops: false,
  shortensNames: false,
  hasVacancy: false,
  hasHeading: false,
  hasSubprograms: false,
  jumpsByG4: false,
  hasLetterCodes: false,
  hasTwoSidedAtan: false,
  prefixes: [["-", "NEG"]],
} as const;

export const SYNTAXES: Readonly<Record<Dialect, Syntax>> = {
  proteo: {
    ...PLAIN,
    marks: ":",
    jumpsByG4: true,
    functions: [...MACRO_FUNCTIONS, "SINH", "COSH", "TANH", "ASINH", "ACOSH", "ATANH", "LOG", "NEG"],
    operators: ranked(comparisons(""), SUMS, PRODUCTS),
  },
  fanuc: {
    ...PLAIN,
    semicolon: "ends-block",
    marks: "%/",
    numbersLoops: true,
    shortensNames: true,
    hasVacancy: true,
    hasHeading: true,
    hasSubprograms: true,
    hasTwoSidedAtan: true,
    functions: MACRO_FUNCTIONS,
    operators: ranked(
      comparisons(""),
      { ...SUMS, OR: "OR", XOR: "XOR", XO: "XOR" },
      { ...PRODUCTS, AND: "AND", AN: "AND", MOD: "MOD" },
    ),
  },
  centroid: {
    ...PLAIN,
    parentheses: "group",
    marks: "%",
    hasHeading: true,
    keywords: ["IF", "GOTO"],
    hasLetterCodes: true,
    functions: COMMON_FUNCTIONS,
    prefixes: [...PLAIN.prefixes, ["!", "not"], ["NOT", "not"], ["~", "complement"]],
    operators: ranked(
      { "||": "||" },
      { "&&": "&&" },
      { OR: "OR" },
      { XOR: "XOR" },
      { AND: "AND" },
      comparisons("rounded"),
      SUMS,
      { ...PRODUCTS, MOD: "MOD", "%": "MOD" },
      { "^": "^" },
    ),
  },
};
