// The host's order sequence for one task. It knows the device only through the signals.
import { assign, type SnapshotFrom, setup } from "xstate";
import {
  MOVEMENT_TIMEOUT_MS,
  ORDER_TIMEOUT_MS,
  READY_TIMEOUT_MS,
  RECORD_SETTLE_MS,
} from "../../spc200/timing.ts";
import { cutBegins, isCut, type Lines, linesOf, missingConditions } from "./lines.ts";

export type OrderFailure =
  "not-ready" | "no-ack" | "ack-stuck" | "movement-timeout" | "ready-lost" | "stopped";

export type HostOrderEvent =
  { type: "ORDER" } | { type: "LINES"; lines: Lines; recordLinesTaken: boolean } | { type: "RECOVERY_ENDED" };

export interface HostOrderContext {
  readonly lines: Lines;
  /** By the other task's order, or by a recovery. */
  readonly recordLinesTaken: boolean;
  /** A move was cut short, so RC stays 0 and the next order must not wait for it. */
  readonly stopRemembered: boolean;
}

function fail(reason: OrderFailure): { type: "reportFailure"; params: { reason: OrderFailure } } {
  return { type: "reportFailure", params: { reason } };
}

export const hostOrderMachine = setup({
  types: {
    events: {} as HostOrderEvent,
    context: {} as HostOrderContext,
    tags: {} as "CLK" | "holdsRecordLines",
  },
  delays: {
    readyTimeout: READY_TIMEOUT_MS,
    recordSettle: RECORD_SETTLE_MS,
    orderTimeout: ORDER_TIMEOUT_MS,
    movementTimeout: MOVEMENT_TIMEOUT_MS,
  },
  guards: {
    cutBegins: ({ context, event }) => event.type === "LINES" && cutBegins(context.lines, event.lines),
    mayOrder: ({ context }) =>
      !context.recordLinesTaken && missingConditions(context.lines, context.stopRemembered).length === 0,
    readyLow: ({ context }) => !context.lines.ready,
    stoppedByHost: ({ context }) => isCut(context.lines),
    // XState tries a child's transition before its parent's, so these must give way to a cut themselves.
    ackHigh: ({ context }) => !isCut(context.lines) && context.lines.ack,
    ackLow: ({ context }) => !isCut(context.lines) && !context.lines.ack,
    rcHigh: ({ context }) => !isCut(context.lines) && context.lines.rc,
  },
  actions: {
    readLines: assign(({ context, event }) =>
      event.type === "LINES"
        ? {
            lines: event.lines,
            recordLinesTaken: event.recordLinesTaken,
            stopRemembered: context.stopRemembered || isCut(event.lines),
          }
        : {},
    ),
    forgetStop: assign({ stopRemembered: false }),
    reportDone: () => {},
    reportFailure: (_, _params: { reason: OrderFailure }) => {},
    requestRecovery: (_, _params: { reason: OrderFailure }) => {},
    requestStop: () => {},
  },
}).createMachine({
  id: "hostOrder",
  context: { lines: linesOf("A", 0, 0), recordLinesTaken: false, stopRemembered: false },
  on: { LINES: { actions: "readLines" } },
  initial: "idle",
  states: {
    idle: { on: { ORDER: "awaitingConditions" } },
    awaitingConditions: {
      on: { LINES: { guard: "cutBegins", target: "idle", actions: ["readLines", fail("stopped")] } },
      always: { guard: "mayOrder", target: "ordering" },
      after: { readyTimeout: { target: "idle", actions: fail("not-ready") } },
    },
    ordering: {
      initial: "recordBitsSettling",
      // A cut ends the order at any step: a reset also raises RC, and that must never read as "done".
      always: [
        { guard: "readyLow", target: "idle", actions: fail("ready-lost") },
        { guard: "stoppedByHost", target: "idle", actions: fail("stopped") },
      ],
      states: {
        recordBitsSettling: { tags: "holdsRecordLines", after: { recordSettle: "clkHighAwaitingAck" } },
        clkHighAwaitingAck: {
          tags: ["CLK", "holdsRecordLines"],
          always: { guard: "ackHigh", target: "clkLowAwaitingAckLow", actions: "forgetStop" },
          after: {
            orderTimeout: {
              target: "#hostOrder.recovering",
              actions: { type: "requestRecovery", params: { reason: "no-ack" } },
            },
          },
        },
        clkLowAwaitingAckLow: {
          always: { guard: "ackLow", target: "awaitingRc" },
          after: {
            orderTimeout: {
              target: "#hostOrder.recovering",
              actions: { type: "requestRecovery", params: { reason: "ack-stuck" } },
            },
          },
        },
        awaitingRc: {
          always: { guard: "rcHigh", target: "#hostOrder.idle", actions: "reportDone" },
          after: {
            movementTimeout: {
              target: "#hostOrder.idle",
              actions: ["requestStop", fail("movement-timeout")],
            },
          },
        },
      },
    },
    recovering: { on: { RECOVERY_ENDED: "idle" } },
  },
});

export interface HostOrderOutputs {
  readonly clk: boolean;
  readonly holdsRecordLines: boolean;
}

export function hostOrderOutputs(snapshot: SnapshotFrom<typeof hostOrderMachine>): HostOrderOutputs {
  return {
    clk: snapshot.hasTag("CLK"),
    holdsRecordLines: snapshot.hasTag("holdsRecordLines"),
  };
}
