// Loads a project file and its programs. Everything is checked before anything is handed on.
import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import type { Diagnostic } from "../../spc200/diagnostic.ts";
import { checkAxes } from "./check/check-axes.ts";
import { checkClampWires, withClamps } from "./check/check-clamp.ts";
import { checkHandshake } from "./check/check-handshake.ts";
import { checkHardware } from "./check/check-hardware.ts";
import { checkValveSupply } from "./check/check-inputs.ts";
import { checkIso } from "./check/check-iso.ts";
import { checkMetrics } from "./check/check-metrics.ts";
import { checkPanel } from "./check/check-panel.ts";
import { checkPorts, serverInputsOf } from "./check/check-ports.ts";
import { checkPositions } from "./check/check-positions.ts";
import { checkSupplyCircuit } from "./check/check-supply-circuit.ts";
import { besideProject, loadPrograms } from "./load-programs.ts";
import {
  hasRealDrive,
  type LoadedProject,
  type Project,
  REAL_STALL_MS,
  SIMULATED_STALL_MS,
} from "./project.ts";
import { ProjectError } from "./project-error.ts";
import { FILES_ON_DISK, type NamedFiles } from "./read/named-files.ts";
import { parseYaml } from "./read/parse-yaml.ts";
import { ProjectFindings, YamlPlace } from "./read/place.ts";
import { readSettings } from "./read/read-settings.ts";
import { readTextFile } from "./read/read-text-file.ts";
import { projectFileSchema } from "./schema/project-file.ts";

export const PROJECT_FILE_NAME = "spc200.yaml";
/** A restore takes the project file away first, and brings the new one last. Until then that has this ending. */
export const BEING_RESTORED = ".restoring";

/** Takes a file, or a folder that holds spc200.yaml. Rejects with a ProjectError for a user's mistake. */
export async function loadProject(path = "."): Promise<Project> {
  return (await loadWithText(path)).project;
}

export async function loadWithText(path: string): Promise<LoadedProject> {
  const file = await findProjectFile(path);
  const text = await readProjectText(file);
  return { project: await checkProject(file, text), text };
}

/** As if `file` held this text. A program in `settled` is taken as it is, and not checked again. */
export async function checkProject(
  file: string,
  text: string,
  settled?: Project["programs"],
  files: NamedFiles = FILES_ON_DISK,
): Promise<Project> {
  const findings = new ProjectFindings(file, text);
  const root = new YamlPlace(findings);

  const draft = readSettings(parseYaml(text, findings), text, root);
  const axes = withClamps(checkAxes(draft.axes, root.at("axes")), draft, root);
  const positions = checkPositions(draft, root.at("positions"));
  const iso = checkIso(draft, root.at("iso"));
  const io = checkPorts(draft, root.at("io"));
  const serverInputs = serverInputsOf(io);
  checkHardware(draft, root);
  if (draft.mode && root.at("io").isSound) checkClampWires({ axes, io, mode: draft.mode }, root);
  const panel = await checkPanel(draft, root.at("panel"), files);
  checkMetrics(draft, root.at("metrics"));
  const valveSupplyPin =
    draft.mode && draft.valveSupply
      ? checkValveSupply(draft.mode, draft.valveSupply, root.at("valveSupply"))
      : undefined;
  const {
    programs,
    dryRuns,
    diagnostics: inPrograms,
  } = await loadPrograms(draft, { axes, positions, iso, serverInputs }, root, files, settled);

  const found = (): Diagnostic[] => [...findings.diagnostics, ...inPrograms];
  if (found().some(({ severity }) => severity === "error")) throw new ProjectError(found());

  const {
    version: _version,
    valveSupply: _valveSupply,
    stateDir,
    backupDir,
    ...settings
  } = projectFileSchema.parse(draft);
  // Only now: a mistake in a port would make its signals seem to be missing.
  checkHandshake({ ...settings, axes, io, programs, valveSupplyPin }, root.at("io"));
  checkSupplyCircuit({ ...settings, axes, io, valveSupplyPin }, root);
  return {
    ...settings,
    ...(valveSupplyPin !== undefined && { valveSupplyPin }),
    ...(panel && { panel }),
    stallMs: settings.stallMs ?? (hasRealDrive({ axes }) ? REAL_STALL_MS : SIMULATED_STALL_MS),
    file: resolve(file),
    stateDir: resolve(besideProject(file, stateDir)),
    ...(backupDir && { backupDir: resolve(besideProject(file, backupDir)) }),
    axes,
    positions,
    iso,
    io,
    serverInputs,
    programs,
    dryRuns,
    warnings: found(),
  };
}

/** It need not exist. */
export async function findProjectFile(path: string): Promise<string> {
  const isFolder = (await stat(path || ".").catch(() => undefined))?.isDirectory();
  return isFolder ? join(path, PROJECT_FILE_NAME) : path;
}

export async function readProjectText(file: string): Promise<string> {
  const result = await readTextFile(file);
  if ("text" in result) return result.text;
  const hint = result.missing ? ' "spc200 init DIR" starts a new project.' : "";
  const message =
    result.missing && existsSync(file + BEING_RESTORED)
      ? "A restore was cut short, so the files here may be partly old and partly new. Run spc200 restore again, with --force."
      : `${basename(file)} ${result.problem}${hint}`;
  throw new ProjectError([{ severity: "error", file, line: 1, column: 1, message }]);
}
