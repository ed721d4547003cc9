// A shipped statechart as a table for walking: each step is worked out by XState once, and remembered.
import { createMachine } from "xstate";
import { leafStates } from "../../../statecharts/chart.ts";
import { descendants, transitionsOf } from "../../../statecharts/structure.ts";
import { label } from "../../transition-label.ts";

/** WALK=full adds task B's pin, and two pins changing at once. WALK=replay replays every transition. */
export const FULL = process.env.WALK === "full";

export class Table {
  /** `factNames`: the guards that look outside the chart. Each step says which of them hold. */
  constructor(machine, factNames = []) {
    const guards = factNames.map((name) => [
      name,
      () => {
        this.askedForFacts = true;
        return this.facts[name];
      },
    ]);
    this.machine = machine.provide({ guards: Object.fromEntries(guards) });
    this.leaves = leafStates(machine);
    this.states = new Map();
    this.reached = new Set();
    this.initial = this.stateOf(this.machine.getInitialSnapshot(this.scope([])));
  }

  step(state, event, facts) {
    const key = JSON.stringify(event);
    const known = state.steps.get(key) ?? state.steps.get(key + JSON.stringify(facts));
    if (known) return known;
    this.facts = facts;
    this.askedForFacts = false;
    const actions = [];
    const next = this.stateOf(this.machine.transition(state.snapshot, event, this.scope(actions)));
    const step = { next, actions };
    state.steps.set(this.askedForFacts ? key + JSON.stringify(facts) : key, step);
    return step;
  }

  get parts() {
    const nodes = [this.machine.root, ...descendants(this.machine.root)];
    return { nodes, transitions: nodes.flatMap(transitionsOf) };
  }

  get unreached() {
    const { nodes, transitions } = this.parts;
    const missed = [...nodes, ...transitions].filter((part) => !this.reached.has(part));
    return missed.map((part) => (part.source ? `${part.source.id}: ${label(part)}` : part.id));
  }

  stateOf(snapshot) {
    const key = JSON.stringify([snapshot.value, snapshot.context]);
    if (!this.states.has(key)) {
      const nodes = snapshot._nodes;
      for (const node of nodes) this.reached.add(node);
      const active = nodes.map(({ path }) => this.leaves.indexOf(path.join("."))).filter((bit) => bit >= 0);
      this.states.set(key, {
        id: this.states.size,
        snapshot,
        value: snapshot.value,
        mask: active.reduce((mask, bit) => mask | (1 << bit), 0),
        delays: [...new Set(nodes.flatMap(({ after }) => after.map(({ eventType }) => eventType)))],
        steps: new Map(),
      });
    }
    return this.states.get(key);
  }

  /** Lists the actions in place of running them, and notes the transitions that XState takes. */
  scope(actions) {
    const _sendInspectionEvent = ({ _transitions = [] }) => {
      for (const transition of _transitions) this.reached.add(transition);
    };
    const actionExecutor = ({ type, params }) => type.startsWith("xstate.") || actions.push({ type, params });
    return { self: {}, system: { _sendInspectionEvent }, defer() {}, actionExecutor };
  }
}

/** A copy of the machine, with `edit` applied to its states. */
export function broken(machine, edit) {
  const copy = (part) => {
    if (Array.isArray(part)) return part.map(copy);
    if (typeof part !== "object" || part === null) return part;
    return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, copy(value)]));
  };
  const config = copy(machine.config);
  edit(config.states);
  return createMachine(config, machine.implementations);
}

export function report(name, figures) {
  if (process.env.WALK) console.log(name, JSON.stringify(figures));
}
