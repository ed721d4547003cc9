// The host's half of one task's M00 handshake.
import { assign, setup } from "xstate";
import { MOVEMENT_TIMEOUT_MS, ORDER_TIMEOUT_MS, READY_TIMEOUT_MS } from "../../spc200/timing.ts";
import { cutBegins, type Lines, linesOf } from "./lines.ts";

export type SyncFailure = "not-ready" | "ready-lost" | "stopped" | "m00-timeout" | "sync-stuck";

function fail(reason: SyncFailure): { type: "reportFailure"; params: { reason: SyncFailure } } {
  return { type: "reportFailure", params: { reason } };
}

export const hostSyncMachine = setup({
  types: {
    events: {} as { type: "SYNC" } | { type: "LINES"; lines: Lines; linkBusy: boolean },
    context: {} as { lines: Lines; linkBusy: boolean },
    tags: {} as "SYNC_I",
  },
  delays: {
    readyTimeout: READY_TIMEOUT_MS,
    movementTimeout: MOVEMENT_TIMEOUT_MS,
    orderTimeout: ORDER_TIMEOUT_MS,
  },
  guards: {
    cutBegins: ({ context, event }) => event.type === "LINES" && cutBegins(context.lines, event.lines),
    maySync: ({ context: { lines, linkBusy } }) => lines.ready && lines.enable && !lines.ack && !linkBusy,
    readyLow: ({ context }) => !context.lines.ready || !context.lines.enable,
    // A reset also clears SYNC_O, and that must never read as "done".
    resetting: ({ context }) => context.linkBusy && !context.lines.stop,
    syncOutHigh: ({ context }) => context.lines.ack,
    syncOutLow: ({ context }) => !context.lines.ack && context.lines.ready,
  },
  actions: {
    readLines: assign(({ event }) =>
      event.type === "LINES" ? { lines: event.lines, linkBusy: event.linkBusy } : {},
    ),
    reportDone: () => {},
    reportFailure: (_, _params: { reason: SyncFailure }) => {},
    requestStop: () => {},
  },
}).createMachine({
  id: "hostSync",
  context: { lines: linesOf("A", 0, 0), linkBusy: false },
  on: { LINES: { actions: "readLines" } },
  initial: "idle",
  states: {
    idle: { on: { SYNC: "awaitingConditions" } },
    awaitingConditions: {
      on: { LINES: { guard: "cutBegins", target: "idle", actions: ["readLines", fail("stopped")] } },
      always: { guard: "maySync", target: "syncing" },
      after: { readyTimeout: { target: "idle", actions: fail("not-ready") } },
    },
    syncing: {
      always: [
        { guard: "readyLow", target: "idle", actions: fail("ready-lost") },
        { guard: "resetting", target: "idle", actions: fail("stopped") },
      ],
      initial: "syncHighAwaitingM00",
      states: {
        syncHighAwaitingM00: {
          tags: "SYNC_I",
          always: { guard: "syncOutHigh", target: "syncLowAwaitingAnswer" },
          after: {
            movementTimeout: { target: "#hostSync.idle", actions: ["requestStop", fail("m00-timeout")] },
          },
        },
        syncLowAwaitingAnswer: {
          always: { guard: "syncOutLow", target: "#hostSync.idle", actions: "reportDone" },
          after: { orderTimeout: { target: "#hostSync.idle", actions: ["requestStop", fail("sync-stuck")] } },
        },
      },
    },
  },
});
