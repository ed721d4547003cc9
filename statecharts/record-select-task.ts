// One task's half of the CLK/ACK/RC handshake. Each region is one line of the timing diagram.
import { not, raise, type SnapshotFrom, setup, stateIn } from "xstate";
import { RC_HOLD_MS } from "../spc200/timing.ts";

/** What the other signals showed at a rising CLK edge. */
export interface ClockEdge {
  readonly record: number;
  readonly recordExists: boolean;
  readonly faulted: boolean;
  readonly ready: boolean;
  readonly stopped: boolean;
  readonly resetHigh: boolean;
}

export type OrderRefusal = "READY = 0" | "STOP = 0" | "RESET = 1" | "the task is still executing";

export type RecordSelectEvent =
  | ({ type: "CLK_RISE" } & ClockEdge)
  | { type: "CLK_FALL" }
  | { type: "ACCEPTED" }
  | { type: "RECORD_DONE" }
  | { type: "HALT" }
  | { type: "FAULT" }
  | { type: "RESET" };

function atEdge(test: (edge: ClockEdge) => boolean): (args: { event: RecordSelectEvent }) => boolean {
  return ({ event }) => event.type === "CLK_RISE" && test(event);
}

function refuse(reason: OrderRefusal): { type: "refuse"; params: { reason: OrderRefusal } } {
  return { type: "refuse", params: { reason } };
}

export const recordSelectTaskMachine = setup({
  types: { events: {} as RecordSelectEvent, tags: {} as "ACK" | "RC" | "executing" },
  delays: { rcHold: RC_HOLD_MS },
  guards: {
    faultStands: atEdge((edge) => edge.faulted),
    notReady: atEdge((edge) => !edge.ready),
    stopped: atEdge((edge) => edge.stopped),
    resetHigh: atEdge((edge) => edge.resetHigh),
    recordMissing: atEdge((edge) => !edge.recordExists),
    executing: stateIn({ rc: "executing" }),
    hostHasSeenAck: not(stateIn({ ack: { high: "fresh" } })),
  },
  actions: {
    acknowledgeFault: () => {},
    refuse: (_, _params: { reason: OrderRefusal }) => {},
    raiseMissingRecord: (_, _params: { record: number }) => {},
    executeRecord: (_, _params: { record: number }) => {},
    accept: raise({ type: "ACCEPTED" }),
  },
}).createMachine({
  id: "recordSelectTask",
  type: "parallel",
  states: {
    ack: {
      initial: "low",
      states: {
        low: {
          on: {
            CLK_RISE: [
              { guard: "faultStands", actions: "acknowledgeFault" },
              { guard: "notReady", actions: refuse("READY = 0") },
              { guard: "stopped", actions: refuse("STOP = 0") },
              { guard: "resetHigh", actions: refuse("RESET = 1") },
              { guard: "executing", actions: refuse("the task is still executing") },
              {
                guard: "recordMissing",
                actions: { type: "raiseMissingRecord", params: ({ event }) => ({ record: event.record }) },
              },
              {
                target: "high",
                actions: [
                  "accept",
                  { type: "executeRecord", params: ({ event }) => ({ record: event.record }) },
                ],
              },
            ],
          },
        },
        high: {
          tags: "ACK",
          on: { CLK_FALL: "low", FAULT: "low", RESET: "low" },
          initial: "fresh",
          states: { fresh: { after: { rcHold: "held" } }, held: {} },
        },
      },
    },
    rc: {
      initial: "complete",
      states: {
        complete: { tags: "RC", on: { ACCEPTED: "executing" } },
        executing: {
          tags: "executing",
          on: { RECORD_DONE: "finished", HALT: "cutShort", FAULT: "cutShort", RESET: "complete" },
        },
        finished: { always: { guard: "hostHasSeenAck", target: "complete" } },
        cutShort: { on: { ACCEPTED: "executing", RESET: "complete" } },
      },
    },
  },
});

export interface RecordSelectOutputs {
  readonly ack: boolean;
  readonly rc: boolean;
  readonly executing: boolean;
}

export function recordSelectOutputs(
  snapshot: SnapshotFrom<typeof recordSelectTaskMachine>,
): RecordSelectOutputs {
  return { ack: snapshot.hasTag("ACK"), rc: snapshot.hasTag("RC"), executing: snapshot.hasTag("executing") };
}
