// The kinds of entry in the event history.

/** Modbus counts them from 1, and PLC programs compare against that: the list only grows at its end. */
export const HISTORY_KINDS = [
  "start",
  "stop",
  /** The controller ended itself, for the reason given. */
  "shutdown",
  /** Found by the next start: a kill, a crash or a power cut. */
  "unclean-stop",
  "fault",
  "acknowledged",
  "warning",
  "warning-over",
  "settings",
  "program",
  "position",
  "control",
  "identified",
  "clock-set",
  /** A register or a flag was set by hand, or the retained data were imported, recovered or restored. */
  "data",
] as const;

export type HistoryKind = (typeof HISTORY_KINDS)[number];
