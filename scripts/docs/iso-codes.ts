// The table of every G and M code, made from the tables that the interpreter uses.
import type { Code } from "../../spc200/iso/codes/tables/code.ts";
import { DIALECT_RULES } from "../../spc200/iso/codes/tables/dialect-rules.ts";

const RULES = Object.values(DIALECT_RULES);

export function isoCodeTable(): string {
  return ["| Code | Dialect | Meaning |", "|---|---|---|", ...rowsOf("g"), ...rowsOf("m")].join("\n");
}

/** Codes that say the same in the same dialects share a row. */
function rowsOf(letter: "g" | "m"): string[] {
  const numbers = [...new Set(RULES.flatMap((rules) => [...rules[letter].keys()]))].sort((a, b) => a - b);
  const namesByCells = new Map<string, string[]>();
  for (const number of numbers) {
    const texts = RULES.map((rules) => describe(rules[letter].get(number)));
    for (const text of new Set(texts.filter(Boolean))) {
      const dialects = RULES.filter((_, index) => texts[index] === text).map(({ name }) => name);
      const cells = `${dialects.length === RULES.length ? "all" : dialects.join(", ")} | ${text}`;
      namesByCells.set(cells, [...(namesByCells.get(cells) ?? []), `${letter.toUpperCase()}${number}`]);
    }
  }
  return [...namesByCells].map(([cells, names]) => `| ${names.join(", ")} | ${cells} |`);
}

function describe(code: Code | undefined): string | undefined {
  return code?.refusal ? `**Refused.** ${code.meaning}. ${code.refusal}` : code?.meaning;
}
