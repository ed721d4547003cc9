// How much faster than real time a Simulation runs, with one ordinary axis that is ordered about without a pause.
import { Host, loadProject, Simulation } from "../controller/index.ts";
import { judge, printMachine } from "./figures.ts";
import { benchProject, DEFAULT_AXIS } from "./projects.ts";

const SIMULATED_MS = 600_000;

const X = { ...DEFAULT_AXIS, drive: { type: "simulated", conditions: "ordinary" } };
const project = await loadProject(benchProject(["G00 X50\nG01 X450 FX50\nG02 X200 FX0"], { axes: { X } }));
const startMs = performance.now();
const sim = new Simulation(project);
sim.set("ENABLE", true);
sim.set("STOP", true);
sim.advance(500);
sim.identify("X");
const host = new Host();
let orders = 0;
while (sim.timeMs < SIMULATED_MS) {
  const order = host.order("A", orders++ % 3);
  while (!order.result) {
    sim.setInputWord(0, host.cycle(sim.timeMs, sim.outputWord(0)));
    sim.advance(1);
  }
  if (!order.result.done) throw new Error(order.result.message);
}
const factor = sim.timeMs / (performance.now() - startMs);

printMachine();
judge(
  `${orders} orders in ${SIMULATED_MS / 1000} simulated s: ${factor.toFixed(0)} × real time`,
  "200 ×",
  factor >= 200,
);
