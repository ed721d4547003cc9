// What a scan costs with two tasks that never wait. The axis is a stand-in that costs nothing.

import { Command } from "commander";
import { loadProject, Simulation } from "../controller/index.ts";
import { benchProject } from "./projects.ts";
import { Report } from "./report.ts";
import { figureTable, judged } from "./table.ts";

const SCANS = 1_000_000;
const MOST_SCAN_US = 20;
const PROGRAMS = {
  polling: "#TNI0.0 0\nM30",
  computing: "#LR0=0\nG28 @0 X0\n#AR0=1\nG29 @0 X0.1\n#SF1\n#TNF80 7\nL3\n#RF1\n#TR0=50 0\nE05 2",
};

const report = new Report(new Command("bench:tasks"), { page: "timing.md" });
const rows: string[][] = [];
for (const [name, program] of Object.entries(PROGRAMS)) {
  const other = program.replaceAll("R0", "R1").replaceAll("@0", "@1");
  const project = await loadProject(benchProject([program, other, "M38 @2 X\nM02"], { mode: "start-stop" }));
  const sim = new Simulation(project, { plants: { X: { advance() {}, sensorVolts: () => 5 } } });
  for (const input of ["ENABLE", "STOP", "START"]) {
    sim.set(input, true);
    sim.advance(200);
  }
  const startMs = performance.now();
  sim.advance(SCANS);
  const scanUs = ((performance.now() - startMs) * 1000) / SCANS;
  if (!sim.get("F88") || !sim.get("F89"))
    throw new Error(`The tasks were not running: ${sim.fault?.message}`);
  const measured = judged(`${scanUs.toFixed(2)} µs`, scanUs <= MOST_SCAN_US);
  rows.push([`A scan with two tasks ${name}`, measured, `≤ ${MOST_SCAN_US} µs`]);
}
report.timedTable("tasks", figureTable(rows));
