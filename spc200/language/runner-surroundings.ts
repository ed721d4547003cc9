// What a runner of records, or of ISO blocks, is given and gives back.
import type { Reporter } from "../events.ts";
import type { Segment } from "../iso/action.ts";
import type { Axis } from "../motion/axis/axis.ts";
import type { Mover } from "../motion/axis/mover.ts";
import type { ProcessImage } from "../process-image.ts";
import type { DeviceSettings } from "../settings.ts";
import type { StatusFlags } from "../status-flags.ts";

export interface RunnerSurroundings {
  readonly settings: DeviceSettings;
  readonly image: ProcessImage;
  readonly clock: { readonly nowMs: number };
  readonly axes: readonly Axis[];
  readonly mover: Mover;
  readonly statusFlags: StatusFlags;
  readonly reporter: Reporter;
  /** Hears each segment of an ISO program as it is planned. */
  readonly onSegment?: (segment: Segment) => void;
}

/** What became of a record. "synchronise": it is an M00, and stays the current one until `passM00`. */
export type RecordOutcome = "next" | "waiting" | "synchronise" | "ended";
