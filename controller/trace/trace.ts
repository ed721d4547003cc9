// A recording of the axes and the signals of module 0, one row a scan.
import { AXIS_NAMES, type AxisName, axisIndex, type Mode } from "../../spc200/names.ts";
import { type ProcessImage, STATUS } from "../../spc200/process-image.ts";
import type { DeviceSettings } from "../../spc200/settings.ts";
import { type Direction, signalLabel } from "../../spc200/signals.ts";

export interface AxisTrace {
  readonly axis: AxisName;
  readonly positionMm: number[];
  readonly referenceMm: number[];
  readonly valveVolts: number[];
}

export interface Trace {
  readonly mode: Mode;
  readonly timeMs: number[];
  readonly axes: readonly AxisTrace[];
  /** Module 0. The inputs are as they came, before the filter. */
  readonly words: Readonly<Record<Direction, number[]>>;
  /** Further signals. They come last in CSV and VCD, so that nothing else changes its place. */
  readonly marks?: readonly SignalTrace[];
}

export interface SignalTrace {
  readonly name: string;
  readonly levels: readonly number[];
}

export function emptyTrace({ mode, axes }: DeviceSettings): Trace {
  return {
    mode,
    timeMs: [],
    axes: AXIS_NAMES.filter((axis) => axes[axis]).map((axis) => ({
      axis,
      positionMm: [],
      referenceMm: [],
      valveVolts: [],
    })),
    words: { input: [], output: [] },
  };
}

export function addRow(trace: Trace, image: ProcessImage): void {
  trace.timeMs.push(image.status[STATUS.timeMs]);
  for (const { axis, positionMm, referenceMm, valveVolts } of trace.axes) {
    const index = axisIndex(axis);
    positionMm.push(image.measuredMm[index]);
    referenceMm.push(image.referenceMm[index]);
    valveVolts.push(image.valveVolts[index]);
  }
  trace.words.input.push(image.rawInputs[0]);
  trace.words.output.push(image.outputs[0]);
}

export function signalTraces({ mode, words }: Trace): SignalTrace[] {
  const of = (direction: Direction, pins: number): SignalTrace[] =>
    Array.from({ length: pins }, (_, pin) => ({
      name: signalLabel(mode, { direction, pin }),
      levels: words[direction].map((word) => (word >> pin) & 1),
    })).reverse();
  return [...of("input", 10), ...of("output", 8)];
}

/** The axes' figures, named with their units. */
export function analogueTraces({ axes }: Trace): { name: string; values: readonly number[] }[] {
  return axes.flatMap(({ axis, positionMm, referenceMm, valveVolts }) => [
    { name: `${axis}_position_mm`, values: positionMm },
    { name: `${axis}_reference_mm`, values: referenceMm },
    { name: `${axis}_valve_V`, values: valveVolts },
  ]);
}
