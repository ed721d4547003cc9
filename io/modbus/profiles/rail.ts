// From a coupler's model and its terminals in rail order to the address of every channel.
import type { Draft } from "../../project-file.ts";
import type { AnalogueRegister } from "../drive/drive-registers.ts";
import { EK9000 } from "./ek9000.ts";
import type { Carried, Channel, PlacedTerminal, Profile, Rail } from "./profile.ts";
import { WAGO_750 } from "./wago-750.ts";

export const PROFILES: readonly Profile[] = [EK9000, WAGO_750];

export interface RailSettings {
  readonly model: string;
  readonly terminals: readonly { readonly model: string; readonly channels: readonly string[] }[];
}

/** As catalogues and word processors spell it: "Beckhoff EL 3162", "wago 750–468". */
export function modelName(written: string): string {
  return written
    .toUpperCase()
    .replace(/^(BECKHOFF|WAGO)|\s/g, "")
    .replace(/[\u2010-\u2015\u2212]/g, "-");
}

export function profileOf(model: string): Profile | undefined {
  return PROFILES.find(({ couplers }) => Object.hasOwn(couplers, modelName(model)));
}

/** Leaves out what it does not know, which `check` reports. */
export function railOf(settings: RailSettings): Rail;
export function railOf(settings: Draft<RailSettings>): Rail | undefined;
export function railOf({ model = "", terminals: entries = [] }: Draft<RailSettings>): Rail | undefined {
  const profile = profileOf(model);
  if (!profile) return undefined;
  const terminals: PlacedTerminal[] = [];
  const channels: Record<Carried, Channel[]> = { sensors: [], valves: [], inputs: [], outputs: [] };
  for (const [index, entry] of entries.entries()) {
    const known = modelName(entry?.model ?? "");
    if (!Object.hasOwn(profile.terminals, known)) continue;
    const terminal = { ...profile.terminals[known], model: known, position: terminals.length + 1, index };
    terminals.push(terminal);
    const ofKind = channels[terminal.carries];
    for (let number = 1; number <= terminal.channelCount; number++) {
      const name = entry?.channels?.[number - 1]?.toUpperCase();
      const address = addressOf(profile, terminal.carries, ofKind.length);
      ofKind.push({ terminal, number, address, name: name === "UNUSED" ? undefined : name });
    }
  }
  return { profile, model: modelName(model), terminals, channels };
}

/** `rank`: how many channels of its kind are nearer to the coupler. */
function addressOf({ wordsPerSensor, firstValveAddress }: Profile, carries: Carried, rank: number): number {
  if (carries === "sensors") return wordsPerSensor * (rank + 1) - 1;
  return carries === "valves" ? firstValveAddress + rank : rank;
}

export function channelOf(rail: Rail, carries: Carried, name: string): Channel | undefined {
  return rail.channels[carries].find((channel) => channel.name === name);
}

/** A sensor's value is signed, since noise about 0 V can read below it. */
export function registerOf({ address, terminal: { carries, fullScale = 0 } }: Channel): AnalogueRegister {
  return {
    address,
    counts: [0, fullScale],
    bits: 16,
    signed: carries === "sensors",
    wordOrder: "high-first",
  };
}

export function watchdogMsOf({ watchdogMs }: { readonly watchdogMs?: number }, { profile }: Rail): number {
  return watchdogMs ?? profile.watchdog.defaultMs;
}
