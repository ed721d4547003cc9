// The host's START pulse. With STOP = 0 it would be a reset and with a fault an acknowledgement, so it waits.
import { assign, setup } from "xstate";
import { PULSE_MS, READY_TIMEOUT_MS } from "../../spc200/timing.ts";
import { cutBegins, isCut, type Lines, linesOf } from "./lines.ts";

export const hostStartMachine = setup({
  types: {
    events: {} as { type: "START" } | { type: "LINES"; lines: Lines; linkBusy: boolean },
    context: {} as { lines: Lines; linkBusy: boolean },
    tags: {} as "START",
  },
  delays: { readyTimeout: READY_TIMEOUT_MS, inputFilter: PULSE_MS, startPulse: PULSE_MS },
  guards: {
    cutBegins: ({ context, event }) => event.type === "LINES" && cutBegins(context.lines, event.lines),
    mayStart: ({ context }) => !isCut(context.lines) && !context.linkBusy,
    cut: ({ context }) => isCut(context.lines),
  },
  actions: {
    readLines: assign(({ event }) =>
      event.type === "LINES" ? { lines: event.lines, linkBusy: event.linkBusy } : {},
    ),
    reportDone: () => {},
    reportNotReady: () => {},
    reportCut: () => {},
  },
}).createMachine({
  id: "hostStart",
  context: { lines: linesOf("A", 0, 0), linkBusy: false },
  on: { LINES: { actions: "readLines" } },
  initial: "idle",
  states: {
    idle: { on: { START: "awaitingConditions" } },
    awaitingConditions: {
      on: { LINES: { guard: "cutBegins", target: "idle", actions: ["readLines", "reportCut"] } },
      always: { guard: "mayStart", target: "starting" },
      after: { readyTimeout: { target: "idle", actions: "reportNotReady" } },
    },
    starting: {
      always: { guard: "cut", target: "idle", actions: "reportCut" },
      initial: "stopSettling",
      states: {
        stopSettling: { after: { inputFilter: "startHigh" } },
        startHigh: { tags: "START", after: { startPulse: "startLow" } },
        startLow: { after: { inputFilter: { target: "#hostStart.idle", actions: "reportDone" } } },
      },
    },
  },
});
