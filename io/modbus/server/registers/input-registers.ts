// The input registers: what a host can see of the controller.
import { HOST_WORD } from "../../../../spc200/host-words.ts";
import { toHundredths } from "../../../../spc200/memory.ts";
import { NAMEPLATE_NAMES } from "../../../../spc200/motion/identify/nameplate.ts";
import { EXTRA_NAMES, EXTRA_SLOTS, MEASUREMENT_NAMES } from "../../../../spc200/motion/measurement-table.ts";
import { AXIS_NAMES, TASK_NAMES } from "../../../../spc200/names.ts";
import {
  FAULT_TEXT_BYTES,
  HEALTH,
  IDENTIFICATION,
  LAST_FAULT_COUNT,
  STATUS,
} from "../../../../spc200/process-image.ts";
import { MODULE_COUNT } from "../../../../spc200/signals.ts";
import { INPUT, MAP_VERSION, STATUS_REGISTER_COUNT, WORD_ORDER_CHECK } from "../addresses.ts";
import {
  bitsOfReal,
  block,
  byAxis,
  byTask,
  type RegisterBlock,
  type Tag,
  unused,
  type ValueType,
} from "./block.ts";
import { DIAGNOSTIC_REGISTERS, WARNING_BITS } from "./diagnostic-registers.ts";

const AXIS_COUNT = AXIS_NAMES.length;
const MODE = "0 Record Select, 1 Start/Stop";
const IDENTIFICATION_TAGS: readonly Tag[] = [
  ["IdentAxis", "The axis being identified, 1 to 4; else 0"],
  ["IdentPercent", "How far the identification has got", "%"],
  ["IdentStage", "The identification's stage"],
  ["IdentEnded", "Identification requests that have ended"],
  ["IdentOutcome", "1 measured, 2 failed, 3 aborted, 4 refused"],
  ["IdentifiedAxes", "Bit n: axis n is identified"],
];

/** The first row that matches counts. */
// biome-ignore format: a table
export const INPUT_REGISTERS: readonly RegisterBlock[] = [
  block(INPUT.outputs, MODULE_COUNT, "WORD", (module) => [`Q${module}`, `Outputs of module ${module}`],
    (image, module) => image.outputs[module]),
  status(INPUT.faultCode, "DWORD", "faultCode", ["FaultCode", "The standing fault; 0 is none"]),
  block(INPUT.records, TASK_NAMES.length, "UINT", byTask((task) => [`Record${task}`, `The record of task ${task}`]),
    (image, task) => image.records[task]),
  block(INPUT.programs, TASK_NAMES.length, "UINT",
    byTask((task) => [`Program${task}`, `The program of task ${task}; 65535 if it has none`]),
    (image, task) => image.programs[task]),
  status(INPUT.scanCount, "UINT", "scanCount", ["ScanCount", "Counts the scans, and wraps"]),
  positions(INPUT.measured, "DINT", "measuredMm", "Measured"),
  positions(INPUT.commanded, "DINT", "commandedMm", "Commanded"),
  unused(0, STATUS_REGISTER_COUNT),

  status(INPUT.sequenceSeen, "UINT", "sequenceSeen",
    ["SequenceSeen", "Sequence, once the inputs written with it have been acted on"]),
  block(INPUT.ownInputs, 1, "WORD", ["OwnInputs", "The inputs of module 0 that this server carries"],
    (_image, _index, { ownInputs }) => ownInputs),
  status(INPUT.faultCount, "UINT", "faultCount", ["FaultCount", "Counts the faults since power-on, and wraps"]),
  block(INPUT.recipeState, 1, "UINT", ["RecipeState", "0 idle, 1 collecting, 2 applied, 3 refused"],
    (_image, _index, { recipe }) => recipe.state),
  block(INPUT.statusFlags, 2, "WORD",
    (word) => word === 0 ? ["F64_F79", "Status flags, F64 in bit 0"] : ["F80_F89", "Status flags, F80 in bit 0"],
    (image, word) => image.statusFlagWords[word]),
  block(INPUT.wordOrderCheck, 1, "DINT", ["WordOrderCheck", `Reads ${WORD_ORDER_CHECK} if wordOrder suits the host`],
    () => WORD_ORDER_CHECK),
  status(INPUT.modeAgain, "UINT", "mode", ["Mode", MODE]),
  status(INPUT.warningsAgain, "WORD", "warnings", ["Warnings", WARNING_BITS]),
  positions(INPUT.measuredReal, "REAL", "measuredMm", "Measured"),
  positions(INPUT.commandedReal, "REAL", "commandedMm", "Commanded"),

  block(INPUT.mapVersion, 1, "UINT", ["MapVersion", `Reads ${MAP_VERSION}`], () => MAP_VERSION),
  status(INPUT.mode, "UINT", "mode", ["Mode_201", MODE]),
  status(INPUT.axisMask, "WORD", "axisMask", ["Axes", "Bit n: axis n is configured"]),
  status(INPUT.selfTest, "UINT", "selfTest", ["SelfTest", "1 during the self-test"]),
  block(INPUT.rawInputs, MODULE_COUNT, "WORD",
    (module) => [`I${module}_Raw`, `Inputs of module ${module}, before the input filter`],
    (image, module) => image.rawInputs[module]),
  block(INPUT.valveMillivolts, AXIS_COUNT, "UINT", byAxis((axis) => [`${axis}_Valve`, `Valve voltage of ${axis}`, "mV"]),
    (image, axis) => Math.round(1000 * image.valveVolts[axis])),
  status(INPUT.warnings, "WORD", "warnings", ["Warnings_214", WARNING_BITS]),
  block(INPUT.identification, Object.keys(IDENTIFICATION).length, "UINT", (index) => IDENTIFICATION_TAGS[index],
    (image, index) => image.identification[index]),
  block(INPUT.health, Object.keys(HEALTH).length, "DINT", (index) => [`Scan_${Object.keys(HEALTH)[index]}`, "Scan health"],
    (image, index) => image.health[index]),
  block(INPUT.linkCycles, AXIS_COUNT, "DINT", byAxis((axis) => [`${axis}_LinkCycle`, "A Modbus drive's cycle", "us"]),
    (image, axis) => image.linkCycleUs[axis]),
  block(INPUT.linkDelays, AXIS_COUNT, "DINT", byAxis((axis) => [`${axis}_LinkDelay`, "A Modbus drive's delay", "us"]),
    (image, axis) => image.linkDelayUs[axis]),
  block(INPUT.hostPeriod, 1, "UINT", ["HostPeriod", "How often the host writes its inputs; 0 if only on a change", "ms"],
    (image) => image.hostWords[HOST_WORD.periodMs]),
  block(INPUT.faultText, FAULT_TEXT_BYTES / 2, "WORD",
    (pair) => [`FaultText_${pair}`, "Two bytes of the standing fault's text: UTF-8, high byte first"],
    ({ faultText }, pair) => (faultText[2 * pair] << 8) | faultText[2 * pair + 1]),
  block(INPUT.lastFaults, LAST_FAULT_COUNT, "DWORD", (index) => [`LastFault_${index + 1}`, "Fault code; 1 is the newest"],
    (image, index) => image.lastFaults[index]),
  block(INPUT.lastFaultRepeats, LAST_FAULT_COUNT, "UINT",
    (index) => [`LastFaultTimes_${index + 1}`, "How often that fault came in a row"],
    (image, index) => image.lastFaultRepeats[index]),
  results("measurements", MEASUREMENT_NAMES, "Result of identification"),
  results("nameplates", NAMEPLATE_NAMES, "The axis's data when it was identified"),
  results("extraMeasurements", EXTRA_NAMES, "Further result of identification", EXTRA_SLOTS),
  ...DIAGNOSTIC_REGISTERS,
];

function status(start: number, type: ValueType, name: keyof typeof STATUS, tag: Tag): RegisterBlock {
  return block(start, 1, type, tag, (image) => image.status[STATUS[name]]);
}

function positions(
  start: number,
  type: "DINT" | "REAL",
  name: "measuredMm" | "commandedMm",
  label: string,
): RegisterBlock {
  const [suffix, unit] = type === "REAL" ? ["_mm", "mm"] : ["", "0.01 mm"];
  const tag = byAxis((axis) => [`${axis}_${label}${suffix}`, `${label} position of ${axis}`, unit]);
  return block(start, AXIS_COUNT, type, tag, (image, axis) =>
    type === "REAL" ? bitsOfReal(image[name][axis]) : toHundredths(image[name][axis]),
  );
}

function results(
  name: "measurements" | "nameplates" | "extraMeasurements",
  names: readonly string[],
  description: string,
  slots = names.length,
): RegisterBlock {
  const prefix = name === "nameplates" ? "Data" : "Result";
  const tag = byAxis(
    (axis, index) => (index < names.length ? [`${axis}_${prefix}_${names[index]}`, description] : undefined),
    slots,
  );
  return block(INPUT[name], AXIS_COUNT * slots, "REAL", tag, (image, index) =>
    bitsOfReal(image[name][index]),
  );
}
