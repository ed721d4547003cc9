// What a host can read of the diagnostics. The scan has no part in it.
import { FIGURE_NAMES } from "./motion/condition/figures.ts";
import { AXIS_NAMES } from "./names.ts";
import { PackedBytes } from "./packed-bytes.ts";

export const LAST_EVENT_COUNT = 10;
/** `kind` counts HISTORY_KINDS from 1, and `timeS` is Unix time. */
export const EVENT_FIELDS = ["kind", "count", "code", "timeS", "boot", "uptimeS"] as const;
/** Then the figures of now, and those at identification. */
export const CONDITION_NAMES = [
  "distanceKm",
  "hours",
  ...FIGURE_NAMES,
  ...FIGURE_NAMES.map((name) => `${name}Reference`),
];

const CAPACITY_BYTES = 504;

export class ServiceImage extends PackedBytes {
  /** By field, newest first. */
  readonly events = Object.fromEntries(
    EVENT_FIELDS.map((field) => [field, this.view(Uint32Array, LAST_EVENT_COUNT)]),
  ) as Record<(typeof EVENT_FIELDS)[number], Uint32Array>;
  /** The kind of the event that ended the run before this one; 0 if there was none. */
  readonly lastEnding = this.view(Uint32Array, 1);
  /** By axis. The warnings have the bits of `STATUS.warnings`. */
  readonly moves = this.view(Uint32Array, AXIS_NAMES.length);
  readonly axisWarnings = this.view(Uint32Array, AXIS_NAMES.length);
  /** By axis, then in the order of CONDITION_NAMES. NaN: not known yet. */
  readonly condition = this.view(Float32Array, AXIS_NAMES.length * CONDITION_NAMES.length);

  constructor() {
    super(CAPACITY_BYTES);
    this.condition.fill(Number.NaN);
  }
}
