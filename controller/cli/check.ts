// `spc200 check`
import { shifted } from "../../io/span.ts";
import type { Reach } from "../../spc200/iso/dry-run.ts";
import type { Dialect, IsoSettings } from "../../spc200/iso/settings.ts";
import type { Program } from "../../spc200/language/instruction.ts";
import { isoProgramOf } from "../../spc200/language/read/iso-source.ts";
import { TASK_NAMES } from "../../spc200/names.ts";
import { printable } from "../../spc200/text/printable.ts";
import { loadProject } from "../project/load-project.ts";
import type { Project, ProjectAxis } from "../project/project.ts";
import { loadAndWarn } from "./load-and-warn.ts";
import { type JsonOption, printJson } from "./output.ts";

type Summary = Pick<Program, "number" | "file"> &
  (
    | { records: number }
    | { dialect: Dialect; blocks: number; fanucIntegers?: IsoSettings["fanucIntegers"]; dryRun?: Reach }
  );

const INTEGERS = {
  mm: "A length with no decimal point is read in mm: X100 is 100 mm",
  um: "A length with no decimal point is read in µm: X100 is 0.1 mm",
};
const STOPS = {
  "live-value": "which needs a live value",
  "start-position": "which works only from certain starting positions",
  "step-limit": "in a long or endless loop",
};

export async function check(path: string, { json }: JsonOption): Promise<void> {
  const project = await (json ? loadProject : loadAndWarn)(path);
  const { file, mode, tasks, warnings } = project;
  const axes = Object.keys(project.axes);
  const programs = [...project.programs.values()].map((program) => summarise(program, project));
  if (json) {
    printJson({ ok: true, file, mode, axes, tasks, programs, diagnostics: warnings });
    return;
  }
  console.log(
    `${printable(file)} is OK${warnings.length > 0 ? `, with ${count(warnings.length, "warning")}` : ""}.`,
  );
  console.log(`  ${mode} mode, ${axes.length === 1 ? "axis" : "axes"} ${axes.join(" ")}`);
  for (const [name, axis] of Object.entries(project.axes))
    for (const line of describeZeros(axis)) console.log(`  axis ${name}: ${line}`);
  for (const program of programs) {
    const users = TASK_NAMES.filter((task) => tasks[task] === program.number).map((task) => `, task ${task}`);
    const size =
      "records" in program
        ? count(program.records, "record")
        : `${program.dialect}, ${count(program.blocks, "block")}`;
    console.log(`  program ${program.number}: ${printable(program.file)}, ${size}${users.join("")}`);
    if ("records" in program) continue;
    if (program.fanucIntegers) console.log(`    ${INTEGERS[program.fanucIntegers]} (iso.fanucIntegers).`);
    if (program.dryRun) console.log(`    ${describeReach(program.dryRun)}`);
  }
}

/** A value that was counted from the wrong zero may be valid, so only the user can tell. */
function describeZeros({ limitsMm, zeroMm, fittingOffsetMm, drive }: ProjectAxis): string[] {
  const lines: string[] = [];
  if (zeroMm !== 0)
    lines.push(
      `travels ${limitsMm.join(" to ")} mm from the project zero, ${shifted(limitsMm, zeroMm).join(" to ")} mm from the axis zero`,
    );
  if (fittingOffsetMm && drive.type !== "simulated")
    lines.push(
      `with the fitting offset, the end stops are at ${drive.sensorVolts.map((volts) => volts.toFixed(2)).join(" V and ")} V`,
    );
  return lines;
}

function summarise(program: Program, { iso, dryRuns }: Project): Summary {
  const { number, file, records } = program;
  const { dialect, blockLines } = isoProgramOf(program) ?? {};
  if (!dialect || !blockLines) return { number, file, records: records.length };
  const fanucIntegers = dialect === "fanuc" ? iso.fanucIntegers : undefined;
  return { number, file, dialect, blocks: blockLines.length, fanucIntegers, dryRun: dryRuns.get(number) };
}

function describeReach(reach: Reach): string {
  if (reach.until === "end") return "The dry run reached its end.";
  return `The dry run stopped at line ${reach.line}, ${STOPS[reach.until]}. The rest is checked as it runs.`;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
