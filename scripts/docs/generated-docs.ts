// The parts of the manual that are made from the code.
import { readdirSync, readFileSync } from "node:fs";
import { FAULT_KINDS, type FaultName, faultCode } from "../../spc200/faults/faults.ts";
import { commandSections } from "./command-reference.ts";
import { diagrams } from "./diagrams.ts";
import { isoCodeTable } from "./iso-codes.ts";
import { jsonSchemaText, settingTables } from "./project-reference.ts";

/** A page asks for one with `<!-- generated: NAME -->` … `<!-- end -->`. */
const SECTIONS: Record<string, () => string> = {
  settings: settingTables,
  faults: faultTable,
  isoCodes: isoCodeTable,
  commands: commandSections,
};

function faultTable(): string {
  const rows = Object.entries(FAULT_KINDS).map(([name, { stage, meaning, remedy }]) => {
    const code = faultCode(name as FaultName);
    return `| \`${code.slice(0, 5)}x${code.slice(6)}\` | ${name} | ${stage} | ${meaning}. | ${remedy} |`;
  });
  return ["| Code | Name | Stage | Meaning | Remedy |", "|---|---|---|---|---|", ...rows].join("\n");
}

/** What each file should hold, by its path from the repository's root. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const pages = readdirSync("docs", { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".md"))
    .map((file): [string, string] => [
      `docs/${file}`,
      readFileSync(`docs/${file}`, "utf8").replace(
        /(<!-- generated: (\w+) -->)[\s\S]*?(<!-- end -->)/g,
        (_, begin, name, end) => [begin, SECTIONS[name](), end].join("\n\n"),
      ),
    ]);
  const pictures = (await diagrams()).map(([name, text]): [string, string] => [
    `docs/diagrams/${name}.svg`,
    text,
  ]);
  return new Map([...pages, ...pictures, ["docs/spc200.schema.json", jsonSchemaText()]]);
}
