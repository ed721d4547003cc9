// Every fault the device can raise: its code, its stage and what to do about it.
import { AXIS_NAMES, type AxisName, axisIndex, recordLabel, type TaskName } from "../names.ts";

/** A: until a restart. B: a regulator is off. C: the sequence halts and the axes hold. D: a standing warning. */
export type FaultStage = "A" | "B" | "C" | "D";

interface FaultKind {
  readonly faultClass: 1 | 3 | 4 | 5 | 6;
  readonly number: number;
  readonly stage: FaultStage;
  readonly meaning: string;
  readonly remedy: string;
}

function kind(
  faultClass: FaultKind["faultClass"],
  number: number,
  stage: FaultStage,
  meaning: string,
  remedy: string,
): FaultKind {
  return { faultClass, number, stage, meaning, remedy };
}

/** PLC programs compare against these codes: a row never changes its class or number. */
// biome-ignore format: a table
export const FAULT_KINDS = {
  "sensor-self-test": kind(1, 1, "A", "The sensor gave no valid reading in the self-test",
    "Check the sensor's supply and cable, then restart."),
  "valve-self-test": kind(1, 2, "A", "The valve output could not be reached in the self-test",
    "Check the analogue output and its link, then restart."),
  "retained-damaged": kind(3, 1, "A", "The retained data cannot be read",
    "The file was kept as it is. Run spc200 state recover, or restore a backup; then restart."),
  "sensor-lost": kind(4, 1, "B", "The sensor gives no reading",
    "Check the sensor's supply and cable, then acknowledge."),
  "valve-lost": kind(4, 2, "B", "The valve output cannot be reached",
    "Check the analogue output and its link, then acknowledge."),
  "valve-supply": kind(4, 3, "B", "The valves have no 24 V supply, or no air",
    "Check the emergency stop, the valves' relay and the air pressure, then acknowledge."),
  "host-lost": kind(4, 4, "C", "The host stopped talking",
    "Check the cable and the PLC; the log says what was lost. If it is only slow, raise a server's watchdogMs or a client's timeoutMs. Then acknowledge."),
  "save-failed": kind(4, 5, "D", "The retained data could not be saved",
    "Free some space, or make the state folder writable; saving is tried again by itself. A restart before then loses the latest positions and registers."),
  "sensor-out-of-range": kind(4, 6, "B", "The sensor reads outside its range, sensorVolts",
    "Check the sensor's supply, its cable and the input's scaling, then acknowledge."),
  "sensor-jump": kind(4, 7, "B", "The reading jumped further than the piston can move",
    "Check the sensor's cable, shield and coupling, and that the position shown is true. Then acknowledge."),
  "sensor-frozen": kind(4, 8, "B", "The reading no longer changes",
    "Check the sensor, its coupling and the analogue input, and that the axis is not jammed. Then acknowledge."),
  "wrong-direction": kind(4, 9, "B", "The axis moved against the valve",
    "Check the hoses: above 5 V must move the axis toward higher readings. If not, swap them, or set the drive's invertValve. Else check the air. Then acknowledge."),
  "oscillation": kind(4, 10, "B", "The axis keeps swinging about its reference",
    "Check massKg and the mounting, identify the axis, or lower gain. Then acknowledge."),
  "link-lost": kind(4, 11, "B", "The link to the sensor and the valve is down",
    "Check the cable and the coupler; the log says what failed. Then acknowledge."),
  "link-slow": kind(4, 12, "B", "The link to the sensor and the valve is too slow to regulate over",
    "Check the coupler, and take other traffic off it and its network; spc200 status shows the cycle. Then acknowledge."),
  "scan-stalled": kind(4, 13, "C", "The scan stood still while an axis was moving",
    "Run spc200 doctor, and take other work off this computer. Then acknowledge."),
  "runaway": kind(4, 14, "B", "The piston was driven toward the cylinder's end almost too fast to stop",
    "Check the sensor, massKg and the tuning factors, and for something that held the axis back. Then acknowledge."),
  "scan-slow": kind(4, 15, "B", "The scan keeps running too late to regulate",
    "Run spc200 doctor, and take other work off this computer. Then acknowledge."),
  "friction-high": kind(4, 16, "D", "Friction has risen far above what it was at identification",
    "Check the supply pressure, since too little reads as friction. Then check the seals and the guide for wear, dirt and misalignment. After a repair, identify the axis."),
  "valve-drift": kind(4, 17, "D", "The valve's centre has drifted from where it was at identification",
    "Check the valve for wear or dirt on its spool, and that the analogue output gives 5.00 V at rest. After a repair, identify the axis."),
  "sensor-noisy": kind(4, 18, "D", "The sensor's noise or hum has grown far above what it was at identification",
    "Check the sensor's track or wiper, its connector, and the cable's shield and route. After a repair, identify the axis."),
  "backup-failed": kind(4, 19, "D", "The automatic backup could not be written",
    "Put the stick back, or make room in backupDir; the backup is tried again by itself. Until then, the latest changes are on this computer only."),
  "missing-record": kind(5, 1, "C", "The program has no such record",
    "Correct the record number, or add the record."),
  "no-program": kind(5, 2, "C", "An order went to a task that has no program",
    "Give the task a program under tasks:, or clock the other task."),
  "invalid-position-register": kind(5, 3, "C", "A position register was used before it was written",
    "Write it first, or give it a value under positions:."),
  "relative-after-cut": kind(5, 4, "C", "A relative move followed a move that was cut short, or one from the panel",
    "Order an absolute move (G90) of this axis first."),
  "rate-out-of-range": kind(5, 5, "C", "A position register holds an impossible speed, acceleration or mass",
    "Correct the register: m/s for a speed, m/s² for a ramp, kg for a mass."),
  "missing-program": kind(5, 6, "C", "A call through a register, or the host, names a program that does not exist",
    "Correct the register or the host's program word, or add the program under programs:."),
  "calls-too-deep": kind(5, 7, "C", "A fifth subprogram was called from within four",
    "End each subprogram with M02, and nest at most four. Then reset."),
  "register-overflow": kind(5, 8, "C", "A sum does not fit its register",
    "Load the register with a smaller value."),
  "iso-program": kind(5, 9, "C", "A block of an ISO program cannot be carried out",
    "Correct the block, or the value that it reads. Then reset."),
  "identification-failed": kind(6, 5, "C", "The identification run could not measure the axis",
    "Mend the cause that the message names, then identify again."),
  "target-beyond-limits": kind(6, 1, "C", "The target lies beyond the software limits",
    "Correct the target, or the axis's limitsMm or endPositionsMm."),
  "not-started": kind(6, 2, "C", "The axis did not start within timeoutS",
    "Check the air supply, the valve, and that nothing holds the axis."),
  "no-room-to-brake": kind(6, 3, "C", "Too little path was left to brake after a G25 switch",
    "Switch earlier, lower the speed, or raise the deceleration (G09)."),
  "positioning-timeout": kind(6, 4, "C", "The move was not done within its travel time plus timeoutS",
    "Look for an obstacle or low air pressure, or widen toleranceMm."),
  "following-error": kind(6, 6, "C", "The axis is too far from where it should be by now",
    "Check the air pressure, the load and for something that drags or pushes; or lower the speed and the ramps."),
  "obstacle": kind(6, 7, "C", "Something blocks the axis in one direction",
    "Clear the path, then acknowledge; the axis has let its force off. If the path is clear, check the air."),
  "no-air": kind(6, 8, "C", "The axis answers the valve in neither direction",
    "Check the air supply, then the valve, any clamp or brake, and the sensor. Then acknowledge."),
  "clamped": kind(6, 9, "C", "The PLC kept the clamp shut for a move, or shut it during one",
    "Release the clamp before the order, and shut it only once the move is done. Check the clamp's input."),
} as const;

export type FaultName = keyof typeof FAULT_KINDS;

export interface RecordPlace {
  readonly task: TaskName;
  readonly program?: number;
  readonly record?: number;
  /** In an ISO program, in place of the record. */
  readonly line?: number;
}

export interface TaskPlace extends RecordPlace {
  readonly program: number;
  readonly record: number;
}

/** What a check has found. */
export interface FaultFinding {
  readonly name: FaultName;
  /** In plain words, with the values. */
  readonly detail: string;
}

/** A finding, and where it was made. */
export interface FaultCause extends FaultFinding {
  readonly axis?: AxisName;
  readonly place?: RecordPlace;
}

export interface Fault {
  /** Eight hex digits, zzzyyxcc: extra information, number, axis, class. */
  readonly code: string;
  readonly name: FaultName;
  readonly stage: FaultStage;
  /** The place and the cause. */
  readonly message: string;
  readonly remedy: string;
}

export function formatFaultCode(code: number): string {
  return code.toString(16).toUpperCase().padStart(8, "0");
}

export function faultCode(name: FaultName, axis?: AxisName): string {
  const { number, faultClass } = FAULT_KINDS[name];
  return formatFaultCode((number << 12) | ((axis ? axisIndex(axis) + 1 : 0) << 8) | faultClass);
}

export function faultNameOf(code: number): FaultName | undefined {
  const axis = AXIS_NAMES[((code >> 8) & 15) - 1];
  const names = Object.keys(FAULT_KINDS) as FaultName[];
  return names.find((name) => faultCode(name, axis) === formatFaultCode(code));
}

export function describeFault({ name, detail, axis, place }: FaultCause): Fault {
  const where = [
    place && `task ${place.task}`,
    place?.program !== undefined && `program ${place.program}`,
    place?.record !== undefined && (place.line ? `line ${place.line}` : recordLabel(place.record)),
    axis && `axis ${axis}`,
  ].filter(Boolean);
  const message = where.length > 0 ? `${where.join(", ")}: ${detail}` : detail;
  const { stage, remedy } = FAULT_KINDS[name];
  return { code: faultCode(name, axis), name, stage, message, remedy };
}
