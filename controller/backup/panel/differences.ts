// What a restore would change, in sentences.
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { INVALID_POSITION, POSITION_REGISTER_COUNT, positionSlot } from "../../../spc200/memory.ts";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import { printable } from "../../../spc200/text/printable.ts";
import { changesBetween } from "../../project/edit/changes.ts";
import { describeChange } from "../../project/edit/describe-change.ts";
import type { Written } from "../../project/edit/fields.ts";
import { writtenSettings } from "../../project/edit/settings-text.ts";
import type { LoadedProject } from "../../project/project.ts";
import { emptyData, type RetainedData } from "../../retained/data.ts";
import { readUnlocked } from "../../retained/read-unlocked.ts";
import { warningsOfAbsentAxes } from "../../retained/start-up.ts";
import { Store } from "../../retained/store.ts";
import type { Backup } from "../backup.ts";
import type { FileChange } from "../restore/install.ts";

const LISTED_LIMIT = 6;

export async function differencesOf(
  { retained }: Backup,
  next: LoadedProject,
  runningText: string,
  programs: readonly FileChange[],
): Promise<string[]> {
  const data = retained?.data ?? emptyData();
  const inData = await readUnlocked(new Store(next.project.stateDir)).then(
    (present) => differencesInData(present?.data ?? emptyData(), data),
    () => ["The damaged retained data are replaced."],
  );
  const differences = [
    ...listed("Settings", changedSettings(writtenSettings(runningText), writtenSettings(next.text))),
    ...listed(
      "Programs",
      programs.map(({ path }) => printable(basename(path), 60)),
    ),
    ...inData,
  ];
  return [
    ...(differences.length > 0 ? differences : ["No setting, program or retained value differs."]),
    ...(retained ? warningsOfAbsentAxes(next.project, data) : ["The backup has no retained data."]),
  ];
}

function changedSettings(before: Written, after: Written): string[] {
  return changesBetween(before, after).map((change) => describeChange(before, change));
}

function differencesInData(before: RetainedData, after: RetainedData): string[] {
  const inMm = (hundredths: number): string =>
    hundredths === INVALID_POSITION ? "untaught" : `${(hundredths / 100).toFixed(2)} mm`;
  const positions = AXIS_NAMES.flatMap((axis) =>
    Array.from({ length: POSITION_REGISTER_COUNT }, (_, register) => {
      const [was, now] = [before, after].map((data) => data.positions[positionSlot(axis, register)]);
      return was === now ? [] : `${axis}@${register} from ${inMm(was)} to ${inMm(now)}`;
    }).flat(),
  );
  const identified = AXIS_NAMES.filter(
    (axis) => !isDeepStrictEqual(before.identification[axis], after.identification[axis]),
  ).map((axis) => `that of ${axis} is ${after.identification[axis] ? "replaced" : "lost"}`);
  const registers = [...after.registers].flatMap((now, index) =>
    now === before.registers[index] ? [] : `R${index} from ${before.registers[index]} to ${now}`,
  );
  return [
    ...listed("Positions", positions),
    ...listed("Identification", identified),
    ...listed("Registers", registers),
    ...(isDeepStrictEqual(before.flagWords, after.flagWords) ? [] : ["Flags differ."]),
    ...(isDeepStrictEqual(before.faults, after.faults) ? [] : ["The fault history differs."]),
  ];
}

function listed(title: string, items: readonly string[]): string[] {
  const more = items.length > LISTED_LIMIT ? `; and ${items.length - LISTED_LIMIT} more` : "";
  return items.length === 0 ? [] : [`${title}: ${items.slice(0, LISTED_LIMIT).join("; ")}${more}.`];
}
