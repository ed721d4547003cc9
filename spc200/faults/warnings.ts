// The stage D faults. Each stands, as a bit in one word, for as long as its cause does.
import type { FaultName } from "./faults.ts";

/** By bit. PLC programs test these bits: the list only grows at its end. */
export const WARNINGS = [
  "save-failed",
  "friction-high",
  "valve-drift",
  "sensor-noisy",
  "backup-failed",
] as const satisfies readonly FaultName[];
export type WarningName = (typeof WARNINGS)[number];

export function warningBit(name: WarningName): number {
  return 1 << WARNINGS.indexOf(name);
}

export function warningsIn(word: number): WarningName[] {
  return WARNINGS.filter((name) => word & warningBit(name));
}
