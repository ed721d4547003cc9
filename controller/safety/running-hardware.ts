// The record of the hardware that a run drives, for the stop hook: the project's files may be edited or gone by then.
import { accessSync, constants, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import { AXIS_NAMES, MODES } from "../../spc200/names.ts";
import { type Hardware, hardwareOf, withOutputs } from "../hardware/hardware.ts";
import type { Project } from "../project/project.ts";
import { driveSchema } from "../project/schema/drive.ts";
import { portSchema } from "../project/schema/port.ts";
import { problemOf, realDisk } from "../retained/disk.ts";
import { replaceFile } from "../retained/replace-file.ts";

const FORMAT_VERSION = 1;

const hardwareSchema = z.object({
  mode: z.enum(MODES),
  drives: z.array(z.object({ name: z.enum(AXIS_NAMES), entry: driveSchema })),
  ports: z.array(portSchema),
});

const recordSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  projectFile: z.string(),
  stateDir: z.string(),
  hardware: hardwareSchema,
  stranded: z.array(hardwareSchema).default([]),
});

export interface RunningHardware {
  readonly path: string;
  readonly stateDir: string;
  readonly hardware: Hardware;
  /** What the run drove before a restart from the panel, and could not make safe then. */
  readonly stranded: readonly Hardware[];
  /** Its folder is read-only, so a later run could not have replaced it. */
  readonly mayBeOld: boolean;
}

/** Before any output is driven. Returns a warning if no copy could be written. */
export function recordRunningHardware(
  project: Project,
  stranded: readonly Hardware[] = [],
): string | undefined {
  const hardware = withOutputs(hardwareOf(project));
  const { file, stateDir } = project;
  const paths = recordPaths(file, stateDir);
  if (hardware.drives.length + hardware.ports.length + stranded.length === 0) {
    paths.forEach(realDisk.discard);
    return undefined;
  }
  const record = {
    version: FORMAT_VERSION,
    projectFile: identityOf(file),
    stateDir,
    hardware,
    ...(stranded.length > 0 && { stranded }),
  };
  const bytes = Buffer.from(`${JSON.stringify(record, undefined, 2)}\n`);
  const problems = paths.map((path) => store(path, bytes));
  if (problems.includes(undefined)) return undefined;
  return `The hardware settings cannot be stored in ${stateDir}: ${problems[1]}. spc200 safe-state will read the project file instead, so do not edit that during this run.`;
}

/** Those that can be read and belong to this project, the likelier first. `skip` is told of each that is unusable. */
export function readRunningHardware(
  file: string,
  stateDir: string,
  skip: (path: string, reason: string) => void,
): RunningHardware[] {
  return recordPaths(file, stateDir).flatMap((path) => {
    try {
      const bytes = realDisk.read(path);
      if (!bytes) return [];
      const record = recordSchema.safeParse(JSON.parse(bytes.toString())).data;
      if (!record) throw new Error("it is damaged, or of another version of spc200");
      if (record.projectFile !== identityOf(file)) return [];
      return [
        {
          path,
          stateDir: record.stateDir,
          hardware: record.hardware,
          stranded: record.stranded,
          mayBeOld: !isWritable(dirname(path)),
        },
      ];
    } catch (error) {
      skip(path, problemOf(error));
      return [];
    }
  });
}

/** The first is found whatever the project file says; the second serves where that file's folder is read-only. */
export function recordPaths(file: string, stateDir: string): string[] {
  return [join(dirname(file), `.${basename(file)}.running`), join(stateDir, "running.json")];
}

/** A record in a folder that was copied, or that two projects share, is another machine's. */
function identityOf(file: string): string {
  try {
    return join(realpathSync(dirname(file)), basename(file));
  } catch {
    return resolve(file);
  }
}

/** Returns why it failed. */
function store(path: string, bytes: Buffer): string | undefined {
  try {
    if (isStored(path, bytes)) return undefined;
    realDisk.makeFolder(dirname(path));
    replaceFile(realDisk, path, bytes);
    return undefined;
  } catch (error) {
    // No record is better than an earlier run's. Even a full disk lets it go.
    realDisk.discard(path);
    return problemOf(error);
  }
}

function isStored(path: string, bytes: Buffer): boolean {
  try {
    return realDisk.read(path)?.equals(bytes) === true;
  } catch {
    return false;
  }
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
