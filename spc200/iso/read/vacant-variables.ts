// Lets Fanuc programs copy and compare a variable that was never set, and finds those that no block sets.
import type { ProgramFindings } from "../../language/read/findings.ts";
import { FIRST_REGISTER } from "../flow/variables.ts";
import type { Instructions } from "./instructions.ts";
import type { SourceSpot } from "./outline.ts";
import type { Scanner } from "./scanner.ts";

export class VacantVariables {
  private readonly scanner: Scanner;
  private readonly out: Instructions;
  private readonly assigned = new Set<number>([0]);
  private readonly firstReads = new Map<number, SourceSpot>();

  constructor(scanner: Scanner, out: Instructions) {
    this.scanner = scanner;
    this.out = out;
  }

  /** If the expression that was just read is a variable alone, it need not have been set. */
  allowNeverSet(): void {
    const read = this.scanner.syntax.hasVacancy ? this.out.allowNeverSet() : undefined;
    if (read && read.number < FIRST_REGISTER && !this.firstReads.has(read.number))
      this.firstReads.set(read.number, { line: this.scanner.line, at: read.at });
  }

  noteAssignment(number: number, at: number): void {
    this.assigned.add(number);
    if (number !== 0 || !this.scanner.syntax.hasVacancy) return;
    const problem =
      "On a Fanuc, #0 is always vacant. Here it takes this value, and EQ #0 then tests for that.";
    this.scanner.warnOnce("#0", at, `${problem} Use another variable.`);
  }

  /** Once the whole file is read. */
  warnOfUnassigned(findings: ProgramFindings): void {
    for (const [number, { line, at }] of this.firstReads) {
      if (this.assigned.has(number)) continue;
      const problem = `No assignment in this file names #${number}, and each run starts with it vacant.`;
      findings.add(
        "warning",
        line,
        at,
        `${problem} Check its number, or set it: #${number} = #0 keeps it vacant.`,
      );
    }
  }
}
