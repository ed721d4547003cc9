import { expect, test } from "vitest";
import { loadProject, Simulation } from "../controller/index.ts";
import { writeProject } from "./rig.ts";

const load = () => loadProject(writeProject({ A: "G00 X100" }));

test("a simulation is deterministic, whether its time passes in one step or in quarters of a scan", async () => {
  const project = await load();
  const [whole, sliced] = [200, 0.25].map((stepMs) => {
    const sim = new Simulation(project);
    sim.set("ENABLE", true);
    sim.set("I0.7", true);
    sim.advance(100);
    sim.set("clk_a", true);
    while (sim.timeMs < 300) sim.advance(stepMs);
    return [sim.timeMs, sim.position("X"), sim.valveVolts("X")];
  });
  expect(whole[1]).toBeLessThan(200);
  expect(sliced).toEqual(whole);
});

test("a position register is invalid until written, and holds hundredths", async () => {
  const sim = new Simulation(await load());
  expect(sim.positionRegister("X", 0)).toBeUndefined();
  sim.setPositionRegister("X", 0, 0.1 + 0.2);
  expect([sim.positionRegister("X", 0), sim.positionRegister("Y", 0)]).toEqual([0.3, undefined]);
});

test.each([
  [(sim) => sim.set("CLOCK", true), /no signal CLOCK.*CLK_A/],
  [(sim) => sim.set("READY", true), /is an output/],
  [(sim) => sim.get("I0.10"), /no signal I0.10/],
  [(sim) => sim.position("Z"), /no axis Z/],
  [(sim) => sim.advance(Number.NaN), /0 or more/],
  [(sim) => sim.setRegister(5, 40_000), /32767/],
  [(sim) => sim.setPositionRegister("X", 100, 1), /0 to 99/],
  [(sim) => sim.setPositionRegister("X", 1, 10_000), /9999.99/],
])("a wrong call says what is allowed: %s", async (call, message) => {
  const sim = new Simulation(await load());
  expect(() => call(sim)).toThrow(message);
});
