// What both tasks share: the self-test, ENABLE, STOP, RESET/START and the fault. READY derives from it.
import { and, not, or, raise, type SnapshotFrom, setup, stateIn } from "xstate";
import type { FaultStage } from "../spc200/faults/faults.ts";
import type { Permit } from "../spc200/motion/axis/state.ts";
import type { AxisName } from "../spc200/names.ts";
import { SELF_TEST_MS, STOP_SKEW_MS } from "../spc200/timing.ts";

export type PanelEvent =
  | { type: "PANEL_TAKE" }
  | { type: "PANEL_RELEASE" }
  | { type: "PANEL_HALT" }
  | { type: "PANEL_RESET" }
  /** Asks whether a jog, a record or a step may begin. */
  | { type: "PANEL_MOVE" }
  | { type: "PANEL_IDENTIFY"; axis: AxisName }
  /** The panel raises ENABLE and STOP, or lets them go. */
  | { type: "PANEL_ENABLE" }
  | { type: "PANEL_DISABLE" }
  /** Into the wiring check, where the regulators are off whatever ENABLE says; and out of it. */
  | { type: "PANEL_CHECK" }
  | { type: "PANEL_REGULATE" }
  | { type: "PANEL_FORCE" }
  | { type: "PANEL_NUDGE" };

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
  /** A forced output has been let go, or the nudge is over. */
  | { type: "END_TRIAL" }
  /** A host has begun to write an input that the panel drives. */
  | { type: "HOST_WRITES" }
  | { type: "INPUTS_LET_GO" }
  | { type: "SHUT_DOWN" };

const operating = stateIn({ power: "operating" });
const enabled = stateIn({ enable: "enabled" });
const faultFree = stateIn({ fault: "none" });
const hostIsMaster = stateIn({ master: "host" });
const stopped = stateIn({ stop: "stopped" });
const selfTesting = stateIn({ power: "selfTest" });
const selfTestFailed = stateIn({ power: "stageA" });
const inputsArePorts = stateIn({ inputs: "ports" });

export const NOT_AT_REST = "An axis is moving, or a program is running. Wait, or stop it first.";

function refuseIf<Guard extends string>(
  guard: Guard,
  reason: string,
): { guard: Guard } & ReturnType<typeof refuse> {
  return { guard, ...refuse(reason) };
}

const POWER_INTERLOCK = [
  refuseIf("selfTesting", "Wait for the self-test."),
  refuseIf("selfTestFailed", "The self-test has failed. Mend the cause, then restart."),
  refuseIf("shuttingDown", "The controller is shutting down."),
] as const;

/** Whatever the panel sets in motion has to get past all of these. */
const PANEL_INTERLOCK = [
  ...POWER_INTERLOCK,
  refuseIf("faultStands", "A fault stands. Acknowledge it first."),
  refuseIf("disabled", "ENABLE is 0. Moving needs ENABLE = 1 and STOP = 1."),
  refuseIf("stopped", "STOP is 0. Moving needs STOP = 1."),
  refuseIf("busy", NOT_AT_REST),
] as const;

function refuse(reason: string): { actions: { type: "refusePanel"; params: { reason: string } } } {
  return { actions: { type: "refusePanel", params: { reason } } };
}

const REGULATORS_OFF = refuse("The regulators are off for the wiring check. Switch them on first.");
const REGULATORS_ON = refuse("Switch the regulators off first.");
const TRIAL_UNDER_WAY = refuse("An output is being forced, or a valve nudged. Wait for that to end.");
const RAISE_INPUTS = { guard: "panelIsMaster", target: "panel", actions: "raiseInputs" } as const;

/** Whatever has a valve to itself ends on each of these. */
const INTERRUPTIONS = ["STOP_LOW", "ENABLE_LOW", "FAULT", "SHUT_DOWN"] as const;
const PANEL_INTERRUPTIONS = [...INTERRUPTIONS, "PANEL_DISABLE", "HOST_WRITES"] as const;

function onEach<Event extends SupervisorEvent["type"]>(
  events: readonly Event[],
  target: string,
): Record<Event, string> {
  return Object.fromEntries(events.map((event) => [event, target])) as Record<Event, string>;
}

export const supervisorMachine = setup({
  types: { events: {} as SupervisorEvent },
  delays: { selfTestTime: SELF_TEST_MS, stopSkew: STOP_SKEW_MS + 0.01 },
  guards: {
    selfTestPasses: () => true,
    causeIsGone: () => true,
    stageB: ({ event }) => event.type === "FAULT" && event.stage === "B",
    operating,
    faultStands: not(faultFree),
    ready: and([operating, enabled, faultFree, hostIsMaster, inputsArePorts]),
    atRest: () => true,
    readyReleasedAndAtRest: and(["ready", not(stopped), "atRest"]),
    operatingAndCauseIsGone: and([operating, "causeIsGone"]),
    operatingAndAtRest: and([operating, "atRest"]),
    poweredAndAtRest: or(["operatingAndAtRest", and([or([selfTesting, selfTestFailed]), "atRest"])]),
    panelIsMaster: stateIn({ master: "panel" }),
    selfTesting,
    selfTestFailed,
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
    endTrial: () => {},
    raiseInputs: () => {},
    letInputsGo: () => {},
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
            // Also without a passed self-test: a wrong setting may be what failed it.
            PANEL_TAKE: { guard: "poweredAndAtRest", target: "panel" },
          },
        },
        identification: {
          exit: "endIdentification",
          on: onEach(["END_IDENTIFICATION", ...INTERRUPTIONS], "host"),
        },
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
            PANEL_CHECK: [refuseIf("busy", NOT_AT_REST), { target: ".wiringCheck" }],
            PANEL_FORCE: REGULATORS_ON,
            PANEL_NUDGE: REGULATORS_ON,
          },
          states: {
            idle: {},
            identification: {
              exit: "endIdentification",
              on: onEach(["END_IDENTIFICATION", ...PANEL_INTERRUPTIONS], "idle"),
            },
            // Someone may have a hand on the slide, so only a request leaves this state: no halt, and no lost page.
            wiringCheck: {
              initial: "idle",
              on: {
                PANEL_REGULATE: "idle",
                PANEL_HALT: { target: ".idle", actions: "haltTasks" },
                PANEL_RESET: { target: ".idle", actions: "resetTasks" },
                PANEL_MOVE: REGULATORS_OFF,
                PANEL_IDENTIFY: REGULATORS_OFF,
                PANEL_FORCE: TRIAL_UNDER_WAY,
                PANEL_NUDGE: TRIAL_UNDER_WAY,
              },
              states: {
                idle: {
                  on: {
                    PANEL_FORCE: [...POWER_INTERLOCK, refuseIf("busy", NOT_AT_REST), { target: "forcing" }],
                    PANEL_NUDGE: [...PANEL_INTERLOCK, { target: "nudging" }],
                  },
                },
                forcing: { exit: "endTrial", on: onEach(["END_TRIAL", "SHUT_DOWN"], "idle") },
                nudging: { exit: "endTrial", on: onEach(["END_TRIAL", ...PANEL_INTERRUPTIONS], "idle") },
              },
            },
          },
        },
      },
    },
    // Who drives ENABLE and STOP.
    inputs: {
      initial: "ports",
      states: {
        ports: { on: { PANEL_ENABLE: RAISE_INPUTS } },
        panel: {
          on: {
            PANEL_ENABLE: { actions: "raiseInputs" },
            PANEL_DISABLE: "lettingGo",
            PANEL_RELEASE: "lettingGo",
            HOST_WRITES: "lettingGo",
          },
        },
        // STOP falls at once, and ENABLE when the axes have braked. Neither READY nor a regulator starts on that ENABLE.
        lettingGo: {
          entry: ["haltTasks", "letInputsGo"],
          on: { INPUTS_LET_GO: "ports", PANEL_ENABLE: RAISE_INPUTS },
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
  readonly wiringCheck: boolean;
}

export function supervisorOutputs({ value }: SnapshotFrom<typeof supervisorMachine>): SupervisorOutputs {
  const operating = value.power === "operating";
  const enableHigh = value.enable === "enabled";
  const wiringCheck = typeof value.master === "object" && typeof value.master.panel === "object";
  const regulating = enableHigh && !wiringCheck && (operating || value.power === "braking");
  const faulted = value.fault !== "none";
  const selfTest = value.power === "selfTest";
  const whileOperating = value.inputs === "lettingGo" ? "finish" : value.fault === "stageB" ? "hold" : "move";
  return {
    selfTest,
    operating,
    permit: !regulating ? "off" : operating ? whileOperating : "finish",
    faulted,
    ready: operating && enableHigh && !faulted && value.master === "host" && value.inputs === "ports",
    stopped: value.stop === "stopped",
    panelIsMaster: typeof value.master === "object",
    wiringCheck,
  };
}
