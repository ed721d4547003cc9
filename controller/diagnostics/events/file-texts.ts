// Reads the project's files again, so that the history can tell when they were changed.
import type { Project } from "../../project/project.ts";
import { ISO_SIZE_LIMIT_MIB, readTextFile } from "../../project/read/read-text-file.ts";
import type { FileTexts } from "./run-record.ts";

/** `settings`: the text that runs, which a restart from the panel puts into the file only later. */
export async function readFileTexts({ file, programs }: Project, settings?: string): Promise<FileTexts> {
  const texts = new Map<number, string>();
  for (const program of programs.values()) texts.set(program.number, await textOf(program.file));
  return { projectFile: file, settings: settings ?? (await textOf(file)), programs: texts };
}

async function textOf(file: string): Promise<string> {
  const result = await readTextFile(file, ISO_SIZE_LIMIT_MIB);
  return "text" in result ? result.text : "";
}
