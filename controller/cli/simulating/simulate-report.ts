// What `spc200 simulate` prints at the end.
import type { MoveReport } from "../../../spc200/events.ts";
import { nameplateOf } from "../../../spc200/motion/identify/nameplate.ts";
import { axisIndex, recordLabel, TASK_NAMES, type TaskName } from "../../../spc200/names.ts";
import { formatReport, reportOn } from "../../identification/report.ts";
import { signedMm, UNFINISHED } from "../../log/describe.ts";
import type { Project } from "../../project/project.ts";
import { StartStopTask } from "../../scan/start-stop-task.ts";
import type { Scenario } from "../../simulation/scenario.ts";
import type { FlatPath } from "../../trace/flat-path.ts";
import { formatFault, formatTable, type JsonOption, printJson } from "../output.ts";

interface TaskReport {
  readonly task: TaskName;
  readonly state: "running" | "halted" | "idle";
  readonly program: number;
  readonly record: number;
  /** In an ISO program. */
  readonly line?: number;
  readonly atM00: boolean;
  readonly cyclesMs: readonly number[];
}

export function printReport(
  project: Project,
  scenario: Scenario,
  path: FlatPath | undefined,
  { json }: JsonOption,
): void {
  const { fault } = scenario.simulation;
  const failed = scenario.orders.filter(({ result }) => !result?.done);
  const notStarted = scenario.start !== undefined && !scenario.start.result?.done;
  const ok = !fault && failed.length === 0 && !notStarted;
  if (!ok) process.exitCode = 1;
  const moves = scenario.moves.map(({ kind: _, ...move }) => ({
    ...move,
    errorMm: move.positionMm - move.targetMm,
  }));
  const tasks = project.mode === "start-stop" ? taskReports(project, scenario) : [];
  const identified = scenario.simulation.device.axes.flatMap(({ name, settings, servo: { measurements } }) =>
    measurements ? [reportOn(name, measurements, nameplateOf(settings, project.scanMs))] : [],
  );
  if (json) {
    const orders = scenario.orders.map(({ task, record, result }) => ({ task, record, result }));
    printJson({
      ok,
      simulatedMs: scenario.sinceReadyMs,
      moves,
      orders,
      tasks,
      fault: fault ?? null,
      ...(path?.deviation && {
        path: { plane: path.plane, deviationMm: path.deviation.mm, line: path.deviation.line },
      }),
      ...(identified.length > 0 && { identified }),
    });
    return;
  }
  for (const report of identified) console.log(`${formatReport(report)}\n`);
  const rows = moves
    .filter(({ line }) => !line)
    .map((move) => [
      `${move.task} ${recordLabel(move.record)}`,
      move.axis,
      move.targetMm.toFixed(2),
      move.positionMm.toFixed(2),
      move.outcome === "done" ? signedMm(move.errorMm) : UNFINISHED[move.outcome],
      String(move.durationMs),
    ]);
  const header = ["Record", "Axis", "Target mm", "Final mm", "Error mm", "Time ms"];
  if (rows.length > 0) console.log(`${formatTable([header, ...rows], 2)}\n`);
  const stops = stopRows(scenario.moves);
  if (stops.length > 0)
    console.log(`${formatTable([["Path to", "Target mm", "Error mm", "Time ms"], ...stops], 2)}\n`);
  if (path?.deviation) {
    const { mm, line } = path.deviation;
    console.log(
      `Greatest deviation from the path, in ${path.plane.join("")}: ${mm.toFixed(2)} mm, at line ${line}.`,
    );
  }
  console.log(
    `Simulated ${(scenario.sinceReadyMs / 1000).toFixed(3)} s after READY; moves: ${moves.length}.`,
  );
  for (const task of tasks) console.log(describeTask(task));
  for (const { task, record, result } of failed) {
    if (result?.done === false) console.error(`Order ${task}${record} failed: ${result.message}.`);
  }
  if (notStarted) console.error("START was not given: it needs about 30 ms of READY = 1 and STOP = 1.");
  if (fault) console.error(formatFault(fault));
}

/** One row for each stop of an ISO path, with the error of its worst axis. */
function stopRows(moves: readonly MoveReport[]): string[][] {
  const stops: MoveReport[][] = [];
  const latest: Partial<Record<TaskName, MoveReport[]>> = {};
  for (const move of moves.filter(({ line }) => line)) {
    const stop = latest[move.task];
    if (stop?.every(({ axis, line }) => axis !== move.axis && line === move.line)) stop.push(move);
    else {
      stops.push([move]);
      latest[move.task] = stops.at(-1);
    }
  }
  const errorMm = ({ positionMm, targetMm }: MoveReport): number => positionMm - targetMm;
  return stops.map((stop) => {
    const worst = stop.reduce((a, b) => (Math.abs(errorMm(b)) > Math.abs(errorMm(a)) ? b : a));
    const inOrder = stop.toSorted((a, b) => axisIndex(a.axis) - axisIndex(b.axis));
    return [
      `${worst.task} line ${worst.line}`,
      inOrder.map(({ axis, targetMm }) => `${axis} ${targetMm.toFixed(2)}`).join("  "),
      worst.outcome === "done" ? signedMm(errorMm(worst)) : UNFINISHED[worst.outcome],
      String(Math.max(...stop.map(({ durationMs }) => durationMs))),
    ];
  });
}

function taskReports(project: Project, { simulation, cyclesMs }: Scenario): TaskReport[] {
  const { image, tasks } = simulation.device;
  return TASK_NAMES.flatMap((task, index) => {
    if (project.tasks[task] === undefined) return [];
    const [program, record] = [image.programs[index], image.records[index]];
    const current = project.programs.get(program)?.records.find(({ number }) => number === record);
    const state = tasks[index].running ? "running" : tasks[index].halted ? "halted" : "idle";
    const line = current?.instruction.kind === "iso" ? image.lines[index] : undefined;
    const own = tasks[index];
    const atM00 = state === "running" && own instanceof StartStopTask && own.chart.outputs.atM00;
    return [{ task, state, program, record, line, atM00, cyclesMs: cyclesMs[task] }];
  });
}

function describeTask({ task, state, program, record, line, atM00, cyclesMs }: TaskReport): string {
  const where = `Task ${task}: ${state} at program ${program}, ${line === undefined ? recordLabel(record) : `line ${line}`}`;
  if (cyclesMs.length === 0)
    return `${where}; no complete cycle.${atM00 ? " It waits at an M00: add --sync to answer." : ""}`;
  const sorted = cyclesMs.toSorted((a, b) => a - b);
  const [shortest, median, longest] = [0, sorted.length >> 1, sorted.length - 1].map((i) =>
    (sorted[i] / 1000).toFixed(3),
  );
  return `${where}; cycle time ${median} s (median of ${sorted.length}; ${shortest} to ${longest} s).`;
}
