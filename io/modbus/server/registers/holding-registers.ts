// The coils and the holding registers: what a host can write.
import { HOST_WORD, PROGRAM_ZERO } from "../../../../spc200/host-words.ts";
import {
  type MemoryWrite,
  POSITION_REGISTER_COUNT,
  REGISTER_COUNT,
  REGISTER_LIMIT,
  USER_FLAG_COUNT,
} from "../../../../spc200/memory.ts";
import { AXIS_NAMES, TASK_NAMES } from "../../../../spc200/names.ts";
import { MODULE_COUNT, writeBit } from "../../../../spc200/signals.ts";
import { EXCEPTION, ModbusException } from "../../protocol/protocol.ts";
import { HOLDING, IDENTIFY_KEY } from "../addresses.ts";
import { block, byAxis, byTask, type RegisterBlock, type Tag, type Tagger } from "./block.ts";
import type { WriteDraft } from "./draft.ts";
import { type PositionType, realOfPosition, writePosition } from "./positions.ts";
import { UNCHANGED, writeRecipeCommand, writeRecipeRow } from "./recipe.ts";

const AXIS_COUNT = AXIS_NAMES.length;

// biome-ignore format: a table
export const HOLDING_REGISTERS: readonly RegisterBlock[] = [
  inputWords(HOLDING.inputs, ""),
  block(HOLDING.registers, REGISTER_COUNT, "INT", (index) => [`R${index}`, `Register R${index}`],
    (image, index) => image.registers[index], writeRegister),
  block(HOLDING.flags, USER_FLAG_COUNT / 16, "WORD",
    (word) => [`F${16 * word}_F${16 * word + 15}`, `Flags, F${16 * word} in bit 0`],
    (image, index) => image.flagWords[index], (draft, index, word) => writeWord(draft, "flagWords", index, word)),
  block(HOLDING.identify, 1, "UINT",
    ["Command", `${IDENTIFY_KEY} + 1 to 4 identifies an axis, which moves it; ${IDENTIFY_KEY} aborts; 0 does nothing`],
    () => 0, writeIdentify),
  positions(HOLDING.positions, "DINT"),
  positions(HOLDING.realPositions, "REAL"),

  // No value is refused from here on: a polling host sends these in one request with STOP.
  inputWords(HOLDING.inputsAgain, "_Block"),
  hostWords(HOLDING.records, HOST_WORD.records, TASK_NAMES.length, byTask((task, { mode }) =>
    mode === "record-select" ? [`OrderRecord${task}`, `The record that CLK_${task} orders; 0 leaves it to RECBIT`] : undefined)),
  hostWords(HOLDING.programs, HOST_WORD.programs, TASK_NAMES.length, byTask((task, { mode }) =>
    mode === "start-stop"
      ? [`StartProgram${task}`, `The program that START begins in task ${task}; 0 leaves it to the project, ${PROGRAM_ZERO} is program 0`]
      : undefined)),
  block(HOLDING.recipeRow, AXIS_COUNT, "DINT",
    (axis) => [`Recipe${AXIS_NAMES[axis]}`, `A recipe row's position of ${AXIS_NAMES[axis]}; ${UNCHANGED} leaves it as it is`, "0.01 mm"],
    (_image, axis, { recipe }) => recipe.row[axis], writeRecipeRow),
  block(HOLDING.recipeCommand, 1, "UINT",
    ["RecipeCommand", "1000 + n adds the row as position register n; 2000 + the number of rows applies them; 0 discards"],
    (_image, _index, { recipe }) => recipe.command, writeRecipeCommand),
  hostWords(HOLDING.sequence, HOST_WORD.sequence, 1, ["Sequence", "Any number; it comes back as SequenceSeen"]),
];

export function writeInputBit(draft: WriteDraft, pin: number, level: number): void {
  writeBit(draft.inputs, pin, level !== 0);
  writeBit(draft.writtenPins, pin, true);
}

function inputWords(start: number, suffix: string): RegisterBlock {
  const tag: Tagger = (module) => [`I${module}${suffix}`, `Inputs of module ${module}`];
  return block(start, MODULE_COUNT, "WORD", tag, (image, module) => image.rawInputs[module], writeInputWord);
}

function writeInputWord({ inputs, writtenPins, keptBits }: WriteDraft, module: number, word: number): void {
  inputs[module] = (inputs[module] & keptBits) | (word & ~keptBits);
  writtenPins[module] = ~keptBits;
}

function hostWords(start: number, first: number, count: number, tag: Tagger | Tag): RegisterBlock {
  return block(
    start,
    count,
    "UINT",
    tag,
    (image, index) => image.hostWords[first + index],
    (draft, index, word) => writeWord(draft, "hostWords", first + index, word),
  );
}

/** The scan joins the kept bits, since a program may change them before then. */
function writeWord(
  { memory, keptBits }: WriteDraft,
  area: MemoryWrite["area"],
  index: number,
  word: number,
): void {
  const value = area === "registers" ? word : word & 0xffff;
  memory.push(
    keptBits === 0 ? { area, index, value } : { area, index, value: word & ~keptBits & 0xffff, keptBits },
  );
}

function writeRegister(draft: WriteDraft, index: number, value: number): void {
  if (Math.abs(value) > REGISTER_LIMIT)
    throw new ModbusException(EXCEPTION.illegalValue, `R${index} = ${value} is beyond ±${REGISTER_LIMIT}`);
  writeWord(draft, "registers", index, value);
}

function writeIdentify(draft: WriteDraft, index: number, command: number): void {
  if (command === 0) return;
  const value = command - IDENTIFY_KEY;
  if (value < 0 || value > AXIS_COUNT)
    throw new ModbusException(
      EXCEPTION.illegalValue,
      `${command} is no command; write ${IDENTIFY_KEY} + the axis, 1 to 4`,
    );
  draft.memory.push({ area: "identify", index, value });
}

function positions(start: number, type: PositionType): RegisterBlock {
  const [suffix, unit] = type === "REAL" ? ["_mm", "mm"] : ["", "0.01 mm"];
  const tag = byAxis((axis, register, project) => {
    const name = project.positions.find((one) => one.axis === axis && one.register === register)?.name;
    return [
      `${axis}_P${register}${name ? `_${name}` : ""}${suffix}`,
      `Position register ${axis}@${register}`,
      unit,
    ];
  }, POSITION_REGISTER_COUNT);
  return block(
    start,
    AXIS_COUNT * POSITION_REGISTER_COUNT,
    type,
    tag,
    (image, slot) => (type === "REAL" ? realOfPosition(image.positions[slot]) : image.positions[slot]),
    (draft, slot, bits) => writePosition(draft, slot, bits, type),
  );
}
