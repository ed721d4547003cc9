// The manual's diagrams of the handshakes: each timing diagram, and each statechart.
import { StateMachine } from "xstate";
import * as library from "../../controller/index.ts";
import { chartDiagram } from "./chart-diagram.ts";
import { type Plc, type Scene, timingDiagram } from "./timing-diagram.ts";

/** Of each chart that is too large for one picture: its parts, with their regions. */
const PARTS: Record<string, Record<string, readonly string[]>> = {
  supervisor: {
    reset: ["reset", "stop"],
    fault: ["fault"],
    power: ["power", "enable"],
    master: ["master", "inputs"],
  },
  startStopTask: { program: ["program", "motion"], m00: ["m00", "syncInput"] },
};

function becomeReady(plc: Plc): void {
  plc.set("ENABLE", true);
  plc.set("STOP", true);
  plc.until("READY", true);
  plc.wait(100);
}

function pulse(plc: Plc, input: string): void {
  plc.set(input, true);
  plc.wait(10);
  plc.set(input, false);
  plc.wait(10);
}

function orderRecord1(plc: Plc): void {
  plc.set("RECBIT1", true);
  plc.wait(10);
  plc.set("CLK_A", true);
  plc.until("ACK_A", true);
  plc.wait(10);
  plc.set("CLK_A", false);
  plc.until("ACK_A", false);
}

function stopAndReset(plc: Plc, resetInput: string): void {
  plc.set("STOP", false);
  plc.wait(30);
  pulse(plc, resetInput);
  plc.set("STOP", true);
  plc.wait(10);
}

const RECORD_SELECT: Record<string, Scene> = {
  order: {
    title: "An order",
    signals: ["RECBIT1", "CLK_A", "ACK_A", "RC_A"],
    regions: ["ack", "rc"],
    play: (plc) => {
      becomeReady(plc);
      plc.beginDiagram();
      orderRecord1(plc);
      plc.until("RC_A", true);
    },
  },
  reset: {
    title: "A stop in mid-move, and a reset",
    signals: ["STOP", "RESET", "RC_A"],
    regions: ["stop", "rc"],
    play: (plc) => {
      becomeReady(plc);
      orderRecord1(plc);
      plc.beginDiagram();
      stopAndReset(plc, "RESET");
    },
  },
};

const START_STOP: Record<string, Scene> = {
  start: {
    title: "A start, a stop in mid-move, and a reset",
    signals: ["STOP", "START", "MC_A"],
    regions: ["program", "motion"],
    play: (plc) => {
      becomeReady(plc);
      plc.beginDiagram();
      pulse(plc, "START");
      plc.until("MC_A", false);
      stopAndReset(plc, "START");
    },
  },
  m00: {
    title: "The M00 handshake",
    signals: ["SYNC_IA", "SYNC_OA"],
    regions: ["syncInput", "m00"],
    play: (plc) => {
      becomeReady(plc);
      pulse(plc, "START");
      plc.beginDiagram();
      plc.wait(3000);
      plc.set("SYNC_IA", true);
      plc.until("SYNC_OA", true);
      plc.wait(10);
      plc.set("SYNC_IA", false);
      plc.until("SYNC_OA", false);
    },
  },
};

async function timingDiagrams(example: string, scenes: Record<string, Scene>): Promise<[string, string][]> {
  const project = await library.loadProject(`examples/${example}`);
  return Object.entries(scenes).map(([name, scene]) => [`timing-${name}`, timingDiagram(project, scene)]);
}

function chartDiagrams(): [string, string][] {
  const machines = Object.values<unknown>(library).filter((value) => value instanceof StateMachine);
  return machines.flatMap((machine): [string, string][] => {
    const name = machine.id.replace(/[A-Z]/g, "-$&").toLowerCase();
    const parts = PARTS[machine.id];
    if (!parts) return [[name, chartDiagram(machine)]];
    return Object.entries(parts).map(([part, regions]) => [
      `${name}-${part}`,
      chartDiagram(machine, regions),
    ]);
  });
}

/** Each file's name without its ending, and its text. */
export async function diagrams(): Promise<[string, string][]> {
  return [
    ...chartDiagrams(),
    ...(await timingDiagrams("starter-record-select", RECORD_SELECT)),
    ...(await timingDiagrams("plc-sync", START_STOP)),
  ];
}
