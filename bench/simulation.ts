// How much faster than real time a Simulation runs, with one identified, ordinary axis that is ordered about without a pause.

import { Command } from "commander";
import { Host, loadProject, Simulation } from "../controller/index.ts";
import { benchProject, DEFAULT_AXIS } from "./projects.ts";
import { Report } from "./report.ts";
import { count, figureTable, judged } from "./table.ts";

const SIMULATED_MS = 600_000;
const LEAST_SPEED = 200;

const report = new Report(new Command("bench:simulation"), { page: "timing.md" });

const X = { ...DEFAULT_AXIS, drive: { type: "simulated", conditions: "ordinary" } };
const project = await loadProject(benchProject(["G00 X50\nG01 X450 FX50\nG02 X200 FX0"], { axes: { X } }));

/** `inputsAt` gives each millisecond's input word. */
function timesRealTime(inputsAt: (sim: Simulation, ms: number) => number): number {
  const sim = new Simulation(project);
  sim.set("ENABLE", true);
  sim.set("STOP", true);
  sim.advance(500);
  sim.identify("X");
  const startMs = performance.now();
  for (let ms = 0; ms < SIMULATED_MS; ms++) {
    sim.setInputWord(0, inputsAt(sim, ms));
    sim.advance(1);
  }
  return SIMULATED_MS / (performance.now() - startMs);
}

const [inputs, outputs] = [new Uint16Array(SIMULATED_MS), new Uint16Array(SIMULATED_MS)];
const host = new Host();
let orders = 0;
let order = host.order("A", 0);
const withHost = timesRealTime((sim, ms) => {
  if (order.result?.done === false) throw new Error(order.result.message);
  if (order.result) order = host.order("A", ++orders % 3);
  outputs[ms] = sim.outputWord(0);
  inputs[ms] = host.cycle(sim.timeMs, outputs[ms]);
  return inputs[ms];
});
const alone = timesRealTime((sim, ms) => {
  if (sim.outputWord(0) !== outputs[ms]) throw new Error("The replay has left the recorded run");
  return inputs[ms];
});

report.timedTable(
  "simulation",
  figureTable([
    ["Orders", `${count(orders)} in ${SIMULATED_MS / 1000} simulated seconds`],
    ["Speed with a `Host`", `${count(withHost)} × real time`],
    [
      "Speed of the `Simulation` alone",
      judged(`${count(alone)} × real time`, alone >= LEAST_SPEED),
      `≥ ${LEAST_SPEED} ×`,
    ],
  ]),
);
