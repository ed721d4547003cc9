// Why the controller is not ready, or would refuse. These only explain: the scan decides.
import type { Hello, InputSource, Live } from "../../protocol.ts";
import { bitOf } from "./numbers.ts";

/** Bits of module 0. RESET is START in Start/Stop, CLK is SYNC_I, ACK is SYNC_O and RC is MC. */
export const INPUT_PIN = { clk: { A: 6, B: 5 }, stop: 7, reset: 8, enable: 9 } as const;
export const OUTPUT = { rc: { A: 4, B: 3 }, ack: { A: 6, B: 5 }, ready: 7 } as const;

export function always(): undefined {
  return undefined;
}

export function whyNotReady(live: Live): string | undefined {
  if (bitOf(live.outputs, OUTPUT.ready)) return undefined;
  if (live.wiringCheck) return live.fault ? "Fault; regulators off" : "Wiring check: regulators off";
  if (live.selfTest) return "Self-test";
  if (live.fault) return "A fault stands";
  if (live.identification) return `Identifying ${live.identification.axis}`;
  if (live.master === "vacant") return "Control was not released";
  if (live.master !== "host") return "The panel has control";
  if (live.sources.enable === "panel") return "ENABLE is falling";
  return bitOf(live.inputs, INPUT_PIN.enable) ? "Not operating" : "ENABLE is 0";
}

/** The sandbox's pages stand in for the host, until a real one drives STOP. */
export function playsHost({ sandbox }: Hello, { master, sources }: Live): boolean {
  return sandbox && master === "host" && sources.stop !== "host";
}

/** Nothing is wired to ENABLE or STOP, and no host writes them. */
export function hasNoHost({ sandbox }: Hello, { master, sources, inputs }: Live): boolean {
  if (sandbox || master !== "host" || bitOf(inputs, INPUT_PIN.enable)) return false;
  return sources.enable === "nobody" && sources.stop === "nobody";
}

export function needsControl({ master }: Live): string | undefined {
  if (master === "you") return undefined;
  return master === "another" ? "Another panel has control." : "Take control first.";
}

const HOW_TO_RAISE: Record<InputSource, string> = {
  wire: "It is wired, so raise it at its terminal.",
  host: "A host drives it, so raise it there.",
  nobody: "No host drives it, so this page may raise it.",
  panel: "Raise it again.",
};

/** All that a move needs, but for the regulators. */
export function needsEnable(live: Live): string | undefined {
  if (live.master !== "you") return needsControl(live);
  if (live.selfTest) return "Wait for the self-test.";
  if (live.fault)
    return `A fault stands. Mend its cause, then ${live.fault.stage === "A" ? "restart" : "acknowledge it"}.`;
  if (!bitOf(live.inputs, INPUT_PIN.enable)) return `ENABLE is 0. ${HOW_TO_RAISE[live.sources.enable]}`;
  return bitOf(live.inputs, INPUT_PIN.stop) ? undefined : `STOP is 0. ${HOW_TO_RAISE[live.sources.stop]}`;
}

export function needsMotion(live: Live): string | undefined {
  if (live.master === "you" && live.wiringCheck) return "The regulators are off for the wiring check.";
  if (live.master === "you" && live.identification)
    return `Axis ${live.identification.axis} is being identified.`;
  return needsEnable(live);
}
