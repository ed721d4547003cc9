// Measures the motion figures in simulation, prints them beside their targets, and can write them to the docs.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { Argument, Command, Option } from "commander";
import { printMachine } from "../figures.ts";
import { toMarkdown } from "../table.ts";
import { Workers } from "./jobs.ts";
import { type Findings, SECTIONS } from "./report/sections.ts";

const PAGES = ["validation/motion.md", "internals/regulator.md"].map(
  (name) => new URL(`../../../docs/${name}`, import.meta.url),
);
const PLOTS = new URL("plots/", PAGES[0]);

function write({ tables, plots = {} }: Findings): void {
  for (const [name, table] of Object.entries(tables)) {
    const [opening, closing] = [`<!-- measured: ${name} -->`, `<!-- end of ${name} -->`];
    const file = PAGES.find((page) => readFileSync(page, "utf8").includes(opening)) ?? PAGES[0];
    const page = readFileSync(file, "utf8");
    const [from, to] = [page.indexOf(opening), page.indexOf(closing)];
    if (from < 0 || to < from)
      throw new Error(`docs/validation/motion.md needs the lines ${opening} and ${closing}`);
    writeFileSync(file, `${page.slice(0, from)}${opening}\n\n${toMarkdown(table)}\n\n${page.slice(to)}`);
  }
  mkdirSync(PLOTS, { recursive: true });
  for (const [name, draw] of Object.entries(plots)) writeFileSync(new URL(`${name}.svg`, PLOTS), draw());
}

const command = new Command("bench:motion")
  .addArgument(new Argument("[sections...]", "default: all").choices(Object.keys(SECTIONS)))
  .option("--quick", "fewer moves and plants")
  .option("--no-pid", "leave out the PID baseline")
  .option("--ideal", "take each plant's measurements from its truth, to judge the regulator alone")
  .option("--validation", "run the matrices on a second set of plants")
  .option("--held-out", "run them on the plants that are kept for the final figures")
  .addOption(
    new Option("--write", "rewrite the tables and plots in docs/")
      .conflicts(["quick", "pid", "ideal", "validation"])
      .implies({ heldOut: true }),
  )
  .parse();
const flags = command.opts<{
  quick?: boolean;
  pid: boolean;
  ideal?: boolean;
  validation?: boolean;
  heldOut?: boolean;
  write?: boolean;
}>();

printMachine();
const workers = new Workers();
try {
  for (const [name, section] of Object.entries(SECTIONS)) {
    if (command.args.length > 0 && !command.args.includes(name)) continue;
    const findings = await section({
      workers,
      sets: [flags.heldOut ? "held-out" : flags.validation ? "validation" : "tuning"],
      ideal: flags.ideal === true,
      quick: flags.quick === true,
      baseline: flags.pid,
    });
    for (const [title, table] of Object.entries(findings.tables))
      console.log(`\n${title}\n${toMarkdown(table)}`);
    if (flags.write) write(findings);
  }
} finally {
  await workers.close();
}
console.log(`\nAll simulated, in ${(performance.now() / 1000).toFixed(0)} s.`);
