// Gives each of the loader's diagnostics the key that the form is to show it at.
import { basename } from "node:path";
import type { Diagnostic } from "../../../spc200/diagnostic.ts";
import type { SettingChange } from "../../project/edit/changes.ts";
import { addressOf } from "../../project/edit/fields.ts";
import type { SettingFinding } from "./settings-protocol.ts";

const FINDING_LIMIT = 100;

/** `standing`: the warnings that there were before the changes. */
export function findingsOf(
  diagnostics: readonly Diagnostic[],
  projectFile: string,
  changes: readonly SettingChange[],
  standing: readonly Diagnostic[],
): SettingFinding[] {
  return diagnostics.slice(0, FINDING_LIMIT).map(({ severity, file, line, message }) => {
    if (file === projectFile) {
      const [, address = "", rest = message] = /^([\w[\]./ -]+?): (.*)$/s.exec(message) ?? [];
      return { severity, address: address === "project file" ? "" : address, message: rest };
    }
    const isNew = !standing.some((other) => other.file === file && other.message === message);
    const address = isNew ? causeOf(severity, message, changes) : "";
    return { severity, address, message: `${basename(file)}, line ${line}: ${message}` };
  });
}

/** Of a finding in a program: the change that it names, or else the only one that could be meant. */
function causeOf(
  severity: Diagnostic["severity"],
  message: string,
  changes: readonly SettingChange[],
): string {
  const axis = /\b(?:axis|takes) ([XYZU])\b/.exec(message)?.[1];
  const suspects = changes
    .map(({ path }) => (typeof path.at(-1) === "number" ? path.slice(0, -1) : path))
    .filter(([group, name]) => !axis || group !== "axes" || name === axis);
  const named = suspects.find((path) => path.length > 2 && message.includes(String(path.at(-1))));
  // A program that was edited since the start may have brought a warning of its own.
  if (!named && severity === "warning") return "";
  const addresses = new Set((named ? [named] : suspects).map(addressOf));
  if (addresses.size === 1) return [...addresses][0];
  return axis ? `axes.${axis}` : "";
}
