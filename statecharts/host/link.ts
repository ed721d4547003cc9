// The host's STOP and RESET lines, which both tasks share: stopping, acknowledging and the recovery.
import { type SnapshotFrom, setup } from "xstate";
import {
  ORDER_TIMEOUT_MS,
  PULSE_MS,
  RECOVERY_TIMEOUT_MS,
  STOP_BEFORE_RESET_MS,
} from "../../spc200/timing.ts";

export type HostLinkEvent =
  | { type: "STOP" }
  | { type: "RELEASE" }
  | { type: "ACKNOWLEDGE" }
  | { type: "NO_FAULT" }
  | { type: "RECOVER" }
  | { type: "ANSWERED" }
  | { type: "DEVICE_READY" };

/** Behind a poll, a pulse of a fixed length can fall between two writes. */
const UNTIL_ANSWERED = { on: { ANSWERED: "resetLow" }, after: { answerTimeout: "resetLow" } } as const;

export const hostLinkMachine = setup({
  types: { events: {} as HostLinkEvent, tags: {} as "STOP_LOW" | "RESET" | "busy" },
  delays: {
    enableSettle: ORDER_TIMEOUT_MS,
    firstWrite: ORDER_TIMEOUT_MS / 2,
    stopBeforeReset: STOP_BEFORE_RESET_MS,
    resetPulse: PULSE_MS,
    answerTimeout: ORDER_TIMEOUT_MS,
    inputFilter: PULSE_MS,
    recoveryTimeout: RECOVERY_TIMEOUT_MS,
  },
}).createMachine({
  id: "hostLink",
  initial: "released",
  states: {
    released: { on: { STOP: "stopped", ACKNOWLEDGE: "acknowledging", RECOVER: "recovering" } },
    stopped: { tags: "STOP_LOW", on: { RELEASE: "releasing", RECOVER: "recovering" } },
    // Were STOP raised again at once, the device's filter would never see it fall.
    releasing: {
      tags: ["STOP_LOW", "busy"],
      after: { stopBeforeReset: "released" },
      on: { STOP: "stopped", RECOVER: "recovering" },
    },
    acknowledging: {
      tags: "busy",
      on: { STOP: "stopped", RECOVER: "recovering" },
      initial: "confirmingFault",
      states: {
        // READY is also 0 just after ENABLE rose, and in Start/Stop a pulse with no fault is a START.
        confirmingFault: { on: { NO_FAULT: "#hostLink.released" }, after: { enableSettle: "resetHigh" } },
        resetHigh: { tags: "RESET", after: { resetPulse: "resetHeld" } },
        resetHeld: { tags: "RESET", ...UNTIL_ANSWERED },
        resetLow: { after: { inputFilter: "#hostLink.released" } },
      },
    },
    recovering: {
      tags: "busy",
      on: { STOP: "stopped" },
      initial: "reachingDevice",
      states: {
        // With READY = 0 the device may have lost this host, and a 1 in the first write that reaches it is no edge.
        reachingDevice: { tags: "STOP_LOW", on: { NO_FAULT: "stopLow" }, after: { firstWrite: "stopLow" } },
        stopLow: { tags: "STOP_LOW", after: { stopBeforeReset: "resetHigh" } },
        resetHigh: { tags: ["STOP_LOW", "RESET"], after: { resetPulse: "resetHeld" } },
        resetHeld: { tags: ["STOP_LOW", "RESET"], ...UNTIL_ANSWERED },
        resetLow: { after: { inputFilter: "awaitingConditions" } },
        awaitingConditions: {
          on: { DEVICE_READY: "#hostLink.released" },
          after: { recoveryTimeout: "#hostLink.systemError" },
        },
      },
    },
    systemError: { tags: "STOP_LOW", on: { RECOVER: "recovering" } },
  },
});

export interface HostLinkOutputs {
  readonly stopLow: boolean;
  readonly reset: boolean;
  readonly busy: boolean;
  readonly recovering: boolean;
  readonly confirmingFault: boolean;
  readonly awaitingAnswer: boolean;
  readonly awaitingDevice: boolean;
  readonly systemError: boolean;
}

export function hostLinkOutputs(snapshot: SnapshotFrom<typeof hostLinkMachine>): HostLinkOutputs {
  return {
    stopLow: snapshot.hasTag("STOP_LOW"),
    reset: snapshot.hasTag("RESET"),
    busy: snapshot.hasTag("busy"),
    recovering: snapshot.matches("recovering"),
    confirmingFault:
      snapshot.matches({ acknowledging: "confirmingFault" }) ||
      snapshot.matches({ recovering: "reachingDevice" }),
    awaitingAnswer:
      snapshot.matches({ acknowledging: "resetHeld" }) || snapshot.matches({ recovering: "resetHeld" }),
    awaitingDevice: snapshot.matches({ recovering: "awaitingConditions" }),
    systemError: snapshot.matches("systemError"),
  };
}
