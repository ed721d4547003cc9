// How much faster than real time a Simulation runs, with one identified, ordinary axis that is ordered about without a pause.
import { Host, loadProject, Simulation } from "../controller/index.ts";
import { judge, printMachine } from "./figures.ts";
import { benchProject, DEFAULT_AXIS } from "./projects.ts";

const SIMULATED_MS = 600_000;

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

printMachine();
console.log(
  `${orders} orders in ${SIMULATED_MS / 1000} simulated s, from a Host: ${withHost.toFixed(0)} × real time`,
);
judge(`The same inputs replayed, without the Host: ${alone.toFixed(0)} × real time`, "200 ×", alone >= 200);
