// The statecharts as plain data for the page to draw.
import type { AnyStateMachine, AnyStateNode } from "xstate";
import { type Mode, TASK_NAMES } from "../../../spc200/names.ts";
import { recordSelectTaskMachine } from "../../../statecharts/record-select-task.ts";
import { startStopTaskMachine } from "../../../statecharts/start-stop-task.ts";
import { eventOf, nameOf, transitionsOf } from "../../../statecharts/structure.ts";
import { supervisorMachine } from "../../../statecharts/supervisor.ts";
import type { ChartView, StateView, TransitionView } from "./chart-protocol.ts";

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

export function chartView({ title, machine }: TitledMachine): ChartView {
  return { title, regions: stateView(machine.root).children };
}

export function stateView(node: AnyStateNode): StateView {
  return {
    name: node.key,
    path: pathOf(node),
    outputs: node.tags.filter((tag) => tag === tag.toUpperCase()).map(levelOf),
    // From the source, since XState adds the starting and stopping of timers to the node's own lists.
    entry: [node.config.entry ?? []].flat().map(nameOf),
    exit: [node.config.exit ?? []].flat().map(nameOf),
    transitions: transitionViews(node),
    initial: node.type === "compound" ? pathOf(node.initial.target[0]) : undefined,
    children: Object.values(node.states).map(stateView),
  };
}

/** A tag in capitals names a signal. */
function levelOf(tag: string): string {
  return tag.endsWith("_LOW") ? `${tag.replace("_LOW", "")} = 0` : `${tag} = 1`;
}

function transitionViews(node: AnyStateNode): TransitionView[] {
  return transitionsOf(node).map((transition, _, all) => {
    const { eventType, guard, actions, target } = transition;
    const alternatives = all.filter((other) => other.eventType === eventType);
    return {
      event: eventOf(transition),
      order: alternatives.length > 1 ? alternatives.indexOf(transition) + 1 : undefined,
      guard: guard && nameOf(guard),
      actions: actions.map(nameOf),
      target: target && pathOf(target[0]),
    };
  });
}

function pathOf(node: AnyStateNode): string {
  return node.path.join(".");
}
