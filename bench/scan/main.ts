// The scan's timing and memory. With no part and without --write it makes one run, as the options say.
import { Command, Option } from "commander";
import { MODES } from "../../spc200/names.ts";
import { Report, wholeNumber } from "../report.ts";
import { runScan, type ScanRun, type Setup } from "./run.ts";
import { scanTable, siteTable } from "./table.ts";

const LONG_S = 1800;
/** Each part's columns, and how they depart from the options. */
const PARTS: Record<string, Record<string, Partial<Setup>>> = {
  loads: {
    "Start/Stop": { mode: "start-stop", drive: "simulated" },
    SPI: { mode: "start-stop", drive: "spi" },
    "Record Select": { mode: "record-select", drive: "simulated" },
  },
  long: { Measured: { seconds: LONG_S } },
};

const report = new Report<Setup>(
  new Command("bench:scan")
    .option("--seconds <count>", `of each run; the part "long" takes ${LONG_S}`, wholeNumber, 60)
    .option("--panels <count>", "that are open meanwhile", wholeNumber, 5)
    .addOption(new Option("--mode <mode>").choices(MODES).default("start-stop"))
    .addOption(new Option("--drive <kind>").choices(["simulated", "spi"]).default("simulated"))
    .option("--profile", "name the functions that allocate"),
  { page: "timing.md", parts: Object.keys(PARTS), method: { seconds: 90 } },
);

async function measure(name: string, columns: Record<string, Partial<Setup>>): Promise<void> {
  const runs: Record<string, ScanRun> = {};
  for (const [label, changes] of Object.entries(columns))
    runs[label] = await runScan({ ...report.options, ...changes });
  report.timedTable(name, scanTable(runs));
  if (!report.options.profile) return;
  for (const [label, run] of Object.entries(runs)) report.timedTable(`${label}: allocations`, siteTable(run));
}

if (report.parts.length === 0 && !report.writes) await measure("scan", { Measured: {} });
else
  for (const [name, columns] of Object.entries(PARTS))
    if (report.wants(name)) await measure(`scan ${name}`, columns);
