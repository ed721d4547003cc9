// What the device reports as it works. Events are plain data; whoever shows them does the wording.
import type { Fault, FaultCause } from "./faults/faults.ts";
import type { HistoryKind } from "./faults/history-kinds.ts";
import type { Measurements } from "./motion/measurements.ts";
import type { AxisName, TaskName } from "./names.ts";
import { type ProcessImage, STATUS } from "./process-image.ts";
import type { Direction } from "./signals.ts";

export interface MoveReport {
  readonly kind: "move";
  readonly task: TaskName;
  readonly record: number;
  /** In an ISO program, in place of the record: where the stretch of path ended. */
  readonly line?: number;
  readonly axis: AxisName;
  /** "switched": the task's next move took over in flight, after G25. */
  readonly outcome: "done" | "cut" | "switched";
  readonly targetMm: number;
  readonly positionMm: number;
  readonly durationMs: number;
}

export type DeviceEvent =
  | {
      readonly kind: "signals";
      readonly direction: Direction;
      readonly module: number;
      readonly changed: number;
      readonly levels: number;
    }
  | { readonly kind: "order"; readonly task: TaskName; readonly record: number; readonly source: string }
  | MoveReport
  | { readonly kind: "identified"; readonly axis: AxisName; readonly measurements: Measurements }
  | { readonly kind: "cycle"; readonly task: TaskName; readonly durationMs: number }
  | { readonly kind: "fault"; readonly fault: Fault }
  | {
      readonly kind: "note";
      readonly level: "info" | "warning";
      readonly message: string;
      /** What it is in the event history. Left out, a warning is kept there as one, and the rest is not kept. */
      readonly entry?: HistoryKind | "none";
    };

export type TimedEvent = DeviceEvent & { readonly timeMs: number };

/** For the one object that a part fills for each of its reports. */
export type Refilled<Kind extends DeviceEvent["kind"], Event = Extract<DeviceEvent, { kind: Kind }>> = {
  -readonly [Key in keyof Event]: Event[Key];
};

/** A copy to keep, with the time of the scan that `image` shows. */
export function timed(event: DeviceEvent, image: ProcessImage): TimedEvent {
  return { timeMs: image.status[STATUS.timeMs], ...event };
}

/** How the parts of the device speak up. */
export interface Reporter {
  /** The event is only lent: its sender may fill the same object for the next. */
  report(event: DeviceEvent): void;
  raise(cause: FaultCause): void;
}
