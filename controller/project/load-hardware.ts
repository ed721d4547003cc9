// Reads only the ports and drives of a project file: no program, and no other mistake, keeps a valve from closing.
import { resolve } from "node:path";
import { AXIS_NAMES, MODES } from "../../spc200/names.ts";
import type { Hardware } from "../hardware/hardware.ts";
import { checkHardware } from "./check/check-hardware.ts";
import { besideProject } from "./load-programs.ts";
import { readProjectText } from "./load-project.ts";
import { formatDiagnostic } from "./project-error.ts";
import { parseYaml } from "./read/parse-yaml.ts";
import { ProjectFindings, YamlPlace } from "./read/place.ts";
import { readSettings } from "./read/read-settings.ts";
import { driveSchema } from "./schema/drive.ts";
import { portSchema } from "./schema/port.ts";
import { projectFileSchema } from "./schema/project-file.ts";

export interface LoadedHardware {
  /** Absolute. */
  readonly stateDir: string;
  /** Without the entries that have a mistake: a default in place of a misspelt key could be someone else's output. */
  readonly hardware: Hardware;
  /** The mistakes for which something may be missing there. */
  readonly mistakes: string[];
}

/** Rejects with a ProjectError if the file cannot be read at all. */
export async function loadHardware(file: string): Promise<LoadedHardware> {
  const text = await readProjectText(file);
  const root = new YamlPlace(new ProjectFindings(file, text));
  const draft = readSettings(parseYaml(text, root.findings), text, root);
  checkHardware(draft, root);
  const errors = root.findings.diagnostics.filter(({ severity }) => severity === "error");

  const drives = AXIS_NAMES.flatMap((name) => {
    const entry = driveSchema.safeParse(draft.axes?.[name]?.drive).data;
    return entry && root.at("axes").at(name).at("drive").isSound ? [{ name, entry }] : [];
  });
  const ports = (draft.io ?? []).flatMap((port, index) => {
    const entry = portSchema.safeParse(port).data;
    // The mode says what a signal's name stands for.
    return entry && draft.mode && root.at("io").at(index).isSound ? [entry] : [];
  });
  return {
    stateDir: stateDirOf(file, draft.stateDir),
    hardware: { mode: draft.mode ?? MODES[0], drives, ports },
    mistakes: errors.filter(({ message }) => CONCERNS_HARDWARE.test(message)).map(formatDiagnostic),
  };
}

export function stateDirOf(file: string, written?: string): string {
  return resolve(besideProject(file, projectFileSchema.shape.stateDir.parse(written)));
}

/** By the path that each message begins with. An unknown key at the top may be a misspelt `io`. */
const CONCERNS_HARDWARE = /^(project file:|mode:|io\b|axes:|axes\.\w(:|\.drive))/;
