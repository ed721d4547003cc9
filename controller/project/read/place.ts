// Ties a finding to a key's path and to its line and column in the project file.
import type { Diagnostic } from "../../../spc200/diagnostic.ts";
import { ProjectError } from "../project-error.ts";

/** Beyond this, it is some other file, and more findings only hide that. */
const FINDING_LIMIT = 200;

export class ProjectFindings {
  readonly file: string;
  private readonly text: string;
  private readonly found: Diagnostic[] = [];

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
  }

  /** In the order of the file. */
  get diagnostics(): Diagnostic[] {
    return this.found.toSorted((a, b) => a.line - b.line || a.column - b.column);
  }

  locate(offset: number): { line: number; column: number; source: string } {
    const before = this.text.slice(0, offset).split("\n");
    const column = before[before.length - 1].length + 1;
    return { line: before.length, column, source: this.text.slice(offset - column + 1).split("\n", 1)[0] };
  }

  add(severity: Diagnostic["severity"], offset: number, message: string): void {
    if (this.found.length < FINDING_LIMIT)
      this.found.push({ severity, file: this.file, message, ...this.locate(offset) });
    else if (severity === "error") this.abort(offset, `${message} Checking stops here: too many findings.`);
  }

  /** For an error after which nothing else can be judged. */
  abort(offset: number, message: string): never {
    const last: Diagnostic = { severity: "error", file: this.file, message, ...this.locate(offset) };
    throw new ProjectError([...this.diagnostics, last]);
  }
}

/** One key of the file. A key that is not written there points at the group that lacks it. */
export class YamlPlace {
  readonly findings: ProjectFindings;
  /** "axes.X.strokeMm", "io[0].port"; empty for the whole file. */
  readonly path: string;
  keyOffset: number;
  valueOffset: number;
  isWritten = false;
  private hasError = false;
  private readonly children = new Map<string | number, YamlPlace>();

  constructor(findings: ProjectFindings, path = "", offset = 0) {
    this.findings = findings;
    this.path = path;
    this.keyOffset = offset;
    this.valueOffset = offset;
  }

  /** No error has been found at this key, or below it. */
  get isSound(): boolean {
    return !this.hasError && [...this.children.values()].every((child) => child.isSound);
  }

  /** A number is an index into a list. */
  at(key: string | number): YamlPlace {
    const step = typeof key === "number" ? `[${key}]` : `${this.path ? "." : ""}${key}`;
    const child = this.children.get(key) ?? new YamlPlace(this.findings, this.path + step, this.keyOffset);
    this.children.set(key, child);
    return child;
  }

  error(message: string, offset: number = this.valueOffset): undefined {
    this.hasError = true;
    this.findings.add("error", offset, `${this.path || "project file"}: ${message}`);
  }

  warn(message: string): void {
    this.findings.add("warning", this.valueOffset, `${this.path}: ${message}`);
  }
}
