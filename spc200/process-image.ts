// Everything that can be seen of the device at the end of one scan, in one flat block that copies whole.
import { HOST_WORD_COUNT } from "./host-words.ts";
import {
  INVALID_POSITION,
  type Memory,
  POSITION_REGISTER_COUNT,
  REGISTER_COUNT,
  USER_FLAG_COUNT,
} from "./memory.ts";
import { SUM_COUNT } from "./motion/condition/sums.ts";
import { LEARNT_NAMES } from "./motion/estimation/learnt.ts";
import { NAMEPLATE_NAMES } from "./motion/identify/nameplate.ts";
import { EXTRA_SLOTS, MEASUREMENT_NAMES } from "./motion/measurement-table.ts";
import { AXIS_NAMES, TASK_NAMES } from "./names.ts";
import { PackedBytes } from "./packed-bytes.ts";
import { ServiceImage } from "./service-image.ts";
import { MODULE_COUNT } from "./signals.ts";

/** Indexes into `ProcessImage.status`. */
export const STATUS = {
  /** Index into MODES. */
  mode: 0,
  /** Bit n: axis n is configured. */
  axisMask: 1,
  /** 1 during the self-test. */
  selfTest: 2,
  faultCode: 3,
  scanCount: 4,
  timeMs: 5,
  /** How many queued requests this image already shows. */
  requestsApplied: 6,
  panelIsMaster: 7,
  /** A bit for each of WARNINGS that stands. */
  warnings: 8,
  /** 1 while some valve's output cannot be reached. */
  valveLost: 9,
  /** The host's sequence word, once the inputs that came with it have been acted on. */
  sequenceSeen: 10,
  /** Since power-on. */
  faultCount: 11,
  /** 1 while the panel has the regulators off. */
  wiringCheck: 12,
  /** Masks on module 0: the inputs that a live host writes to a server, and those that the panel drives. */
  hostInputs: 13,
  panelInputs: 14,
  /** 1 while the panel has control, and nothing moves or waits to. */
  panelAtRest: 15,
} as const;

/** Indexes into each axis's part of `ProcessImage.axisStatus`. */
export const AXIS_STATUS = {
  /** Index into AXIS_STATES. */
  state: 0,
  /** 1 while its position is stale or false. */
  sensorInDoubt: 1,
  /** Of its last move: index into MOVE_OUTCOMES, the target, and the time until it ended. */
  moveOutcome: 2,
  moveTargetMm: 3,
  moveMs: 4,
  /** Of its last identification in this run: index into IDENTIFICATION_OUTCOMES. */
  identification: 5,
  /** Injected into its simulated plant; from the project zero. NaN: none. */
  obstacleMm: 6,
  // The rest is kept up during the wiring check only. Voltages are those on the wire; NaN where there is none.
  sensorVolts: 7,
  sensorStill: 8,
  noiseVolts: 9,
  humVolts: 10,
  humHz: 11,
  lowerEndVolts: 12,
  upperEndVolts: 13,
  /** Index into NUDGE_OUTCOMES, and how far the last nudge took the piston. */
  nudge: 14,
  nudgeMm: 15,
  /** 1 from a nudge that found the loop reversed, until one finds it sound. */
  loopReversed: 16,
} as const;
export const AXIS_STATUS_LENGTH = Object.keys(AXIS_STATUS).length;
/** "follows": as the axis is set up now, above 5 V moves it toward the end that was taught as the upper one. */
export const NUDGE_OUTCOMES = [
  "none",
  "running",
  "follows",
  "reversed",
  "no-motion",
  "drifting",
  "aborted",
] as const;

/** Indexes into `ProcessImage.identification`; the Modbus map has them in this order. */
export const IDENTIFICATION = {
  /** The axis being identified, 1–4; else 0. */
  axis: 0,
  percent: 1,
  stage: 2,
  /** Goes up as each request ends, so that a client can tell its own outcome from an earlier one. */
  endedCount: 3,
  /** Index into IDENTIFICATION_OUTCOMES. */
  outcome: 4,
  /** Bit n: axis n is identified. */
  identifiedMask: 5,
} as const;
export const IDENTIFICATION_OUTCOMES = ["none", "measured", "failed", "aborted", "refused"] as const;

/** Indexes into `ProcessImage.health`; the Modbus map has them in this order. All 0 in a simulation. */
export const HEALTH = {
  periodUs: 0,
  /** 0: no real-time scheduling. */
  priority: 1,
  workMedianUs: 2,
  workP99Us: 3,
  workLongestUs: 4,
  lateMedianUs: 5,
  lateP99Us: 6,
  lateLongestUs: 7,
  /** Scans left out because one began a whole period late. */
  overruns: 8,
} as const;

export const FAULT_TEXT_BYTES = 240;
/** The program of a task that has none. */
export const NO_PROGRAM = 0xffff;
export const LAST_FAULT_COUNT = 10;
const CAPACITY_BYTES = 4672;

export class ProcessImage extends PackedBytes implements Memory {
  readonly status = this.view(Float64Array, Object.keys(STATUS).length);
  /** By axis, from the project zero. */
  readonly measuredMm = this.view(Float64Array, AXIS_NAMES.length);
  readonly commandedMm = this.view(Float64Array, AXIS_NAMES.length);
  readonly referenceMm = this.view(Float64Array, AXIS_NAMES.length);
  readonly valveVolts = this.view(Float64Array, AXIS_NAMES.length);
  readonly positions = this.view(Int32Array, AXIS_NAMES.length * POSITION_REGISTER_COUNT).fill(
    INVALID_POSITION,
  );
  /** By axis, then in the order of MEASUREMENT_NAMES. */
  readonly measurements = this.view(Float32Array, AXIS_NAMES.length * MEASUREMENT_NAMES.length);
  /** Likewise for NAMEPLATE_NAMES and EXTRA_NAMES. NaN: the result lacks it. */
  readonly nameplates = this.view(Float32Array, AXIS_NAMES.length * NAMEPLATE_NAMES.length);
  readonly extraMeasurements = this.view(Float32Array, AXIS_NAMES.length * EXTRA_SLOTS);
  readonly health = this.view(Int32Array, Object.keys(HEALTH).length);
  /** By axis; 0 for a drive that keeps up with the scan. */
  readonly linkCycleUs = this.view(Int32Array, AXIS_NAMES.length);
  readonly linkDelayUs = this.view(Int32Array, AXIS_NAMES.length);
  /** The supervisor's, task A's and task B's: a bit for each leaf state. */
  readonly chartStates = this.view(Uint32Array, 1 + TASK_NAMES.length);
  /** Gain, damping and filter, by axis. */
  readonly factors = this.view(Float64Array, 3 * AXIS_NAMES.length);
  readonly axisStatus = this.view(Float64Array, AXIS_NAMES.length * AXIS_STATUS_LENGTH);
  /** By axis: a bit for each fault that was injected into its simulated plant. */
  readonly injectedFaults = this.view(Uint16Array, AXIS_NAMES.length);
  /** By task: the line of its record. */
  readonly lines = this.view(Uint32Array, TASK_NAMES.length);
  readonly identification = this.view(Uint16Array, Object.keys(IDENTIFICATION).length);
  readonly registers = this.view(Int16Array, REGISTER_COUNT);
  readonly flagWords = this.view(Uint16Array, USER_FLAG_COUNT / 16);
  /** F64–F89, 16 to a word. */
  readonly statusFlagWords = this.view(Uint16Array, 2);
  readonly hostWords = this.view(Uint16Array, HOST_WORD_COUNT);
  /** Codes, newest first, and how often each came in a row. */
  readonly lastFaults = this.view(Uint32Array, LAST_FAULT_COUNT);
  readonly lastFaultRepeats = this.view(Uint16Array, LAST_FAULT_COUNT);
  /** As the ports delivered them, before the filter. */
  readonly rawInputs = this.view(Uint16Array, MODULE_COUNT);
  readonly inputs = this.view(Uint16Array, MODULE_COUNT);
  readonly outputs = this.view(Uint16Array, MODULE_COUNT);
  /** By task. */
  readonly records = this.view(Uint16Array, TASK_NAMES.length);
  readonly programs = this.view(Uint16Array, TASK_NAMES.length).fill(NO_PROGRAM);
  /** The standing fault's message: UTF-8, padded with zeros. */
  readonly faultText = this.view(Uint8Array, FAULT_TEXT_BYTES);
  /** By axis, then in the order of SUM and of LEARNT_NAMES. */
  readonly conditionSums = this.view(Float64Array, AXIS_NAMES.length * SUM_COUNT);
  readonly learnt = this.view(Float64Array, AXIS_NAMES.length * LEARNT_NAMES.length);
  /** Not among `bytes`: a port gets it from the service thread. */
  readonly service = new ServiceImage();

  constructor() {
    super(CAPACITY_BYTES);
  }
}
