// Whether the panel may restore an archive over the running project, and what it would write.
import { accessSync, constants, existsSync, realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import { printable } from "../../../spc200/text/printable.ts";
import { addressOf } from "../../project/edit/fields.ts";
import { changedLocked } from "../../project/edit/locked.ts";
import { PROJECT_FIELD } from "../../project/edit/project-fields.ts";
import { writtenSettings } from "../../project/edit/settings-text.ts";
import { foreseeProblem, problemOf } from "../../retained/disk.ts";
import { UserError } from "../../user-error.ts";
import { unpack } from "../archive.ts";
import { describeOrigin } from "../describe.ts";
import { checkArchived } from "../restore/check-archived.ts";
import type { FileChange } from "../restore/install.ts";
import { planRestore, replacesHistory } from "../restore/plan.ts";
import { differencesOf } from "./differences.ts";
import type { Examined, ExamineJob } from "./protocol.ts";

const OTHER_HISTORY =
  "The event history and the condition figures are another computer's, and take the place of this one's.";

export async function examine({ packed, file, text, forRestore }: ExamineJob): Promise<Examined> {
  const backup = unpack(Buffer.from(packed.buffer, packed.byteOffset, packed.length));
  const next = await checkArchived(backup, file);
  // With the same paths, the backup's programs are files that the editor could change as well.
  const locked = changedLocked(PROJECT_FIELD, writtenSettings(text), writtenSettings(next.text));
  if (locked)
    throw new UserError(
      `The backup differs in ${addressOf(locked.path)}, which the panel cannot change: ${locked.reason}. To restore it, stop the controller and run: spc200 restore FILE ${printable(dirname(file), 300)} --force`,
    );
  const { projectFile, programs, state } = planRestore(backup, next.project);
  const plan = { projectFile: asEdited(projectFile), programs: programs.map(asEdited), state };
  return {
    origin: describeOrigin(backup),
    differences: [
      ...(await differencesOf(backup, next, text, programs)),
      ...(replacesHistory(plan) ? [OTHER_HISTORY] : []),
    ],
    restore: forRestore ? { next, plan } : undefined,
  };
}

/** As a save from the editor would: past a link, and not over a file that its owner has made read-only. */
function asEdited({ path, bytes }: FileChange): FileChange {
  try {
    const real = existsSync(path) ? realpathSync(path) : path;
    if (existsSync(real)) accessSync(real, constants.W_OK);
    const problem = foreseeProblem(dirname(real));
    if (problem) throw new Error(problem);
    return { path: real, bytes };
  } catch (error) {
    throw new UserError(`${printable(basename(path))} cannot be replaced: ${problemOf(error)}.`);
  }
}
