// What both tasks share: the self-test, ENABLE, STOP, RESET/START and the fault. READY derives from it.
import { and, not, raise, type SnapshotFrom, setup, stateIn } from "xstate";
import type { FaultStage } from "../spc200/faults.ts";
import type { Permit } from "../spc200/motion/axis/state.ts";
import type { AxisName } from "../spc200/names.ts";

/** Pins are skewed, so STOP may fall this long after the RESET edge and still make it a reset. */
const STOP_SKEW_MS = 2;

export type PanelEvent =
  | { type: "PANEL_TAKE" }
  | { type: "PANEL_RELEASE" }
  | { type: "PANEL_HALT" }
  | { type: "PANEL_RESET" }
  /** Asks whether a jog, a record or a step may begin. */
  | { type: "PANEL_MOVE" }
  | { type: "PANEL_IDENTIFY"; axis: AxisName };

export type SupervisorEvent =
  | PanelEvent
  | { type: "ENABLE_HIGH" }
  | { type: "ENABLE_LOW" }
  | { type: "STOP_HIGH" }
  | { type: "STOP_LOW" }
  | { type: "RESET_RISE" }
  | { type: "START_RISE" }
  | { type: "FAULT"; stage: Extract<FaultStage, "B" | "C"> }
  | { type: "ACKNOWLEDGE" }
  | { type: "IDENTIFY"; axis: AxisName }
  | { type: "END_IDENTIFICATION" }
  | { type: "SHUT_DOWN" };

type IdentificationEnd = "END_IDENTIFICATION" | "STOP_LOW" | "ENABLE_LOW" | "FAULT" | "SHUT_DOWN";

const operating = stateIn({ power: "operating" });
const enabled = stateIn({ enable: "enabled" });
const faultFree = stateIn({ fault: "none" });
const hostIsMaster = stateIn({ master: "host" });
const stopped = stateIn({ stop: "stopped" });

export const NOT_AT_REST = "An axis is moving, or a program is running. Wait, or stop it first.";

function refuseIf<Guard extends string>(
  guard: Guard,
  reason: string,
): { guard: Guard; actions: { type: "refusePanel"; params: { reason: string } } } {
  return { guard, actions: { type: "refusePanel", params: { reason } } };
}

/** Whatever the panel sets in motion has to get past all of these. */
const PANEL_INTERLOCK = [
  refuseIf("shuttingDown", "The controller is shutting down."),
  refuseIf("faultStands", "A fault stands. Acknowledge it first."),
  refuseIf("disabled", "ENABLE is 0. The host has to raise it."),
  refuseIf("stopped", "STOP is 0. The host has to raise it."),
  refuseIf("busy", NOT_AT_REST),
] as const;

function identifyingThen(target: string): {
  exit: "endIdentification";
  on: Record<IdentificationEnd, string>;
} {
  return {
    exit: "endIdentification",
    on: {
      END_IDENTIFICATION: target,
      STOP_LOW: target,
      ENABLE_LOW: target,
      FAULT: target,
      SHUT_DOWN: target,
    },
  };
}

export const supervisorMachine = setup({
  types: { events: {} as SupervisorEvent },
  delays: { selfTestTime: 10_000, stopSkew: STOP_SKEW_MS + 0.01 },
  guards: {
    selfTestPasses: () => true,
    causeIsGone: () => true,
    stageB: ({ event }) => event.type === "FAULT" && event.stage === "B",
    operating,
    faultStands: not(faultFree),
    ready: and([operating, enabled, faultFree, hostIsMaster]),
    atRest: () => true,
    readyReleasedAndAtRest: and(["ready", not(stopped), "atRest"]),
    operatingAndCauseIsGone: and([operating, "causeIsGone"]),
    operatingAndAtRest: and([operating, "atRest"]),
    shuttingDown: not(operating),
    disabled: not(enabled),
    stopped,
    busy: not("atRest"),
    operatingAndStopped: and([operating, stopped]),
  },
  actions: {
    endSelfTest: () => {},
    reportSelfTestFault: () => {},
    haltTasks: () => {},
    faultTasks: () => {},
    resetTasks: () => {},
    startTasks: () => {},
    refuseStart: () => {},
    refusePanel: (_, _params: { reason: string }) => {},
    beginIdentification: () => {},
    refuseIdentification: () => {},
    endIdentification: () => {},
    clearFault: () => {},
    showRemainingCause: () => {},
    acknowledge: raise({ type: "ACKNOWLEDGE" }),
  },
}).createMachine({
  id: "supervisor",
  type: "parallel",
  states: {
    power: {
      initial: "selfTest",
      states: {
        selfTest: {
          on: { SHUT_DOWN: "off" },
          after: {
            selfTestTime: [
              { guard: "selfTestPasses", target: "operating", actions: "endSelfTest" },
              { target: "stageA", actions: "reportSelfTestFault" },
            ],
          },
        },
        operating: { on: { SHUT_DOWN: { target: "braking", actions: "faultTasks" } } },
        stageA: {},
        braking: {},
        off: {},
      },
    },
    enable: {
      initial: "disabled",
      states: {
        disabled: { on: { ENABLE_HIGH: "enabled" } },
        enabled: { on: { ENABLE_LOW: { target: "disabled", actions: "haltTasks" } } },
      },
    },
    stop: {
      initial: "stopped",
      states: {
        stopped: { on: { STOP_HIGH: "released" } },
        released: { on: { STOP_LOW: { target: "stopped", actions: "haltTasks" } } },
      },
    },
    reset: {
      initial: "waiting",
      states: {
        waiting: {
          on: {
            RESET_RISE: [
              { guard: "operatingAndStopped", actions: ["resetTasks", "acknowledge"] },
              { guard: "operating", target: "stopMayFollow", actions: "acknowledge" },
            ],
            START_RISE: [
              { guard: "operatingAndStopped", actions: ["resetTasks", "acknowledge"] },
              { guard: "faultStands", actions: "acknowledge" },
              { guard: "ready", actions: "startTasks" },
              { actions: "refuseStart" },
            ],
          },
        },
        stopMayFollow: {
          on: { STOP_LOW: { target: "waiting", actions: ["resetTasks", "acknowledge"] } },
          after: { stopSkew: "waiting" },
        },
      },
    },
    master: {
      initial: "host",
      states: {
        host: {
          on: {
            IDENTIFY: [
              { guard: "readyReleasedAndAtRest", target: "identification", actions: "beginIdentification" },
              { actions: "refuseIdentification" },
            ],
            PANEL_TAKE: { guard: "operatingAndAtRest", target: "panel" },
          },
        },
        identification: identifyingThen("host"),
        panel: {
          initial: "idle",
          on: {
            PANEL_RELEASE: { target: "host", actions: "haltTasks" },
            PANEL_HALT: { target: ".idle", actions: "haltTasks" },
            PANEL_RESET: { target: ".idle", actions: "resetTasks" },
            PANEL_MOVE: PANEL_INTERLOCK,
            PANEL_IDENTIFY: [
              ...PANEL_INTERLOCK,
              { target: ".identification", actions: "beginIdentification" },
            ],
            IDENTIFY: { actions: "refuseIdentification" },
          },
          states: {
            idle: {},
            identification: identifyingThen("idle"),
          },
        },
      },
    },
    fault: {
      initial: "none",
      states: {
        none: {
          on: {
            FAULT: [
              { guard: "stageB", target: "stageB", actions: "faultTasks" },
              { target: "stageC", actions: "faultTasks" },
            ],
          },
        },
        stageC: {
          on: {
            FAULT: { guard: "stageB", target: "stageB" },
            ACKNOWLEDGE: [
              { guard: "operatingAndCauseIsGone", target: "none", actions: "clearFault" },
              { guard: "operating", actions: "showRemainingCause" },
            ],
          },
        },
        stageB: {
          on: {
            ACKNOWLEDGE: [
              { guard: "operatingAndCauseIsGone", target: "none", actions: "clearFault" },
              { guard: "operating", actions: "showRemainingCause" },
            ],
          },
        },
      },
    },
  },
});

export interface SupervisorOutputs {
  readonly selfTest: boolean;
  /** Between the self-test and the shutdown. Outside it every control output is 0. */
  readonly operating: boolean;
  readonly permit: Permit;
  readonly faulted: boolean;
  readonly ready: boolean;
  readonly stopped: boolean;
  readonly panelIsMaster: boolean;
}

export function supervisorOutputs({ value }: SnapshotFrom<typeof supervisorMachine>): SupervisorOutputs {
  const operating = value.power === "operating";
  const enableHigh = value.enable === "enabled";
  const regulating = enableHigh && (operating || value.power === "braking");
  const faulted = value.fault !== "none";
  const selfTest = value.power === "selfTest";
  const whileOperating = value.fault === "stageB" ? "hold" : "move";
  return {
    selfTest,
    operating,
    permit: !regulating ? "off" : operating ? whileOperating : "finish",
    faulted,
    ready: operating && enableHigh && !faulted && value.master === "host",
    stopped: value.stop === "stopped",
    panelIsMaster: typeof value.master === "object",
  };
}
