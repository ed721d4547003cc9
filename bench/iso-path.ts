// How far two identified default axes stray from a circle of 100 mm radius at 3000 mm/min.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { loadProject, Simulation } from "../controller/index.ts";
import { percentile } from "./figures.ts";
import { buildPlant, PHYSICS, type Physics, standardPlant } from "./motion/plants/matrix.ts";
import { benchProject, DEFAULT_AXIS } from "./projects.ts";
import { Report } from "./report.ts";
import { judged } from "./table.ts";

const SEEDS = [1, 2, 3, 4, 5];
const [CENTRE_MM, RADIUS_MM] = [250, 100];
const MOST_ERROR_MM = 0.5;

const report = new Report(new Command("bench:iso-path"), { page: "timing.md" });

const folder = benchProject([], {
  mode: "start-stop",
  programs: { 1: { file: "circle.nc", dialect: "fanuc" } },
  axes: { X: DEFAULT_AXIS, Y: DEFAULT_AXIS },
  iso: { outputs: { M3: { "Q2.0": 1 }, M5: { "Q2.0": 0 } } },
});
writeFileSync(join(folder, "circle.nc"), "G90 G17 G0 X350. Y250.\nM3\nG3 I-100. J0 F3000\nM5\nM30\n");
const project = await loadProject(folder);

/** Of the true position, in each scan from the circle's start to its end. */
function radialErrorsMm(physics: Physics, seed: number): number[] {
  const [X, Y] = [seed, seed + 100].map((own) => buildPlant(physics, standardPlant(physics, {}, own).truth));
  const simulation = new Simulation(project, { plants: { X, Y } });
  simulation.set("ENABLE", true);
  simulation.set("STOP", true);
  simulation.advance(500);
  simulation.identify("X");
  simulation.identify("Y");
  simulation.set("START", true);
  const errorsMm: number[] = [];
  while (errorsMm.length === 0 || simulation.get("Q2.0")) {
    simulation.advance(1);
    if (simulation.fault) throw new Error(simulation.fault.message);
    const radiusMm = Math.hypot(X.positionMm - CENTRE_MM, Y.positionMm - CENTRE_MM);
    if (simulation.get("Q2.0")) errorsMm.push(Math.abs(radiusMm - RADIUS_MM));
  }
  return errorsMm;
}

const rows = PHYSICS.map((physics) => {
  const errorsMm = SEEDS.flatMap((seed) => radialErrorsMm(physics, seed));
  const [median, worst] = [50, 100].map((percent) => percentile(errorsMm, percent));
  const worstCell = judged(`${worst.toFixed(2)} mm`, worst <= MOST_ERROR_MM);
  return [physics, `${median.toFixed(3)} mm`, worstCell, `≤ ${MOST_ERROR_MM} mm`];
});
report.table("path", { header: ["Plant model", "Path error, median", "Worst", "Target"], rows });
