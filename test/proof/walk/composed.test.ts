// The supervisor with both tasks: every reachable state and transition, and the same paths on the real device.
import { describe, expect, test } from "vitest";
import { loadProject } from "../../../controller/index.ts";
import { recordSelectTaskMachine } from "../../../statecharts/record-select-task.ts";
import { startStopTaskMachine } from "../../../statecharts/start-stop-task.ts";
import { supervisorMachine } from "../../../statecharts/supervisor.ts";
import { writeProject } from "../../rig.ts";
import { walkComposed } from "./composed.ts";
import { benchFor, replay } from "./replay.ts";
import { RULES } from "./rules.ts";
import { broken, report } from "./table.ts";

const REPLAYS = { full: 500, replay: Number.POSITIVE_INFINITY }[process.env.WALK] ?? 20;

/**
 * Reached only by the charts alone: the other mode's edge; a stage C cause that lasts (a lost host); and a
 * reset of an executing task, which STOP = 0 has always halted first.
 */
const NOT_COMPOSED = {
  "record-select": /START_RISE|stageC: .*showRemainingCause|rc\.executing: RESET/,
  "start-stop": /RESET_RISE|stopMayFollow|stageC: .*showRemainingCause/,
};
/** The wiring check and the panel's inputs reach the tasks only as a halt or a reset. The supervisor alone walks them. */
const OF_COMMISSIONING = /wiringCheck|supervisor\.inputs|PANEL_(CHECK|FORCE|NUDGE|DISABLE)|HOST_WRITES/;

const project = (mode) => loadProject(writeProject(benchFor(mode)));

test.each(["record-select", "start-stop"])(
  "%s: the rules hold at every step, and the real device takes the same steps",
  async (mode) => {
    const { nodes, tables } = walkComposed(mode);
    const transitions = nodes.reduce((sum, { edges }) => sum + edges.length, 0);
    report(mode, { states: nodes.length, transitions });
    const unreached = [...tables[0].unreached, ...tables[2].unreached];
    expect(
      unreached.filter((part) => !NOT_COMPOSED[mode].test(part) && !OF_COMMISSIONING.test(part)),
    ).toEqual([]);
    const replayed = replay(await project(mode), nodes, REPLAYS);
    report(`${mode} replayed`, replayed);
    expect(replayed.transitions).toBeGreaterThanOrEqual(Number.isFinite(REPLAYS) ? 500 : transitions);
  },
  process.env.WALK ? 3_600_000 : undefined,
);

describe("the walk finds a broken chart", () => {
  const supervisor = (edit) => ({ supervisor: broken(supervisorMachine, edit) });
  const recordSelect = (edit) => ({ task: broken(recordSelectTaskMachine, edit) });
  const startStop = (edit) => ({ task: broken(startStopTaskMachine, edit) });
  const clkRise = ({ ack }) => ack.states.low.on.CLK_RISE;
  const noHalt = (region, state, event) =>
    supervisor((s) => delete s[region].states[state].on[event].actions);

  test.each([
    ["STOP halts nothing", "record-select", RULES.permission, noHalt("stop", "released", "STOP_LOW")],
    ["ENABLE halts nothing", "start-stop", RULES.permission, noHalt("enable", "enabled", "ENABLE_LOW")],
    [
      "handing back the panel starts the programs",
      "start-stop",
      RULES.request,
      supervisor(({ master }) => {
        master.states.panel.on.PANEL_RELEASE = [
          ...master.states.panel.on.PANEL_MOVE.map(({ guard }) => ({
            guard,
            target: "host",
            actions: "haltTasks",
          })),
          { target: "host", actions: "startTasks" },
        ];
      }),
    ],
    [
      "a halt raises ACK",
      "record-select",
      RULES.ack,
      recordSelect(({ ack }) => Object.assign(ack.states.low.on, { HALT: "high" })),
    ],
    [
      "an executing task takes an order",
      "record-select",
      RULES.oneMove,
      recordSelect((states) => clkRise(states).splice(4, 1)),
    ],
    [
      "a cut raises RC",
      "record-select",
      RULES.rc,
      recordSelect(({ rc }) => Object.assign(rc.states.executing.on, { HALT: "finished" })),
    ],
    [
      "MC stays 1 during a move",
      "start-stop",
      RULES.rc,
      startStop(({ motion }) => Object.assign(motion.states.complete, { on: {} })),
    ],
    [
      "a fault leaves ACK",
      "record-select",
      RULES.fault,
      recordSelect(({ ack }) => delete ack.states.high.on.FAULT),
    ],
    [
      "stage B is acknowledged while shutting down",
      "record-select",
      RULES.shutdown,
      supervisor(({ fault }) =>
        Object.assign(fault.states.stageB.on.ACKNOWLEDGE[0], { guard: "causeIsGone" }),
      ),
    ],
    [
      "stage B cannot be acknowledged",
      "start-stop",
      RULES.recovery,
      supervisor(({ fault }) => delete fault.states.stageB.on),
    ],
    [
      "a reset leaves RC at 0",
      "record-select",
      RULES.recovery,
      recordSelect(({ rc }) => delete rc.states.cutShort.on.RESET),
    ],
  ])("%s", (_, mode, rule, charts) => {
    expect(() => walkComposed(mode, charts)).toThrow(`Broken: ${rule}.`);
  });

  test("the replay finds a model in which, unlike the device, the panel never takes control", async () => {
    const { nodes } = walkComposed(
      "record-select",
      supervisor(({ master }) => delete master.states.host.on),
    );
    const settings = await project("record-select");
    expect(() => replay(settings, nodes, 20)).toThrow(/Device: .*\nModel: /);
  });
});
