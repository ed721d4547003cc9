// The states of an axis. All but the last have the names and the meaning that PLCopen gives them.

export type AxisState =
  /** The regulator is off, and no fault is the reason. */
  | "Disabled"
  /** Held by the regulator, or by its clamp. Only from here does a move begin. */
  | "Standstill"
  /** On its way to a target, on a profile of its own. */
  | "DiscreteMotion"
  /** Part of a path. */
  | "SynchronizedMotion"
  /** It has no move, but does not stand yet: it brakes, lets a force off, or waits for its clamp to bite. */
  | "Stopping"
  /** A stage B fault. The valve is shut until the acknowledgement. */
  | "ErrorStop"
  /** The identification run has the valve. */
  | "Identifying";

const LEAVING = ["Disabled", "Stopping", "ErrorStop"] as const;

const NEXT: Readonly<Record<AxisState, readonly AxisState[]>> = {
  Disabled: ["Standstill", "Stopping", "ErrorStop"],
  Standstill: ["DiscreteMotion", "SynchronizedMotion", "Identifying", ...LEAVING],
  DiscreteMotion: ["Standstill", ...LEAVING],
  SynchronizedMotion: ["Standstill", ...LEAVING],
  Stopping: ["Standstill", "Disabled", "ErrorStop"],
  ErrorStop: ["Disabled"],
  Identifying: ["Standstill", ...LEAVING],
};

export const AXIS_STATES = Object.keys(NEXT) as readonly AxisState[];

/** "none": no move yet, or a jog or an identification came last; those have no target to reach. */
export const MOVE_OUTCOMES = ["none", "running", "done", "cut"] as const;
export type MoveOutcome = (typeof MOVE_OUTCOMES)[number];

/** Throws on a step that the table lacks, which ends in the safe shutdown and not in a move. */
export function stepTo(from: AxisState, to: AxisState): AxisState {
  if (from === to || NEXT[from].includes(to)) return to;
  throw new Error(`An axis cannot go from ${from} to ${to}`);
}

/** What the supervisor allows all axes. Short of "move", clamps are to shut; at "finish", no regulator starts. */
export type Permit = "off" | "finish" | "hold" | "move";
