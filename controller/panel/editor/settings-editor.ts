// Checks and saves changes to the project file, and has the controller restarted where they, or a backup, need it.
import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { warningBit } from "../../../spc200/faults/warnings.ts";
import { INVALID_POSITION, positionSlot } from "../../../spc200/memory.ts";
import { AXIS_NAMES, type AxisName, axisIndex } from "../../../spc200/names.ts";
import { AXIS_STATUS, AXIS_STATUS_LENGTH, IDENTIFICATION, STATUS } from "../../../spc200/process-image.ts";
import { NOT_AT_REST } from "../../../statecharts/supervisor.ts";
import { ChangeRefused, type SettingChange } from "../../project/edit/changes.ts";
import { describeChange } from "../../project/edit/describe-change.ts";
import { EditedFile } from "../../project/edit/edited-file.ts";
import { addressOf, type Written } from "../../project/edit/fields.ts";
import { PROJECT_FIELD } from "../../project/edit/project-fields.ts";
import { textWithChanges, writtenSettings } from "../../project/edit/settings-text.ts";
import { checkProject, loadWithText } from "../../project/load-project.ts";
import type { LoadedProject, Project } from "../../project/project.ts";
import { firstInOneLine, ProjectError } from "../../project/project-error.ts";
import { text } from "../../project/schema/setting.ts";
import { problemOf } from "../../retained/disk.ts";
import type { RestartOrder } from "../../threads/restart.ts";
import type { PanelLink } from "../link.ts";
import type { Notice, Outcome } from "../protocol.ts";
import type { Client } from "../server/client.ts";
import type { ControlOwnership } from "../server/control-ownership.ts";
import type { Shapes } from "../server/shapes.ts";
import { Backups } from "./backups.ts";
import type { ProgramEditor } from "./program-editor.ts";
import { revisionOf } from "./revision.ts";
import {
  axesWithNewDrives,
  axesWithTurnedLoops,
  FACTORS,
  lossesOf,
  needsRestart,
  overruledPositions,
} from "./settings-effects.ts";
import { findingsOf } from "./settings-findings.ts";
import type { SettingsNotice, SettingsRequest } from "./settings-protocol.ts";
import { Turns } from "./turns.ts";

const CHANGE_LIMIT = 200;
const VALUE_LIMIT = 200;
const DEPTH_LIMIT = 8;
const IN_DEMO = 'The demo changes no file. To keep settings, make a project of your own with "spc200 init".';
const WOULD_LOSE_DATA =
  "The retained data cannot be saved, and a restart would lose their latest changes. Mend that first. Nothing was changed.";

export function settingsShapes(): Shapes<SettingsRequest> {
  const typed = z
    .string()
    .max(VALUE_LIMIT)
    .regex(/^[^\p{Cc}\p{Cs}\p{Cf}\uFFFE\uFFFF]*$/u);
  const nested = (depth: number): z.ZodType<Written> => {
    if (depth === 0) return typed.nullable();
    const inner = nested(depth - 1);
    return z.union([typed, z.null(), z.array(inner).max(256), z.record(typed, inner)]);
  };
  const path = z
    .array(z.union([typed, z.int().nonnegative()]))
    .min(1)
    .max(DEPTH_LIMIT);
  const changes = z
    .array(z.object({ path, value: nested(DEPTH_LIMIT) }))
    .max(CHANGE_LIMIT)
    .meta({
      allowed: `at most ${CHANGE_LIMIT} changes, each value a line of at most ${VALUE_LIMIT} characters`,
    });
  const upload = text("the id of an upload");
  return {
    "check-settings": { changes },
    "save-settings": { changes, revision: text("the revision that the changes were made to") },
    restart: {},
    "check-restore": { upload },
    restore: { upload },
  };
}

export class SettingsEditor {
  readonly backups: Backups;
  private readonly link: PanelLink;
  private readonly ownership: ControlOwnership;
  private readonly programs: ProgramEditor;
  private readonly broadcast: (notice: Notice) => void;
  private readonly turns = new Turns();
  /** As in the file, with all that was saved in this run. */
  private project: Project;
  private file!: EditedFile;
  private notice: SettingsNotice | undefined;
  /** Nothing may begin between the order to restart and the end of this panel. */
  private endRestart = (): void => {};

  constructor(
    link: PanelLink,
    ownership: ControlOwnership,
    programs: ProgramEditor,
    broadcast: (notice: Notice) => void,
  ) {
    this.link = link;
    this.ownership = ownership;
    this.programs = programs;
    this.broadcast = broadcast;
    this.backups = new Backups(link);
    this.project = link.loaded?.project ?? link.project;
  }

  async load(): Promise<void> {
    this.file = await EditedFile.read(this.project.file, this.link.loaded?.text);
  }

  greet(client: Client): void {
    this.notice ??= this.describe();
    client.notify(this.notice);
  }

  async carryOut(client: Client, request: SettingsRequest): Promise<Outcome> {
    if (request.kind === "check-settings")
      return this.turns.take(async () => (await this.check(request.changes, false)).outcome);
    return new Promise((answer, fail) => {
      const work = async (): Promise<Outcome> => {
        const outcome = await this.turns.take(() => {
          if (request.kind === "restart") return this.restart(client);
          return request.kind === "save-settings"
            ? this.save(client, request)
            : this.restore(client, request);
        });
        if (!outcome.restartId) return outcome;
        answer(outcome);
        return new Promise((resolve) => {
          this.endRestart = () => resolve(outcome);
        });
      };
      this.ownership.alone(client, work).then(answer, fail);
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.turns.close(), this.backups.close()]);
    this.endRestart();
  }

  private describe(): SettingsNotice {
    const { text } = this.file;
    return {
      kind: "settings",
      revision: revisionOf(text),
      file: basename(this.project.file),
      schema: PROJECT_FIELD,
      written: writtenSettings(text),
      restarted: this.link.restarted,
    };
  }

  /** `inFull`: also the ISO programs that are too long to check at every keystroke. */
  private async check(
    changes: readonly SettingChange[],
    inFull: boolean,
  ): Promise<{ outcome: Outcome; next?: LoadedProject }> {
    const startMs = performance.now();
    const { file, warnings } = this.project;
    const revision = revisionOf(this.file.text);
    try {
      const text = await textWithChanges(this.file.text, changes);
      const project = await checkProject(file, text, inFull ? undefined : this.programs.tooLongToEdit);
      const findings = findingsOf(project.warnings, file, changes, warnings);
      const restarts = needsRestart(this.project, project);
      const consequences = restarts ? this.consequencesOf(project) : [];
      return { outcome: { revision, findings, restarts, consequences }, next: { project, text } };
    } catch (error) {
      if (error instanceof ChangeRefused) return { outcome: { refusal: error.message } };
      if (!(error instanceof ProjectError)) throw error;
      return { outcome: { revision, findings: findingsOf(error.diagnostics, file, changes, warnings) } };
    } finally {
      this.turns.restAfter(startMs);
    }
  }

  private consequencesOf(next: Project): string[] {
    const { sandbox } = this.link;
    const identifiedMask = this.link.read().identification[IDENTIFICATION.identifiedMask];
    // A sandbox does not know what the machine has retained.
    const mayBeIdentified = (axis: AxisName): boolean =>
      sandbox || (identifiedMask & (1 << AXIS_NAMES.indexOf(axis))) !== 0;
    const newDrives = this.newDrivesOf(next);
    const programsDiffer = [...next.programs].some(
      ([number, program]) => !isDeepStrictEqual(program.records, this.programs.running.get(number)?.records),
    );
    return [
      ...lossesOf(this.project, next, mayBeIdentified),
      ...overruledPositions(this.project, next, (axis, register) => this.retainedPosition(axis, register)),
      ...(newDrives.length > 0
        ? [
            `The drive of ${newDrives.join(" and ")} changes, so the regulators stay off until you switch them on.`,
          ]
        : []),
      ...(programsDiffer
        ? ["The programs are read anew from their files, and differ from those that run."]
        : []),
    ];
  }

  /** In hundredths. One that only has the file's starting value is not retained. */
  private retainedPosition(axis: AxisName, register: number): number | undefined {
    const { retention } = this.link;
    const slot = positionSlot(axis, register);
    const now = this.link.read().positions[slot];
    const isRetained =
      retention?.data.positions[slot] !== INVALID_POSITION || now !== retention.startingPositions[slot];
    return isRetained && now !== INVALID_POSITION ? now : undefined;
  }

  /** None where the file's drives are not the ones that run. */
  private newDrivesOf(next: Project): AxisName[] {
    return this.link.sandbox ? [] : axesWithNewDrives(this.project, next);
  }

  private async save(
    client: Client,
    { changes, revision }: Extract<SettingsRequest, { kind: "save-settings" }>,
  ): Promise<Outcome> {
    if (!this.link.retention) return { refusal: IN_DEMO };
    if (revision !== revisionOf(this.file.text))
      return {
        refusal: "The settings were saved since these changes were checked. Look at them, and save again.",
      };
    const { outcome, next } = await this.check(changes, true);
    if (!next) return { refusal: "The settings have errors. Nothing was changed.", ...outcome };
    if (!this.isAtRest()) return { refusal: NOT_AT_REST };
    const written = writtenSettings(this.file.text);
    const deed = changes.map((change) => describeChange(written, change)).join(", ");
    try {
      // Before a restart this is only a trial, which spares the machine one that is bound to be undone.
      if (outcome.restarts) await this.file.prepare(next.text).finally(() => this.file.tidy());
      else if (next.text === this.file.text) await this.file.expectUnchanged();
      else await this.file.replace(next.text);
    } catch (error) {
      return {
        refusal: `${basename(this.file.path)} cannot be saved: ${problemOf(error)}. Nothing was changed.`,
      };
    }
    if (outcome.restarts)
      return { ...outcome, ...this.order(next, true, `${client.name} is changing ${deed}`) };
    this.link.log("info", `Panel: ${client.name} changed ${deed}.`, "settings");
    const refusal = await this.adopt(next.project, changes);
    return { ...outcome, refusal: refusal && `The settings are saved, but not yet in effect. ${refusal}` };
  }

  /** A factor that is saved replaces one that was being tried, also if the file had that value before. The others stay. */
  private async adopt(project: Project, changes: readonly SettingChange[]): Promise<string | undefined> {
    const before = this.project;
    this.project = project;
    this.notice = this.describe();
    this.broadcast(this.notice);
    for (const axis of AXIS_NAMES) {
      const settings = project.axes[axis];
      const isSaved = (factor: (typeof FACTORS)[number]): boolean =>
        settings?.[factor] !== before.axes[axis]?.[factor] ||
        changes.some(({ path }) => addressOf(path) === `axes.${axis}.${factor}`);
      if (!settings || !FACTORS.some(isSaved)) continue;
      const inUse = this.link.read().factors.slice(FACTORS.length * axisIndex(axis));
      const [gain, damping, filter] = FACTORS.map((factor, at) =>
        isSaved(factor) ? settings[factor] : inUse[at],
      );
      const refusal = await this.link.command({ kind: "tune", axis, gain, damping, filter });
      if (refusal) return refusal;
    }
    return undefined;
  }

  private async restart(client: Client): Promise<Outcome> {
    let next = this.running();
    try {
      if (this.link.retention) next = await loadWithText(this.project.file);
    } catch (error) {
      if (!(error instanceof ProjectError)) throw error;
      return {
        refusal: `The files on disk have errors, so the controller was not restarted. ${firstInOneLine(error)}`,
      };
    }
    // This process holds the one's lock, and the page has to find the other again.
    const moved = (["stateDir", "panel"] as const).find(
      (key) => !isDeepStrictEqual(next.project[key], this.project[key]),
    );
    if (moved)
      return {
        refusal: `${moved} was changed in the project file. For that, end spc200 and start it again.`,
      };
    return this.isAtRest()
      ? this.order(next, false, `${client.name} asked for it`)
      : { refusal: NOT_AT_REST };
  }

  /** The check and the restore examine the upload alike, so that nothing rests on an earlier look. */
  private async restore(
    client: Client,
    { kind, upload }: Extract<SettingsRequest, { upload: string }>,
  ): Promise<Outcome> {
    if (!this.isAtRest()) return { refusal: NOT_AT_REST };
    const examined = await this.backups.examine(upload, this.file.text, kind === "restore");
    if ("refusal" in examined) return { refusal: `Nothing was restored. ${examined.refusal}` };
    try {
      // Its paths and access keys may no longer be those that the backup was compared with.
      await this.file.expectUnchanged();
    } catch (error) {
      return {
        refusal: `Nothing was restored. ${basename(this.file.path)} cannot be replaced: ${problemOf(error)}.`,
      };
    }
    const { origin, differences, restore } = examined;
    if (!restore) return { consequences: [`It is the backup of ${origin}.`, ...differences] };
    const why = `${client.name} is restoring the backup of ${origin}`;
    return this.order(restore.next, false, why, { plan: restore.plan, origin });
  }

  private order(
    next: LoadedProject,
    saves: boolean,
    why: string,
    restores?: RestartOrder["restores"],
  ): Outcome {
    if (!this.link.restart) return { refusal: "This controller cannot restart by itself." };
    const id = randomUUID();
    const { status, axisStatus } = this.link.read();
    if (status[STATUS.warnings] & warningBit("save-failed")) return { refusal: WOULD_LOSE_DATA };
    const wiringCheck = status[STATUS.wiringCheck] !== 0 || this.newDrivesOf(next.project).length > 0;
    const reversedAxes = AXIS_NAMES.filter(
      (_, index) => axisStatus[index * AXIS_STATUS_LENGTH + AXIS_STATUS.loopReversed] === 1,
    );
    const turnedLoops = this.link.sandbox ? [] : axesWithTurnedLoops(this.project, next.project);
    this.link.log("info", `Panel: restarting; ${why}.`, saves ? "settings" : "control");
    this.link.restart({
      id,
      next,
      previous: this.running(),
      saves,
      restores,
      wiringCheck,
      reversedAxes,
      turnedLoops,
    });
    return { restartId: id };
  }

  private running(): LoadedProject {
    return { project: { ...this.project, programs: this.programs.running }, text: this.file.text };
  }

  /** While a save has control to itself, an axis that rests stays at rest. */
  private isAtRest(): boolean {
    return this.link.read().status[STATUS.panelAtRest] === 1;
  }
}
