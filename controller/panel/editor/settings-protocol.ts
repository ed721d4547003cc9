// The messages about the project's settings. Types only, so that the page can import them.

export interface SettingChange {
  /** As in the file, such as ["axes", "X", "gain"] or ["io", 0, "port"]. */
  readonly path: readonly (string | number)[];
  /** As typed; a list of such; or null to remove the key. */
  readonly value: string | readonly string[] | null;
}

export type SettingsRequest =
  | { readonly kind: "check-settings"; readonly changes: readonly SettingChange[] }
  /** These two need control. */
  | { readonly kind: "save-settings"; readonly changes: readonly SettingChange[]; readonly revision: string }
  | { readonly kind: "restart" };

export interface SettingsNotice {
  readonly kind: "settings";
  readonly revision: string;
}

export interface SettingsAnswer {
  /** The changes take effect by a restart. */
  readonly restarts?: boolean;
}
