// Why the controller is not ready, or would refuse. These only explain: the scan decides.
import type { Live } from "../../protocol.ts";
import { bitOf } from "./numbers.ts";

/** Bits of module 0. RESET is START in Start/Stop, CLK is SYNC_I, ACK is SYNC_O and RC is MC. */
export const INPUT = { clk: { A: 6, B: 5 }, stop: 7, reset: 8, enable: 9 } as const;
export const OUTPUT = { rc: { A: 4, B: 3 }, ack: { A: 6, B: 5 }, ready: 7 } as const;

export function always(): undefined {
  return undefined;
}

export function whyNotReady(live: Live): string | undefined {
  if (bitOf(live.outputs, OUTPUT.ready)) return undefined;
  if (live.selfTest) return "Self-test";
  if (live.fault) return "A fault stands";
  if (live.identification) return `Identifying ${live.identification.axis}`;
  if (live.master !== "host") return "The panel has control";
  return bitOf(live.inputs, INPUT.enable) ? "Not operating" : "ENABLE is 0";
}

export function needsControl({ master }: Live): string | undefined {
  if (master === "you") return undefined;
  return master === "another" ? "Another panel has control." : "Take control first.";
}

export function needsMotion(live: Live): string | undefined {
  if (live.master !== "you") return needsControl(live);
  if (live.fault) return "A fault stands. Mend its cause, then acknowledge it.";
  if (!bitOf(live.inputs, INPUT.enable)) return "ENABLE is 0. Moving needs ENABLE = 1 and STOP = 1.";
  if (!bitOf(live.inputs, INPUT.stop)) return "STOP is 0. Moving needs STOP = 1.";
  return live.identification ? `Axis ${live.identification.axis} is being identified.` : undefined;
}
