// A setting's value, or a finding, on one line.
import { withoutRemoved } from "../../../project/edit/changes.ts";
import { isGroup, isList, type Written } from "../../../project/edit/fields.ts";
import type { SettingFinding } from "../../editor/settings-protocol.ts";

export function findingText({ address, message }: SettingFinding): string {
  return address ? `${address}: ${message}` : message;
}

export function shown(written: Written): string {
  const value = withoutRemoved(written);
  if (isList(value)) return `[${value.map(shown).join(", ")}]`;
  if (!isGroup(value)) return value ?? "";
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${shown(item)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}
