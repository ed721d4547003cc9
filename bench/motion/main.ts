// Measures the motion figures in simulation, prints them beside their targets, and can write them to the docs.
import { Command } from "commander";
import { Report } from "../report.ts";
import { Workers } from "./jobs.ts";
import { SECTIONS } from "./report/sections.ts";

const report = new Report<{
  quick?: boolean;
  pid: boolean;
  ideal?: boolean;
  validation?: boolean;
  heldOut?: boolean;
}>(
  new Command("bench:motion")
    .option("--quick", "fewer moves and plants")
    .option("--no-pid", "leave out the PID baseline")
    .option("--ideal", "take each plant's measurements from its truth, to judge the regulator alone")
    .option("--validation", "run the matrices on a second set of plants")
    .option("--held-out", "run them on the plants that are kept for the final figures"),
  { page: "motion.md", parts: Object.keys(SECTIONS), method: { heldOut: true } },
);
const flags = report.options;

const workers = new Workers();
try {
  for (const [name, section] of Object.entries(SECTIONS)) {
    if (!report.wants(name)) continue;
    const {
      tables,
      timed,
      plots = {},
    } = await section({
      workers,
      sets: [flags.heldOut ? "held-out" : flags.validation ? "validation" : "tuning"],
      ideal: flags.ideal === true,
      quick: flags.quick === true,
      baseline: flags.pid,
    });
    for (const [title, table] of Object.entries(tables)) report[timed ? "timedTable" : "table"](title, table);
    for (const [title, draw] of Object.entries(plots)) report.plot(title, draw);
  }
} finally {
  await workers.close();
}
