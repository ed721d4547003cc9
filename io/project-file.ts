// What a kind of hardware sees of the project file: how settings are declared, and how they are checked.
import type { z } from "zod";
import type { AxisName, Mode } from "../spc200/names.ts";
import type { AxisSettings } from "../spc200/settings.ts";
import { nearest } from "../spc200/text/nearest.ts";
import { printable } from "../spc200/text/printable.ts";
import type { Needs } from "./needs.ts";

/** Handed in, not imported: the real-time threads load the kinds too, and zod would swell their heaps. */
export interface Vocabulary {
  readonly z: typeof z;
  quantity(unit: string, min: number, max: number): z.ZodNumber;
  wholeNumber(min: number, max: number): z.ZodNumber;
  text(allowed: string, test?: RegExp | ((value: string) => boolean)): z.ZodString;
  /** Marks a type, before it gets its default, as one that the panel may not change. */
  locked<Type extends z.ZodType>(lock: Lock, type: Type): Type;
}

export type Lock = "path" | "access";

export type EntryOf<Declare extends (vocabulary: Vocabulary) => z.ZodType> = z.output<ReturnType<Declare>>;

/** What could be read of a file: defaults are filled in, and a missing or wrong value is undefined. */
export type Draft<T> = T extends object ? { [K in keyof T]?: Draft<T[K]> } : T;

/** One key of the file. */
export interface Place {
  /** "axes.X.strokeMm", "io[0].port" */
  readonly path: string;
  readonly keyOffset: number;
  /** False if the value is a default. */
  readonly isWritten: boolean;
  at(key: string | number): Place;
  error(message: string, offset?: number): undefined;
  warn(message: string): void;
}

export interface Placed<Entry = { readonly type: string }> {
  readonly entry: Draft<Entry>;
  readonly place: Place;
  readonly needs: Needs;
}

export interface PlacedDrive<Entry = { readonly type: string }> extends Placed<Entry> {
  /** `valveLpm` and `limitsMm` are filled in also where the file has the keys that stand for them. */
  readonly axis: Draft<Omit<AxisSettings, "clamp">> & {
    readonly fittingOffsetMm?: number;
    readonly name: AxisName;
    readonly place: Place;
  };
}

export interface HardwareDraft {
  readonly mode: Mode | undefined;
  readonly scanMs: number | undefined;
  /** In the order of the axes. */
  readonly drives: readonly PlacedDrive[];
  readonly ports: readonly Placed[];
}

export function drivesOf<Entry extends { readonly type: string }>(
  { drives }: HardwareDraft,
  type: Entry["type"],
): PlacedDrive<Entry>[] {
  return drives.filter(({ entry }) => entry.type === type) as PlacedDrive<Entry>[];
}

export function portsOf<Entry extends { readonly type: string }>(
  { ports }: HardwareDraft,
  type: Entry["type"],
): Placed<Entry>[] {
  return ports.filter(({ entry }) => entry.type === type) as Placed<Entry>[];
}

export function quote(value: string): string {
  return `"${printable(value, 60)}"`;
}

/** With a leading space, or empty. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  const match = nearest(word.slice(0, 60), candidates);
  return match ? ` Did you mean ${match}?` : "";
}
