// Collects a program's blocks, labels, loops and subprograms, and checks that they fit together.
import type { ProgramFindings, SourceLine } from "../../language/read/findings.ts";
import type { StaticWord } from "../codes/check-words.ts";
import type { Transfer } from "../flow/flow-words.ts";
import { calledSection, labelKey, labelledBlock } from "../flow/targets.ts";
import { UnplacedError } from "../flow/unplaced-error.ts";
import { type IsoProgram, Op } from "../program.ts";
import type { Dialect } from "../settings.ts";
import type { Instructions } from "./instructions.ts";

const MAX_LOOP_DEPTH = 32;
/** Each is an object that keeps its line. A file full of them would take hundreds of MiB. */
const MAX_SECTIONS = 10_000;
const MAX_LINKS = 100_000;

export interface SourceSpot {
  readonly line: SourceLine;
  readonly at: number;
}

export interface Loop extends SourceSpot {
  readonly block: number;
  /** Its `loopWhile` instruction, and the number after its DO, once they are read. */
  test?: number;
  number?: number;
}

interface Link extends SourceSpot {
  readonly section: number;
  readonly kind: "jump" | "call" | "return";
  readonly target: number;
  readonly repeats?: number;
}

interface SectionDraft {
  number: number | undefined;
  readonly firstBlock: number;
  heading?: SourceSpot;
  leaves?: boolean;
}

export class Outline {
  private readonly out: Instructions;
  private readonly findings: ProgramFindings;
  private readonly blockStarts: number[] = [];
  private readonly blockLines: number[] = [];
  private readonly labels: number[] = [];
  private readonly links: Link[] = [];
  /** The links of this section. One that repeats another is not kept, nor reported again. */
  private readonly linked = new Set<string>();
  private readonly loops: Loop[] = [];
  private readonly sectionByNumber = new Map<number, number>();
  private lastLeavingBlock: number | undefined;
  private section: SectionDraft = { number: undefined, firstBlock: 0 };
  private readonly sections: SectionDraft[] = [this.section];

  constructor(out: Instructions, findings: ProgramFindings) {
    this.out = out;
    this.findings = findings;
  }

  get blockCount(): number {
    return this.blockLines.length;
  }

  get hasBegun(): boolean {
    return this.blockCount > 0 || this.section.heading !== undefined;
  }

  get isInLoop(): boolean {
    return this.loops.length > 0;
  }

  /** The last block has an M2, M30 or M99, or jumps. An earlier one will not do: a jump may pass it. */
  get hasEnd(): boolean {
    return this.lastLeavingBlock === this.blockCount - 1;
  }

  beginBlock(line: number): void {
    this.blockStarts.push(this.out.length);
    this.blockLines.push(line);
  }

  addLabel(label: number): void {
    this.labels.push(labelKey(label, this.blockCount - 1));
  }

  beginSection(number: number, heading: SourceSpot): void {
    if (this.hasBegun) {
      this.endSection();
      this.section = { number, firstBlock: this.blockCount };
      if (this.sections.push(this.section) > MAX_SECTIONS)
        this.error(heading, `The file has more than ${MAX_SECTIONS - 1} subprograms. Split it.`);
    }
    Object.assign(this.section, { number, heading });
    const earlier = this.sectionByNumber.get(number);
    if (earlier === undefined) this.sectionByNumber.set(number, this.sections.length - 1);
    else {
      const line = this.sections[earlier].heading?.line.number;
      this.error(heading, `O${number} already begins on line ${line}. Renumber one of them.`);
    }
  }

  openLoop({ line, at }: SourceSpot): Loop {
    const loop = { line, at, block: this.blockCount - 1 };
    if (this.loops.push(loop) > MAX_LOOP_DEPTH) {
      this.error(loop, `Loops nest more than ${MAX_LOOP_DEPTH} deep. Look for a missing END above.`);
    }
    return loop;
  }

  closeLoop(spot: SourceSpot, number: number | undefined): void {
    const loop = this.loops.pop();
    if (!loop) this.error(spot, "This END has no WHILE. Remove it, or add the WHILE.");
    else if (loop.test !== undefined) {
      this.out.add(Op.loopBack, loop.block, spot.at);
      this.out.setArgument(loop.test, this.blockCount);
      if (loop.number === number) return;
      const open = `the DO${loop.number} of line ${loop.line.number}`;
      this.error(spot, `END${number ?? ""} does not close ${open}. Write END${loop.number}.`);
    }
  }

  addJump(spot: SourceSpot, target: number): void {
    this.lastLeavingBlock = this.blockCount - 1;
    this.addLink(spot, "jump", target);
  }

  addTransfer(line: SourceLine, transfer: Transfer<StaticWord>): void {
    if (transfer.kind === "end" || transfer.kind === "return") this.section.leaves = true;
    if (transfer.kind !== "call") this.lastLeavingBlock = this.blockCount - 1;
    if (transfer.kind === "end" || transfer.target?.value === undefined) return;
    const { kind, column, target } = transfer;
    const repeats = kind === "call" && transfer.repeats ? (transfer.repeats.value ?? 1) : undefined;
    this.addLink({ line, at: column - 1 }, kind, target.value as number, repeats);
  }

  finish(dialect: Dialect): IsoProgram {
    this.endSection();
    this.blockStarts.push(this.out.length);
    const program: IsoProgram = {
      dialect,
      ...this.out.finish(),
      blockStarts: new Uint32Array(this.blockStarts),
      blockLines: new Uint32Array(this.blockLines),
      sections: this.sections.map(({ number, firstBlock }, index) => {
        return { number, firstBlock, endBlock: this.sections[index + 1]?.firstBlock ?? this.blockCount };
      }),
      sectionByNumber: this.sectionByNumber,
      labels: new Float64Array(this.labels).sort(),
    };
    this.checkLinks(program);
    return program;
  }

  private addLink({ line, at }: SourceSpot, kind: Link["kind"], target: number, repeats?: number): void {
    const key = `${kind} ${target} ${repeats}`;
    if (this.linked.has(key)) return;
    this.linked.add(key);
    this.links.push({ line, at, section: this.sections.length - 1, kind, target, repeats });
    if (this.links.length > MAX_LINKS)
      this.error({ line, at }, `The file has more than ${MAX_LINKS} different jumps and calls. Split it.`);
  }

  private endSection(): void {
    this.linked.clear();
    const { heading, leaves, number } = this.section;
    for (const loop of this.loops.splice(0))
      this.error(loop, "This WHILE has no END. Add one after the loop.");
    if (this.sections.length > 1 && heading && !leaves) {
      this.error(heading, `The subprogram O${number} never returns. End it with M99.`);
    }
  }

  private checkLinks(program: IsoProgram): void {
    // The N number of a subprogram's M99 P is its caller's. With several callers, only a run can tell which.
    const callers = new Map<object, number | "several">();
    const returns = this.links.filter(({ kind, section }) => kind === "return" && section > 0);
    for (const link of this.links) {
      this.check(link, () => {
        if (link.kind === "call") {
          const { section } = calledSection(program, link.target, link.repeats);
          callers.set(
            section,
            (callers.get(section) ?? link.section) === link.section ? link.section : "several",
          );
        } else if (link.kind === "jump" || link.section === 0) {
          labelledBlock(program, program.sections[link.section], link.target);
        }
      });
    }
    for (const link of returns) {
      const caller = callers.get(program.sections[link.section]);
      if (typeof caller !== "number") continue;
      this.check(link, () => labelledBlock(program, program.sections[caller], link.target));
    }
  }

  private check(spot: SourceSpot, work: () => void): void {
    if (this.findings.isFull) return;
    try {
      work();
    } catch (error) {
      if (!(error instanceof UnplacedError)) throw error;
      this.error(spot, error.message);
    }
  }

  private error({ line, at }: SourceSpot, message: string): void {
    this.findings.add("error", line, at, message);
  }
}
