// A recipe: rows of positions that a host hands over one by one, and that take effect together or not at all.
import { type MemoryWrite, POSITION_REGISTER_COUNT } from "../../../../spc200/memory.ts";
import { AXIS_NAMES } from "../../../../spc200/names.ts";
import type { Recipe, WriteDraft } from "./draft.ts";
import { positionIn, whyNoPosition } from "./positions.ts";

/** `addRow` takes the position register's number on top, and `apply` the number of rows. */
export const RECIPE_COMMAND = { discard: 0, addRow: 1000, apply: 2000 } as const;
export const RECIPE_STATE = { idle: 0, collecting: 1, applied: 2, refused: 3 } as const;
/** In a row: this axis's register stays as it is. */
export const UNCHANGED = 0x7fff_ffff;

export const NO_RECIPE: Recipe = {
  row: AXIS_NAMES.map(() => UNCHANGED),
  command: RECIPE_COMMAND.discard,
  state: RECIPE_STATE.idle,
  rows: new Map(),
};

export function writeRecipeRow(draft: WriteDraft, axis: number, value: number): void {
  draft.recipe = { ...draft.recipe, row: draft.recipe.row.map((old, at) => (at === axis ? value : old)) };
}

/** A bad recipe shows in its state and is no exception, since the same request may carry STOP. */
export function writeRecipeCommand(draft: WriteDraft, _index: number, command: number): void {
  draft.recipe = { ...obey(draft, command), command };
}

/** A host that polls writes each command many times. */
function obey(draft: WriteDraft, command: number): Recipe {
  const { recipe } = draft;
  if (command === RECIPE_COMMAND.discard) return { ...NO_RECIPE, row: recipe.row };
  if (recipe.state === RECIPE_STATE.refused) return recipe;
  const register = command - RECIPE_COMMAND.addRow;
  if (register >= 0 && register < POSITION_REGISTER_COUNT) return addRow(draft, register);
  if (command === recipe.command) return recipe;
  const rowCount = command - RECIPE_COMMAND.apply;
  if (rowCount < 1 || rowCount > POSITION_REGISTER_COUNT)
    return refuse(
      recipe,
      `${command} is no command; 1000 + n adds a row as @n, and 2000 + their number applies them`,
    );
  if (rowCount !== recipe.rows.size)
    return refuse(recipe, `${rowCount} rows were to be applied, but ${recipe.rows.size} have arrived`);
  draft.memory.push(...[...recipe.rows.values()].flat());
  return { ...recipe, state: RECIPE_STATE.applied, rows: new Map() };
}

function addRow({ recipe, wordOrder }: WriteDraft, register: number): Recipe {
  const writes: MemoryWrite[] = [];
  for (const [axis, bits] of recipe.row.entries()) {
    if (bits === UNCHANGED) continue;
    const index = axis * POSITION_REGISTER_COUNT + register;
    const value = positionIn(bits, "DINT");
    if (value === undefined) return refuse(recipe, whyNoPosition(index, bits, "DINT", wordOrder));
    writes.push({ area: "positions", index, value });
  }
  return { ...recipe, state: RECIPE_STATE.collecting, rows: new Map(recipe.rows).set(register, writes) };
}

function refuse(recipe: Recipe, problem: string): Recipe {
  return { ...recipe, state: RECIPE_STATE.refused, rows: new Map(), problem };
}
