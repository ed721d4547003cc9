// The messages about the project's settings. Types only, so that the page can import them.
import type { SettingChange } from "../../project/edit/changes.ts";
import type { Field, Written } from "../../project/edit/fields.ts";

export type { SettingChange };

export type SettingsRequest =
  | { readonly kind: "check-settings"; readonly changes: readonly SettingChange[] }
  /** These two need control. `revision`: the one that the changes were made to. */
  | { readonly kind: "save-settings"; readonly changes: readonly SettingChange[]; readonly revision: string }
  /** With the project file as it is on disk. */
  | { readonly kind: "restart" }
  /** These need control too. `upload`: the answer to POST /backup-upload. The check answers with `consequences`. */
  | { readonly kind: "check-restore"; readonly upload: string }
  | { readonly kind: "restore"; readonly upload: string };

/** On connecting, and after each save that needed no restart. */
export interface SettingsNotice {
  readonly kind: "settings";
  readonly revision: string;
  /** Without its folder. */
  readonly file: string;
  readonly schema: Field;
  readonly written: Written;
  /** If the panel has asked for this run. */
  readonly restarted?: RestartOutcome;
}

export interface RestartOutcome {
  readonly id: string;
  readonly level: "info" | "warning";
  readonly message: string;
}

export interface SettingFinding {
  readonly severity: "error" | "warning";
  /** Such as "io[0].watchdogMs", with the indexes that hold after the changes. Empty if it belongs to no key. */
  readonly address: string;
  readonly message: string;
}

export interface SettingsAnswer {
  /** Of the whole project, as the changes would leave it. */
  readonly findings?: readonly SettingFinding[];
  /** The changes take effect by a restart. */
  readonly restarts?: boolean;
  /** For the question before that restart, in sentences. */
  readonly consequences?: readonly string[];
  /** The revision that was checked. */
  readonly revision?: string;
  /** The restart has begun. The next run's notice tells how it went. */
  readonly restartId?: string;
}
