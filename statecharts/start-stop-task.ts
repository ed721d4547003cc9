// One task in Start/Stop mode: whether its program runs, its MC signal and its M00 handshake.
import { and, type SnapshotFrom, setup, stateIn } from "xstate";

export type StartStopEvent =
  | { type: "START"; continuesAnother: boolean }
  | { type: "HALT" }
  | { type: "FAULT" }
  | { type: "RESET" }
  | { type: "PROGRAM_END" }
  | { type: "MOVE_ORDERED" }
  | { type: "MOVES_DONE" }
  | { type: "M00" }
  /** The panel asks for one record. At an M00, that is to step over it. */
  | { type: "STEP" }
  | { type: "RECORD_DONE" }
  | { type: "SYNC_RISE" }
  /** `byHost`: not because the host was lost, and not with ENABLE = 0. */
  | { type: "SYNC_FALL"; byHost: boolean };

const INTERRUPTIBLE = {
  HALT: { target: "halted", actions: "halt" },
  FAULT: { target: "halted", actions: "halt" },
  PROGRAM_END: "ended",
} as const;

export const startStopTaskMachine = setup({
  types: { events: {} as StartStopEvent, tags: {} as "MC" | "SYNC_O" },
  guards: {
    continuesNoOtherTask: ({ event }) => event.type === "START" && !event.continuesAnother,
    hostDroppedSync: ({ event }) => event.type === "SYNC_FALL" && event.byHost,
    notAtM00: stateIn({ m00: "notReached" }),
    runningAndSyncHigh: and([stateIn({ program: "running" }), stateIn({ syncInput: "risen" })]),
  },
  actions: { rewind: () => {}, halt: () => {}, resume: () => {}, passM00: () => {} },
}).createMachine({
  id: "startStopTask",
  type: "parallel",
  states: {
    program: {
      initial: "atFirstRecord",
      on: { RESET: { target: ".atFirstRecord", actions: "rewind" } },
      states: {
        atFirstRecord: {
          on: {
            START: { target: "running", actions: "rewind" },
            STEP: { target: "stepping", actions: "rewind" },
          },
        },
        // Records that do not wait run here in plain code: a transition for each would cost too much.
        running: { on: INTERRUPTIBLE },
        stepping: {
          initial: "record",
          on: INTERRUPTIBLE,
          states: {
            record: { on: { RECORD_DONE: "moves" } },
            moves: { on: { MOVES_DONE: { target: "#startStopTask.program.halted", actions: "halt" } } },
          },
        },
        halted: {
          on: {
            START: { target: "running", actions: "resume" },
            STEP: { guard: "notAtM00", target: "stepping", actions: "resume" },
          },
        },
        ended: {
          on: {
            START: { guard: "continuesNoOtherTask", target: "running", actions: "rewind" },
            STEP: { target: "stepping", actions: "rewind" },
          },
        },
      },
    },
    motion: {
      initial: "complete",
      states: {
        complete: { tags: "MC", on: { MOVE_ORDERED: "unfinished" } },
        unfinished: { on: { MOVES_DONE: "complete", RESET: "complete" } },
      },
    },
    syncInput: {
      initial: "low",
      states: { low: { on: { SYNC_RISE: "risen" } }, risen: { on: { SYNC_FALL: "low" } } },
    },
    m00: {
      initial: "notReached",
      states: {
        notReached: { on: { M00: "awaitingRise" } },
        awaitingRise: {
          always: { guard: "runningAndSyncHigh", target: "awaitingFall" },
          on: { RESET: "notReached", STEP: { target: "notReached", actions: "passM00" } },
        },
        awaitingFall: {
          tags: "SYNC_O",
          on: {
            SYNC_FALL: [
              { guard: "hostDroppedSync", target: "notReached", actions: "passM00" },
              { target: "awaitingRise" },
            ],
            RESET: "notReached",
            STEP: { target: "notReached", actions: "passM00" },
          },
        },
      },
    },
  },
});

export interface StartStopOutputs {
  readonly running: boolean;
  /** In a single step: running its record, or waiting for the moves that G25 let go of. */
  readonly step: "record" | "moves" | undefined;
  readonly halted: boolean;
  readonly ended: boolean;
  readonly atM00: boolean;
  readonly mc: boolean;
  readonly syncOut: boolean;
}

export function startStopOutputs(snapshot: SnapshotFrom<typeof startStopTaskMachine>): StartStopOutputs {
  const { program, m00 } = snapshot.value;
  const step = typeof program === "object" ? program.stepping : undefined;
  return {
    running: program === "running" || step !== undefined,
    step,
    halted: program === "halted",
    ended: program === "ended",
    atM00: m00 !== "notReached",
    mc: snapshot.hasTag("MC"),
    syncOut: snapshot.hasTag("SYNC_O"),
  };
}
