// Checks and saves edited programs, so that the scan runs what the files say.
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Diagnostic } from "../../../spc200/diagnostic.ts";
import type { Program } from "../../../spc200/language/instruction.ts";
import { isoProgramOf } from "../../../spc200/language/read/iso-source.ts";
import { type ProgramSource, readPrograms } from "../../../spc200/language/read/read-programs.ts";
import { EditedFile } from "../../project/edit/edited-file.ts";
import { problemOf } from "../../retained/disk.ts";
import type { PanelLink } from "../link.ts";
import type { Outcome, PanelRequest, ProgramView } from "../protocol.ts";
import { revisionOf } from "./revision.ts";
import { Turns } from "./turns.ts";

/** In characters. */
export const TEXT_LIMIT = 64 * 1024;

type Edit = Extract<PanelRequest, { kind: "save-program" }>;
type Programs = ReadonlyMap<number, Program>;

export class ProgramEditor {
  private readonly link: PanelLink;
  /** By program number. Numbers that name one file share it. */
  private readonly files = new Map<number, EditedFile>();
  private programs: Programs;
  /** The files were changed between the controller's reading them and ours. */
  private isOutOfStep = false;
  private readonly turns = new Turns();

  constructor(link: PanelLink) {
    this.link = link;
    this.programs = link.project.programs;
  }

  async load(): Promise<void> {
    for (const [number, { file }] of this.programs) {
      const read = await EditedFile.read(file);
      this.files.set(number, [...this.files.values()].find(({ path }) => path === read.path) ?? read);
    }
    this.isOutOfStep = !isDeepStrictEqual(this.compile().programs, this.programs);
  }

  /** As the scan has them now. */
  get running(): Programs {
    return this.programs;
  }

  get tooLongToEdit(): Programs {
    return new Map([...this.programs].filter(([number]) => this.fileOf(number).text.length > TEXT_LIMIT));
  }

  views(): ProgramView[] {
    return [...this.programs.values()].map((program) => {
      const { number, file } = program;
      const records = isoProgramOf(program) ? [] : program.records;
      const { text } = this.fileOf(number);
      return {
        number,
        file: basename(file),
        text: text.slice(0, TEXT_LIMIT),
        revision: revisionOf(text),
        editable: text.length <= TEXT_LIMIT,
        records: records.map((record) => ({ number: record.number, line: record.line })),
      };
    });
  }

  check(number: number, text: string): Promise<Outcome> {
    return this.turns.take(async () => ({
      diagnostics: this.checked(number, withPlainLineEnds(text)).diagnostics,
    }));
  }

  /** The caller sees to it that nothing else is commanded meanwhile. */
  save({ program: number, text: edited, revision }: Edit, author: string): Promise<Outcome> {
    return this.turns.take(async () => {
      const file = this.fileOf(number);
      const text = withPlainLineEnds(edited);
      if (this.isOutOfStep)
        return { refusal: "The program files differ from what is running. Restart the controller." };
      if (file.text.length > TEXT_LIMIT)
        return { refusal: "This program is too long to edit here. Edit its file." };
      if (revision !== revisionOf(file.text))
        return {
          refusal: "The program was saved since this edit began. Copy your changes, and begin again.",
        };
      const { programs, diagnostics } = this.checked(number, text);
      if (diagnostics.some(({ severity }) => severity === "error"))
        return { refusal: "The program has errors. Nothing was changed.", diagnostics };
      const refusal = await this.replace(file, text, programs);
      const where = this.link.retention ? `in ${file.path}` : "in memory only";
      if (!refusal) this.link.log("info", `Panel: ${author} changed program ${number} ${where}.`, "program");
      return { refusal, diagnostics };
    });
  }

  /** Waits for a save that is under way. */
  close(): Promise<void> {
    return this.turns.close();
  }

  /** What can fail on the disk is done first, so that only a rename is left once the scan has agreed. */
  private async replace(file: EditedFile, text: string, programs: Programs): Promise<string | undefined> {
    const onDisk = this.link.retention !== undefined && text !== file.text;
    const previous = this.programs;
    try {
      if (onDisk) await file.prepare(text);
      const refusal = await this.link.replacePrograms(programs);
      if (refusal) return refusal;
      this.programs = programs;
      if (onDisk) await file.commit();
      file.text = text;
      return undefined;
    } catch (error) {
      const failure = `${basename(file.path)} cannot be saved: ${problemOf(error)}.`;
      if (this.programs !== previous && (await this.link.replacePrograms(previous))) {
        this.isOutOfStep = true;
        const message = `${failure} The edit is running, but is not in the file. Restart the controller.`;
        this.link.log("warning", `Panel: ${message}`);
        return message;
      }
      this.programs = previous;
      return `${failure} Nothing was changed.`;
    } finally {
      if (onDisk) await file.tidy();
    }
  }

  /** Of the other programs only the errors: this edit is their cause. */
  private checked(number: number, text: string): { programs: Programs; diagnostics: Diagnostic[] } {
    const startMs = performance.now();
    const { programs, diagnostics } = this.compile(this.fileOf(number), text);
    this.turns.restAfter(startMs);
    const ownFile = this.programs.get(number)?.file;
    return {
      programs,
      diagnostics: diagnostics
        .filter(({ file, severity }) => file === ownFile || severity === "error")
        .map((diagnostic) => ({ ...diagnostic, file: basename(diagnostic.file) })),
    };
  }

  private compile(edited?: EditedFile, text = ""): ReturnType<typeof readPrograms> {
    const sources = [...this.programs.values()].map((program): ProgramSource => {
      const { number, file } = program;
      const source = this.fileOf(number);
      const dialect = isoProgramOf(program)?.dialect;
      if (source === edited) return { number, file, dialect, text };
      // An ISO program depends on no other. At the start it is compared with its file, if it can be edited.
      const isSettled = edited !== undefined || source.text.length > TEXT_LIMIT;
      return { number, file, dialect, text: source.text, checked: isSettled ? program : undefined };
    });
    // A sandbox has other ports, and a program must suit the real ones.
    return readPrograms(sources, this.link.loaded?.project ?? this.link.project);
  }

  private fileOf(number: number): EditedFile {
    const file = this.files.get(number);
    if (!file) throw new Error(`there is no program ${number}`);
    return file;
  }
}

function withPlainLineEnds(text: string): string {
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}
