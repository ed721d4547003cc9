// Analogue values in Modbus registers: their scaling, and the fewest requests that cover several.
import { FULL_SCALE_VOLTS } from "../../../spc200/motion/channel.ts";

export interface AnalogueRegister {
  readonly address: number;
  /** At 0 V and at 10 V. */
  readonly counts: readonly [number, number];
  readonly bits: 16 | 32;
  readonly signed: boolean;
  readonly wordOrder: "high-first" | "low-first";
}

export function toVolts(
  { counts, bits, signed, wordOrder }: AnalogueRegister,
  words: readonly number[],
): number {
  const [high, low] = wordOrder === "high-first" ? words : [words[1], words[0]];
  const raw = bits === 16 ? words[0] : high * 0x1_0000 + low;
  const count = signed && raw >= 2 ** (bits - 1) ? raw - 2 ** bits : raw;
  return (FULL_SCALE_VOLTS * (count - counts[0])) / (counts[1] - counts[0]);
}

/** `volts` is within 0–10 V. */
export function toWords({ counts, bits, wordOrder }: AnalogueRegister, volts: number): number[] {
  const count = Math.round(counts[0] + ((counts[1] - counts[0]) * volts) / FULL_SCALE_VOLTS);
  const low = count & 0xffff;
  if (bits === 16) return [low];
  return wordOrder === "high-first" ? [count >>> 16, low] : [low, count >>> 16];
}

export interface Run<Member> {
  readonly start: number;
  count: number;
  /** By address. */
  readonly members: Member[];
}

/** Only registers that touch are merged: what lies in a gap may not exist, or belong to someone else. */
export function mergeNeighbours<Member>(
  members: readonly Member[],
  registerOf: (member: Member) => AnalogueRegister,
): Run<Member>[] {
  const runs: Run<Member>[] = [];
  for (const member of members.toSorted((a, b) => registerOf(a).address - registerOf(b).address)) {
    const { address, bits } = registerOf(member);
    let run = runs.at(-1);
    if (!run || address > run.start + run.count) {
      run = { start: address, count: 0, members: [] };
      runs.push(run);
    }
    run.count = Math.max(run.count, address + bits / 16 - run.start);
    run.members.push(member);
  }
  return runs;
}
