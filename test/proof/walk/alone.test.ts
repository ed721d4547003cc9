// Each shipped chart by itself, under every event in every state: nothing is dead, and the host keeps its rules.
import { describe, expect, test } from "vitest";
import { getAdjacencyMap } from "xstate/graph";
import { hostLinkMachine } from "../../../statecharts/host/link.ts";
import { hostOrderMachine } from "../../../statecharts/host/order.ts";
import { hostStartMachine } from "../../../statecharts/host/start.ts";
import { hostSyncMachine } from "../../../statecharts/host/sync.ts";
import { recordSelectTaskMachine } from "../../../statecharts/record-select-task.ts";
import { startStopTaskMachine } from "../../../statecharts/start-stop-task.ts";
import { supervisorMachine, supervisorOutputs } from "../../../statecharts/supervisor.ts";
import { SUPERVISOR_FACTS } from "./composed.ts";
import { broken, report, Table } from "./table.ts";

const plain = (types) => types.split(" ").map((type) => ({ type }));

function combinations(names) {
  const withBoth = (all, name) => all.flatMap((one) => [false, true].map((on) => ({ ...one, [name]: on })));
  return names.reduce(withBoth, [{}]);
}

/** The host changes one line at a time; the device's outputs change together. */
function lineChanges({ snapshot: { context } }, own, outputs, busy) {
  const change = (lines, isBusy = context[busy]) => ({
    type: "LINES",
    lines: { ...context.lines, ...lines },
    [busy]: isBusy,
  });
  return [
    ...own.map((name) => change({ [name]: !context.lines[name] })),
    ...combinations(outputs).map((lines) => change(lines)),
    change({}, !context[busy]),
  ];
}

const live = ({ lines }) => lines.enable && lines.ready && lines.stop;
const results = (did) => did.filter((action) => action.startsWith("report")).length;
const endsOnce = ({ from, to, event, did }, request) =>
  results(did) === Number((from.value !== "idle" || event.type === request) && to.value === "idle");

const CHARTS = {
  supervisor: {
    machine: supervisorMachine,
    facts: SUPERVISOR_FACTS,
    events: () => [
      ...plain("ENABLE_HIGH ENABLE_LOW STOP_HIGH STOP_LOW RESET_RISE START_RISE ACKNOWLEDGE SHUT_DOWN"),
      ...plain("IDENTIFY END_IDENTIFICATION PANEL_TAKE PANEL_RELEASE PANEL_HALT PANEL_RESET PANEL_IDENTIFY"),
      ...plain("PANEL_MOVE PANEL_ENABLE PANEL_DISABLE HOST_WRITES INPUTS_LET_GO"),
      ...plain("PANEL_CHECK PANEL_REGULATE PANEL_FORCE PANEL_NUDGE END_TRIAL"),
      ...["B", "C"].map((stage) => ({ type: "FAULT", stage })),
    ],
    rules: {
      "a start needs ENABLE, STOP and no fault": ({ to: { value }, did }) =>
        !(did.includes("startTasks") || did.includes("beginIdentification")) ||
        `${[value.power, value.enable, value.stop, value.fault]}` === "operating,enabled,released,none",
      "the panel's move needs ENABLE, STOP, no fault and rest": ({ from: { value }, event, facts, did }) =>
        event.type !== "PANEL_MOVE" ||
        !value.master.panel ||
        did.includes("refusePanel") ||
        (facts.atRest &&
          `${[value.power, value.enable, value.stop, value.fault]}` === "operating,enabled,released,none"),
      "a nudge lasts only with ENABLE, STOP and no fault": ({ to: { value } }) =>
        value.master.panel?.wiringCheck !== "nudging" ||
        `${[value.power, value.enable, value.stop, value.fault]}` === "operating,enabled,released,none",
      "an output is forced only while operating": ({ to: { value } }) =>
        value.master.panel?.wiringCheck !== "forcing" || value.power === "operating",
      "the wiring check keeps the regulators off until it is left on request": ({ from, to, event }) =>
        supervisorOutputs(to).wiringCheck
          ? supervisorOutputs(to).permit === "off"
          : !supervisorOutputs(from).wiringCheck || ["PANEL_REGULATE", "PANEL_RELEASE"].includes(event.type),
      "the panel drives ENABLE and STOP only while it has control": ({ to: { value } }) =>
        value.inputs !== "panel" || value.master.panel !== undefined,
      "READY never rests on the panel's ENABLE": ({ to }) =>
        !supervisorOutputs(to).ready || to.value.inputs === "ports",
      "a fault is cleared only once its cause is gone": ({ facts, did }) =>
        !did.includes("clearFault") || facts.causeIsGone,
    },
  },
  recordSelectTask: {
    machine: recordSelectTaskMachine,
    events: () => [
      ...plain("CLK_FALL RECORD_DONE HALT FAULT RESET"),
      ...combinations(["recordExists", "faulted", "ready", "stopped", "resetHigh"]).map((edge) => ({
        type: "CLK_RISE",
        ...edge,
      })),
    ],
    rules: {
      "a record runs exactly when ACK rises": ({ from, to, did }) =>
        did.includes("executeRecord") === (!from.hasTag("ACK") && to.hasTag("ACK")),
    },
  },
  startStopTask: {
    machine: startStopTaskMachine,
    events: () => [
      ...plain("HALT FAULT RESET PROGRAM_END MOVE_ORDERED MOVES_DONE M00 STEP RECORD_DONE SYNC_RISE"),
      ...combinations(["continuesAnother"]).map((details) => ({ type: "START", ...details })),
      ...combinations(["byHost"]).map((details) => ({ type: "SYNC_FALL", ...details })),
    ],
    rules: {
      "only START runs a program": ({ from, to, event }) =>
        to.value.program !== "running" || from.value.program === "running" || event.type === "START",
      "only STEP begins a step": ({ from, to, event }) =>
        !to.value.program.stepping || from.value.program.stepping || event.type === "STEP",
    },
  },
  hostLink: {
    machine: hostLinkMachine,
    rest: "released",
    events: () => plain("STOP RELEASE ACKNOWLEDGE NO_FAULT RECOVER ANSWERED DEVICE_READY"),
    rules: {
      "a pulse on RESET follows its wait": ({ from, to, event }) =>
        from.hasTag("RESET") || !to.hasTag("RESET") || event.type.startsWith("xstate.after"),
      "a stop lasts until it is released or recovered": ({ from, to, event }) =>
        from.value !== "stopped" || to.value === "stopped" || ["RELEASE", "RECOVER"].includes(event.type),
    },
  },
  hostOrder: {
    machine: hostOrderMachine,
    rest: "idle",
    events: (state) => [
      ...plain("ORDER RECOVERY_ENDED"),
      ...lineChanges(state, ["enable", "stop", "reset", "clk"], ["ready", "ack", "rc"], "recordLinesTaken"),
    ],
    rules: {
      "CLK needs ENABLE, READY and STOP": ({ to }) => !to.hasTag("CLK") || live(to.context),
      "done needs RC and no cut": ({ to, did }) =>
        !did.includes("reportDone") || (live(to.context) && to.context.lines.rc),
      "an order ends once": (step) => step.from.value === "recovering" || endsOnce(step, "ORDER"),
    },
  },
  hostStart: {
    machine: hostStartMachine,
    rest: "idle",
    events: (state) => [...plain("START"), ...lineChanges(state, ["enable", "stop"], ["ready"], "linkBusy")],
    rules: {
      "START needs ENABLE, READY and STOP": ({ to }) => !to.hasTag("START") || live(to.context),
      "a start ends once": (step) => endsOnce(step, "START"),
    },
  },
  hostSync: {
    machine: hostSyncMachine,
    rest: "idle",
    events: (state) => [
      ...plain("SYNC"),
      ...lineChanges(state, ["enable", "stop"], ["ready", "ack"], "linkBusy"),
    ],
    rules: {
      "a reset never reads as done": ({ to: { context }, did }) =>
        !did.includes("reportDone") || (context.lines.ready && (context.lines.stop || !context.linkBusy)),
      "a handshake ends once": (step) => endsOnce(step, "SYNC"),
    },
  },
};

function walk({ machine, facts: factNames = [], events, rules, rest }) {
  const table = new Table(machine, factNames);
  const everyFacts = combinations(factNames);
  const sources = new Map();
  let transitions = 0;
  const transition = (state, { facts, ...event }) => {
    const { next, actions } = table.step(state, event, facts);
    const did = actions.map(({ type }) => type);
    for (const [rule, holds] of Object.entries(rules)) {
      if (holds({ from: state.snapshot, to: next.snapshot, event, facts, did })) continue;
      throw new Error(`Broken: ${rule}. ${JSON.stringify([state.value, event])}`);
    }
    transitions++;
    sources.set(next, (sources.get(next) ?? new Set()).add(state));
    return next;
  };
  const choices = (state) =>
    [...events(state), ...state.delays.map((type) => ({ type }))].flatMap((event) =>
      everyFacts.map((facts) => ({ ...event, facts })),
    );
  getAdjacencyMap(
    { transition, getInitialSnapshot: () => table.initial },
    { events: choices, serializeState: ({ id }) => `s${id}`, serializeEvent: () => "" },
  );
  const states = [...table.states.values()];
  const returning = new Set(states.filter(({ value }) => !rest || value === rest));
  for (const state of returning) for (const source of sources.get(state) ?? []) returning.add(source);
  if (returning.size < states.length) throw new Error(`Broken: every state leads back to ${rest}.`);
  return { table, states: states.length, transitions };
}

test.each(Object.keys(CHARTS))("%s: every node and transition is reached, and its rules hold", (name) => {
  const { table, ...counts } = walk(CHARTS[name]);
  const { nodes, transitions } = table.parts;
  report(name, { ...counts, nodes: nodes.length, written: transitions.length });
  expect(table.unreached).toEqual([]);
});

describe("the walk of one chart finds", () => {
  const walkBroken = (name, edit) => walk({ ...CHARTS[name], machine: broken(CHARTS[name].machine, edit) });
  const set = Object.assign;

  test("a transition that is never taken, and the state behind it", () => {
    const { table } = walkBroken("hostLink", (states) => {
      states.spare = {};
      states.stopped.on.RELEASE = [{ target: "releasing" }, { target: "spare" }];
    });
    expect(table.unreached).toEqual(["hostLink.spare", "hostLink.stopped: RELEASE"]);
  });

  test.each([
    ["a start needs", "supervisor", (s) => delete s.reset.states.waiting.on.START_RISE[2].guard],
    ["a fault is cleared", "supervisor", (s) => delete s.fault.states.stageC.on.ACKNOWLEDGE[0].guard],
    [
      "a nudge lasts",
      "supervisor",
      (s) => delete s.master.states.panel.states.wiringCheck.states.nudging.on.STOP_LOW,
    ],
    [
      "the wiring check keeps",
      "supervisor",
      (s) => delete s.master.states.panel.states.wiringCheck.on.PANEL_HALT,
    ],
    ["the panel drives", "supervisor", (s) => delete s.inputs.states.panel.on.PANEL_RELEASE],
    ["a record runs", "recordSelectTask", (s) => delete s.ack.states.low.on.CLK_RISE[6].target],
    ["only START", "startStopTask", (s) => set(s.program.states.halted.on, { SYNC_RISE: "running" })],
    ["a pulse on RESET", "hostLink", (s) => set(s.recovering, { initial: "resetHigh" })],
    ["a stop lasts", "hostLink", (s) => set(s.stopped.on, { ACKNOWLEDGE: "acknowledging" })],
    ["every state leads back", "hostLink", (s) => delete s.systemError.on],
    ["CLK needs", "hostOrder", (s) => s.ordering.always.pop()],
    ["done needs", "hostOrder", (s) => delete s.ordering.states.awaitingRc.always.guard],
    ["an order ends once", "hostOrder", (s) => delete s.awaitingConditions.after.readyTimeout.actions],
    ["START needs", "hostStart", (s) => delete s.starting.always],
    ["a start ends once", "hostStart", (s) => delete s.starting.always.actions],
    ["a reset never reads", "hostSync", (s) => s.syncing.always.pop()],
    ["a handshake ends once", "hostSync", (s) => delete s.syncing.always[0].actions],
  ])("a chart that breaks: %s (%s)", (rule, name, edit) => {
    expect(() => walkBroken(name, edit)).toThrow(`Broken: ${rule}`);
  });
});
