// Runs a program's control flow, and gives out its blocks one at a time, with their values worked out.
import { type Idle, IsoError } from "../action.ts";
import type { Flow, Word } from "../block.ts";
import type { Machine } from "../machine.ts";
import type { IsoProgram, Section } from "../program.ts";
import { SYNTAXES } from "../read/syntax.ts";
import { Evaluator } from "./evaluator.ts";
import { type Transfer, takeTransfer } from "./flow-words.ts";
import { calledSection, labelledBlock, sectionName } from "./targets.ts";
import { UnplacedError } from "./unplaced-error.ts";

export const MAX_CALL_DEPTH = 10;
const IDLE: Idle = { kind: "idle" };

export function* runBlocks(program: IsoProgram, machine: Machine): Flow {
  const syntax = SYNTAXES[program.dialect];
  const evaluator = new Evaluator(program, machine);
  const place = new Place(program);
  let line = 1;
  try {
    while (place.hasBlock()) {
      line = program.blockLines[place.block];
      evaluator.begin(place.block);
      if (!evaluator.run(false)) {
        yield { kind: "settle", line };
        evaluator.run(true);
      }
      const { words, label } = evaluator;
      const transfer = takeTransfer(words, syntax);
      // Before the block is given out: one with a bad target moves nothing.
      place.block = evaluator.nextBlock;
      if (label !== undefined) place.jump(label);
      if (transfer) {
        evaluator.column = transfer.column;
        place.follow(transfer);
      }
      yield words.length > 0 ? { kind: "block", line, words } : IDLE;
    }
  } catch (error) {
    if (!(error instanceof UnplacedError)) throw error;
    throw new IsoError(error.message, line, error.column ?? evaluator.column);
  }
}

interface Call {
  readonly caller: Section;
  readonly returnBlock: number;
  repeatsLeft: number;
}

/** Where the program is, and the calls that led there. */
class Place {
  block = 0;
  private readonly program: IsoProgram;
  private readonly calls: Call[] = [];
  private section: Section;
  private hasEnded = false;

  constructor(program: IsoProgram) {
    this.program = program;
    this.section = program.sections[0];
  }

  hasBlock(): boolean {
    if (this.hasEnded) return false;
    if (this.block < this.section.endBlock) return true;
    if (this.calls.length === 0) return false;
    throw new UnplacedError(`${sectionName(this.section)} has run past its last block. End it with M99.`, 1);
  }

  jump(label: number): void {
    this.block = labelledBlock(this.program, this.section, label);
  }

  follow(transfer: Transfer<Word>): void {
    if (transfer.kind === "end") this.hasEnded = true;
    else if (transfer.kind === "jump") this.jump(transfer.target.value);
    else if (transfer.kind === "call") this.call(transfer.target.value, transfer.repeats?.value);
    else this.return(transfer.target?.value);
  }

  private call(p: number, l: number | undefined): void {
    const { section, repeats } = calledSection(this.program, p, l);
    if (repeats === 0) return;
    if (this.calls.length === MAX_CALL_DEPTH) {
      const fault = `The call of ${sectionName(section)} nests more than ${MAX_CALL_DEPTH} deep.`;
      throw new UnplacedError(`${fault} Look for a subprogram that calls itself.`);
    }
    this.calls.push({ caller: this.section, returnBlock: this.block, repeatsLeft: repeats });
    this.section = section;
    this.block = section.firstBlock;
  }

  /** In the main program, M99 starts it again. */
  private return(label: number | undefined): void {
    const call = this.calls.at(-1);
    this.block = this.section.firstBlock;
    if (call) {
      if (--call.repeatsLeft > 0) return;
      this.calls.pop();
      this.section = call.caller;
      this.block = call.returnBlock;
    }
    if (label !== undefined) this.jump(label);
  }
}
