// One row of the server's map: a run of values of one type, how they are read and written, and what they are called.
import { AXIS_NAMES, type AxisName, TASK_NAMES, type TaskName } from "../../../../spc200/names.ts";
import type { ProcessImage } from "../../../../spc200/process-image.ts";
import type { DeviceSettings } from "../../../../spc200/settings.ts";
import type { Recipe, WordOrder, WriteDraft } from "./draft.ts";

/** As IEC 61131-3 names them. */
export type ValueType = "BOOL" | "WORD" | "INT" | "UINT" | "DWORD" | "DINT" | "REAL";

export type Tag = readonly [name: string, description: string, unit?: string];
export type Tagged = Pick<DeviceSettings, "mode" | "axes" | "positions">;
/** `index` counts values, not addresses. Undefined: this project has no use for the value. */
export type Tagger = (index: number, project: Tagged) => Tag | undefined;
/** What a server knows that the process image does not. */
export interface PortState {
  readonly recipe: Recipe;
  /** The inputs of module 0 that it carries. */
  readonly ownInputs: number;
}

/** A REAL is read and written as its 32 bits. */
export type Reader = (image: ProcessImage, index: number, port: PortState) => number;
/** Takes the value as a signed number. Throws a ModbusException. */
export type Writer = (draft: WriteDraft, index: number, value: number) => void;

export interface RegisterBlock {
  readonly start: number;
  readonly valueCount: number;
  readonly type: ValueType;
  readonly addressesPerValue: 1 | 2;
  readonly tag: Tagger;
  readonly read: Reader;
  /** Left out: read-only. */
  readonly write?: Writer;
}

export function block(
  start: number,
  valueCount: number,
  type: ValueType,
  tag: Tagger | Tag,
  read: Reader,
  write?: Writer,
): RegisterBlock {
  const addressesPerValue = type === "DWORD" || type === "DINT" || type === "REAL" ? 2 : 1;
  const tagger = typeof tag === "function" ? tag : (): Tag => tag;
  return { start, valueCount, type, addressesPerValue, tag: tagger, read, write };
}

export function unused(start: number, count: number): RegisterBlock {
  const nothing = (): undefined => undefined;
  return block(start, count, "WORD", nothing, () => 0);
}

/** For a block of `countPerAxis` values for each axis. */
export function byAxis(
  tag: (axis: AxisName, index: number, project: Tagged) => Tag | undefined,
  countPerAxis = 1,
): Tagger {
  return (index, project) => {
    const axis = AXIS_NAMES[Math.floor(index / countPerAxis)];
    return project.axes[axis] && tag(axis, index % countPerAxis, project);
  };
}

export function byTask(tag: (task: TaskName, project: Tagged) => Tag | undefined): Tagger {
  return (index, project) => tag(TASK_NAMES[index], project);
}

const SCRATCH = new DataView(new ArrayBuffer(4));

export function bitsOfReal(value: number): number {
  SCRATCH.setFloat32(0, value);
  return SCRATCH.getInt32(0);
}

export function realOfBits(bits: number): number {
  SCRATCH.setInt32(0, bits);
  return SCRATCH.getFloat32(0);
}

export function swapWords(bits: number): number {
  return (bits << 16) | (bits >>> 16);
}

/** Turns a 32-bit value into the one whose high word is sent first, and back. */
export function inOrder(bits: number, wordOrder: WordOrder): number {
  return wordOrder === "high-first" ? bits : swapWords(bits);
}
