// Where a task is in its programs: the record, and the calls that led there.
import { recordLabel } from "../names.ts";
import type { Program, ProgramRecord } from "./instruction.ts";
import { RecordFault } from "./operands.ts";

export const DEEPEST_CALL = 4;

export class ProgramPointer {
  program: Program;
  /** 0 in the main program. */
  depth = 0;
  private index = 0;
  private main: Program;
  private readonly programs: ReadonlyMap<number, Program>;
  private readonly callers: { program: Program; index: number }[];

  constructor(main: Program, programs: ReadonlyMap<number, Program>) {
    this.main = main;
    this.program = main;
    this.programs = programs;
    this.callers = Array.from({ length: DEEPEST_CALL }, () => ({ program: main, index: 0 }));
  }

  /** Undefined past the last record. */
  get record(): ProgramRecord | undefined {
    return this.index < this.program.records.length ? this.program.records[this.index] : undefined;
  }

  /** Past the end, the last record's. */
  get shown(): ProgramRecord {
    const { records } = this.program;
    return records[Math.min(this.index, records.length - 1)];
  }

  get atEndOfMain(): boolean {
    return this.depth === 0 && this.index === this.main.records.length - 1;
  }

  next(): void {
    this.index++;
  }

  /** The programs may have been replaced. */
  rewind(main = this.main.number): void {
    this.main = this.programs.get(main) ?? this.main;
    this.program = this.main;
    this.depth = 0;
    this.index = 0;
  }

  jump(record: number): void {
    const { records } = this.program;
    for (let low = 0, high = records.length - 1; low <= high; ) {
      const middle = (low + high) >> 1;
      if (records[middle].number === record) {
        this.index = middle;
        return;
      }
      if (records[middle].number < record) low = middle + 1;
      else high = middle - 1;
    }
    throw new RecordFault(
      "missing-record",
      `a jump to ${record < 0 ? record : recordLabel(record)}, which does not exist`,
    );
  }

  call(number: number): void {
    const program = this.programs.get(number);
    if (!program)
      throw new RecordFault("missing-program", `a call of program ${number}, which does not exist`);
    if (this.depth === DEEPEST_CALL) {
      throw new RecordFault("calls-too-deep", `a call of program ${number} from ${DEEPEST_CALL} levels down`);
    }
    const caller = this.callers[this.depth++];
    caller.program = this.program;
    caller.index = this.index + 1;
    this.program = program;
    this.index = 0;
  }

  /** Only from a subprogram. */
  return(): void {
    const caller = this.callers[--this.depth];
    this.program = caller.program;
    this.index = caller.index;
  }
}
