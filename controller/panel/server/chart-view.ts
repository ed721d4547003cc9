// The statecharts as plain data for the page to draw.
import type { AnyStateMachine, AnyStateNode } from "xstate";
import { type Mode, TASK_NAMES } from "../../../spc200/names.ts";
import { recordSelectTaskMachine } from "../../../statecharts/record-select-task.ts";
import { startStopTaskMachine } from "../../../statecharts/start-stop-task.ts";
import { descendants, label, transitionsOf } from "../../../statecharts/structure.ts";
import { supervisorMachine } from "../../../statecharts/supervisor.ts";
import type { ChartView } from "./chart-protocol.ts";

interface TitledMachine {
  readonly title: string;
  readonly machine: AnyStateMachine;
}

/** In the order of `ProcessImage.chartStates`. */
export function machinesOf(mode: Mode): TitledMachine[] {
  const machine = mode === "record-select" ? recordSelectTaskMachine : startStopTaskMachine;
  return [
    { title: "Supervisor", machine: supervisorMachine },
    ...TASK_NAMES.map((task) => ({ title: `Task ${task}`, machine })),
  ];
}

export function chartView({ title, machine: { root } }: TitledMachine): ChartView {
  const regions = root.type === "parallel" ? Object.values(root.states) : [root];
  return {
    title,
    regions: regions.map((region) => ({
      name: region === root ? "" : region.key,
      states: leavesOf(region).map(pathOf),
      transitions: [region, ...descendants(region)].flatMap(arrowsFrom),
    })),
  };
}

function arrowsFrom(node: AnyStateNode): ChartView["regions"][number]["transitions"] {
  return transitionsOf(node).flatMap((transition) =>
    (transition.target ?? [])
      .flatMap(enteredLeaves)
      .flatMap((to) =>
        leavesOf(node).map((from) => ({ from: pathOf(from), to: pathOf(to), label: label(transition) })),
      ),
  );
}

function leavesOf(node: AnyStateNode): AnyStateNode[] {
  return [node, ...descendants(node)].filter(({ states }) => Object.keys(states).length === 0);
}

function enteredLeaves(node: AnyStateNode): AnyStateNode[] {
  const children = node.type === "compound" ? node.initial.target : Object.values(node.states);
  return children.length === 0 ? [node] : children.flatMap(enteredLeaves);
}

function pathOf(node: AnyStateNode): string {
  return node.path.join(".");
}
