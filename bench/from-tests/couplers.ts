// The reference cabinet on the models of two couplers, from the long form of its test. On the real clock.
import { Command } from "commander";
import { Report } from "../report.ts";
import { judged } from "../table.ts";
import { passedCell, printedBy, runTests } from "./run-tests.ts";

const MODELS = { EK9000: "EK9000", "750-362": "WAGO 750-362" };
const IN_MOVE = /cable pulled on the way/;
const AT_REST = /(cable pulled|restarted|killed|stop hook)$/;

/** Each is the worst of the figures of that key, in the trials that match. */
const FIGURES: readonly (readonly [name: string, trials: RegExp, key: string, digits: number])[] = [
  ["Mean cycle, ms", /orders/, "cycleMs", 1],
  ["Longest cycle, ms", /orders/, "longestMs", 1],
  ["Requests in a cycle", /orders/, "requestsACycle", 2],
  ["Cable pulled in a rapid move: the valve is shut after, ms", IN_MOVE, "closedAfterMs", 0],
  ["The piston then runs on for, mm", IN_MOVE, "ranOnMm", 0],
  ["Loss at rest: the piston moves by, mm", AT_REST, "kickMm", 2],
  ["The valves get 0 V at rest, with a K1 that takes 15 ms: the piston moves by, mm", /slow K1/, "kickMm", 0],
  [
    "Movement when the link or the controller returns, and through the acknowledgement, mm",
    /./,
    "movedMm",
    2,
  ],
  ["Hardest impact on an end stop, mm/s", /./, "impactMmS", 0],
];

const report = new Report(new Command("bench:couplers"), { page: "links.md" });
const tests = await runTests("test/couplers/cabinet", { COUPLER_TRIALS: "6" });
const columns = Object.keys(MODELS).map((model) => tests.filter(({ name }) => name.startsWith(model)));
const rows = FIGURES.map(([name, trials, key, digits]) => [
  name,
  ...columns.map((own) => {
    const values = printedBy(own, trials).flatMap((figures) => (key in figures ? [figures[key]] : []));
    // A valve that was never seen to shut prints null.
    const isKnown = values.length > 0 && values.every(Number.isFinite);
    return judged(isKnown ? Math.max(...values).toFixed(digits) : "not measured", isKnown);
  }),
]);
report.timedTable("couplers", {
  header: ["Figure", ...Object.values(MODELS)],
  rows: [...rows, ["Tests passed (target: all)", ...columns.map(passedCell)]],
});
