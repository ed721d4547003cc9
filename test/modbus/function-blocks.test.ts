// The Structured Text has no compiler here. This holds the numbers in it to the map.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { HOLDING, INPUT, WORD_ORDER_CHECK } from "../../io/modbus/server/addresses.ts";
import { RECIPE_COMMAND, RECIPE_STATE, UNCHANGED } from "../../io/modbus/server/registers/recipe.ts";

const [BLOCKS, EXAMPLE] = ["spc200", "openplc-example"].map((name) => readFileSync(`plc/${name}.st`, "utf8"));
const inBlock = (address) => address - HOLDING.inputsAgain;
const hex = (number) => number.toString(16).toUpperCase();

test.each([
  `Echo := WORD_TO_DINT(Status[${INPUT.sequenceSeen}])`,
  `Spc.Outputs := Status[${INPUT.outputs}]`,
  `(Status[${INPUT.ownInputs}] AND WORD#16#180)`,
  `FaultCount := Status[${INPUT.faultCount}]`,
  `Spc.RecipeState := Status[${INPUT.recipeState}]`,
  `Spc.IsStartStop := Status[${INPUT.modeAgain}]`,
  `Spc.IsLowFirst := Status[${INPUT.wordOrderCheck}] = WORD#16#${hex(WORD_ORDER_CHECK & 0xffff)}`,
  `FaultCode := DINT_TO_DWORD(SPC200_Dint(Status[${INPUT.faultCode}]`,
  `PositionU := DINT_TO_REAL(SPC200_Dint(Status[${INPUT.measured + 6}]`,
  `Spc.Words[${inBlock(HOLDING.records)} + Side] := INT_TO_WORD(RecordNumber)`,
  `Spc.Words[${inBlock(HOLDING.programs)}] := INT_TO_WORD(ProgramA)`,
  `Spc.Words[${inBlock(HOLDING.recipeRow)} + 2 * Axis]`,
  `Spc.Words[${inBlock(HOLDING.recipeCommand)}] := INT_TO_WORD(${RECIPE_COMMAND.addRow} + Row)`,
  `INT_TO_WORD(${RECIPE_COMMAND.apply} + RowCount)`,
  `Spc.RecipeState = WORD#${RECIPE_STATE.applied} THEN Done`,
  `Value := DWORD#16#${hex(UNCHANGED)}`,
  `Commands[${inBlock(HOLDING.sequence)}] := DINT_TO_WORD(Spc.Ticket)`,
])("the blocks say %s", (statement) => {
  expect(BLOCKS).toContain(statement);
});

test("the example fills every word of Status that the blocks read", () => {
  const wordsIn = (text) => new Set(text.match(/Status\[\d+\]/g));
  expect(wordsIn(BLOCKS)).toContain(`Status[${INPUT.outputs}]`);
  expect(wordsIn(EXAMPLE)).toEqual(wordsIn(BLOCKS));
});
