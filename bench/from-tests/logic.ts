// The counts of the proofs in test/proof/, from their long forms.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { Report } from "../report.ts";
import { count, figureTable, judged, listed, outOf, type Table } from "../table.ts";
import { passedCell, printedBy, runTests, type TestOutcome } from "./run-tests.ts";

const MUTANTS = fileURLToPath(new URL("../../scripts/mutants.js", import.meta.url));
const MODE_LABELS = { "record-select": "Record Select", "start-stop": "Start/Stop" };
const DIALECT = /^(fanuc|proteo|centroid)$/;

/** Each row adds up the tests' counts of these names. */
const SIGNAL_COUNTS = {
  "Record Select orders": ["orders"],
  "Of those, cut short": ["cuts"],
  "Impossible orders": ["impossible orders"],
  "Start/Stop steps": ["moves", "waits", "handshakes"],
  Resets: ["resets"],
  "Injected faults": ["injected faults"],
  Glitches: ["glitches"],
};
const PISTON_COUNTS = {
  Steps: ["steps", "called steps", "switches"],
  "Bad samples": ["bad samples"],
  "Stalls of the scan": ["scan stalls"],
  "Slow links": ["slow links"],
  "Lost hosts": ["lost hosts"],
  "Swaps of the hoses": ["hoses"],
};

function total(printed: readonly Record<string, number>[], ...names: string[]): number {
  const values = printed.flatMap((figures) => names.flatMap((name) => figures[name] ?? []));
  if (values.length === 0) throw new Error(`No test printed a count of ${names.join(" or ")}.`);
  return values.reduce((sum, value) => sum + value);
}

function named(tests: readonly TestOutcome[], name: RegExp): TestOutcome[] {
  return tests.filter((test) => name.test(test.name));
}

function composedRows(tests: readonly TestOutcome[], changes: string): string[][] {
  return Object.entries(MODE_LABELS).map(([mode, label]) => {
    const own = named(tests, new RegExp(`^${mode}: the rules hold`));
    const [walked, replayed] = [mode, `${mode} replayed`].map((words) =>
      printedBy(own, new RegExp(`^${words}$`)),
    );
    const counts = [total(walked, "states"), total(walked, "transitions"), total(replayed, "transitions")];
    return [`${label}, ${changes}`, ...counts.map(count), passedCell(own)];
  });
}

async function walk(): Promise<Table> {
  const short = await runTests("test/proof/walk", { WALK: "short" });
  const full = await runTests("test/proof/walk/composed", { WALK: "full" });
  const alone = named(short, /every node and transition is reached/);
  const [states, steps, nodes, written] = ["states", "transitions", "nodes", "written"].map((name) =>
    count(total(printedBy(alone), name)),
  );
  return {
    header: ["Walk", "States", "Steps", "Steps replayed", "Tests passed"],
    rows: [
      [
        `Each chart alone: ${nodes} nodes and ${written} transitions in all`,
        states,
        steps,
        "",
        passedCell(alone),
      ],
      ...composedRows(short, "one pin changing at a time"),
      ...composedRows(full, "with task B's pin and two pins at once"),
      [
        "Deliberate mistakes, which the walk must find",
        "",
        "",
        "",
        passedCell(named(short, /^the walk .*finds/)),
      ],
    ],
  };
}

async function property(file: string, rows: Record<string, string[]>): Promise<Table> {
  const tests = await runTests(`test/proof/properties/${file}.test`, { PROPERTY_RUNS: "64" });
  const printed = printedBy(tests);
  return figureTable([
    ["Tests passed", passedCell(tests), "All"],
    ["Simulated time", `${count(total(printed, "ms") / 1000)} s`],
    ...Object.entries(rows).map(([label, names]) => [label, count(total(printed, ...names))]),
  ]);
}

async function fuzz(): Promise<Table> {
  const tests = await runTests("test/proof/input-fuzz", { FUZZ_SCALE: "10" });
  const rows = tests.map((test) => {
    const seen = printedBy([test], DIALECT).at(0);
    return [test.name[0].toUpperCase() + test.name.slice(1), passedCell([test]), seen ? listed(seen) : ""];
  });
  return { header: ["Rule", "Tests passed", "What became of the programs"], rows };
}

function mutants(): Table {
  const { stdout } = spawnSync(process.execPath, [MUTANTS], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [, noticed, all] = (/(\d+) of (\d+) mutants/.exec(stdout) ?? []).map(Number);
  if (all === undefined) throw new Error(`The mutants did not run.\n${stdout}`);
  if (noticed < all) console.error(stdout);
  return figureTable([
    ["Mistakes that the tests noticed", judged(outOf(noticed, all), noticed === all), "All"],
  ]);
}

const PARTS: Record<string, () => Table | Promise<Table>> = {
  signals: () => property("properties", SIGNAL_COUNTS),
  pistons: () => property("pistons", PISTON_COUNTS),
  fuzz,
  walk,
  mutants,
};

const report = new Report(new Command("bench:logic"), { page: "logic.md", parts: Object.keys(PARTS) });
for (const [name, part] of Object.entries(PARTS)) if (report.wants(name)) report.table(name, await part());
