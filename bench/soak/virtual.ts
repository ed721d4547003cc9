// Orders in virtual time, on both tasks, each held against where the simulated piston really is.
import { Host, loadProject, type Order, Simulation } from "../../controller/index.ts";
import { simulatedCylinder } from "../../controller/simulation/simulated-axis.ts";
import { TASK_NAMES, type TaskName } from "../../spc200/names.ts";
import { Draws } from "../motion/plants/draws.ts";
import { liveKb } from "./heap.ts";
import { AXIS_OF, type Job, nextJob, soakProject } from "./work.ts";

const SAMPLES = 50;
/** Well past the host's own timeouts. */
const LOST_AFTER_MS = 60_000;

export interface VirtualFigures {
  orders: number;
  relative: number;
  /** No result, or done with no start in the log. */
  lost: number;
  /** Starts in the log beyond one for each order. */
  extraStarts: number;
  /** By the fault's name, or else the host's reason. */
  readonly failures: Record<string, number>;
  readonly toleranceMm: number;
  /** By the true position at the moment when the host says "done". */
  outsideTolerance: number;
  worstErrorMm: number;
  virtualMs: number;
  readonly heapKb: number[];
}

interface Lane {
  open?: Job & { readonly order: Order; readonly givenMs: number };
  lastTargetMm?: number;
  starts: number;
}

export async function soakInVirtualTime(orderCount: number, seed: number): Promise<VirtualFigures> {
  const project = await loadProject(soakProject(false));
  const pistons = { A: simulatedCylinder(project, AXIS_OF.A), B: simulatedCylinder(project, AXIS_OF.B) };
  const lanes: Record<TaskName, Lane> = { A: { starts: 0 }, B: { starts: 0 } };
  const sim = new Simulation(project, {
    plants: { [AXIS_OF.A]: pistons.A, [AXIS_OF.B]: pistons.B },
    onEvent: (event) => {
      if (event.kind === "order") lanes[event.task].starts++;
    },
  });
  const host = new Host();
  const draws = new Draws(seed);
  const figures: VirtualFigures = {
    orders: 0,
    relative: 0,
    lost: 0,
    extraStarts: 0,
    failures: {},
    toleranceMm: project.axes.X?.toleranceMm ?? 0,
    outsideTolerance: 0,
    worstErrorMm: 0,
    virtualMs: 0,
    heapKb: [],
  };

  function give(task: TaskName, lane: Lane): void {
    const job = nextJob(draws, lane.lastTargetMm);
    lane.open = { ...job, order: host.order(task, job.record), givenMs: sim.timeMs };
    if (job.relative) figures.relative++;
    if (++figures.orders % Math.ceil(orderCount / SAMPLES) === 0) figures.heapKb.push(liveKb());
  }

  function check(task: TaskName, lane: Lane, { order: { result }, targetMm }: Required<Lane>["open"]): void {
    figures.extraStarts += Math.max(0, lane.starts - 1);
    if (result?.done) {
      const errorMm = Math.abs(pistons[task].positionMm - targetMm);
      figures.worstErrorMm = Math.max(figures.worstErrorMm, errorMm);
      if (errorMm > figures.toleranceMm) figures.outsideTolerance++;
      if (lane.starts === 0) figures.lost++;
    } else if (result) {
      const cause = sim.fault?.name ?? result.reason;
      figures.failures[cause] = (figures.failures[cause] ?? 0) + 1;
      host.reset();
    }
    lanes[task] = { starts: 0, lastTargetMm: result?.done ? targetMm : undefined };
  }

  // A lost order blocks its task for good.
  while (figures.lost === 0 && (figures.orders < orderCount || host.busy)) {
    sim.setInputWord(0, host.cycle(sim.timeMs, sim.outputWord(0)));
    for (const task of TASK_NAMES) {
      const lane = lanes[task];
      if (lane.open?.order.result) check(task, lane, lane.open);
      else if (lane.open && sim.timeMs > lane.open.givenMs + LOST_AFTER_MS) figures.lost++;
      else if (!lane.open && !sim.fault && figures.orders < orderCount) give(task, lane);
      else if (sim.fault && !host.busy) host.reset();
    }
    sim.advance(1);
  }
  figures.virtualMs = sim.timeMs;
  return figures;
}
