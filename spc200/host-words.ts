// What a host on a fieldbus tells the device in words, beside the signals.
import { TASK_NAMES } from "./names.ts";
import { CLK_SYNC_IN, RESET_START } from "./signals.ts";

/** Indexes into `ProcessImage.hostWords`. All are 0 at power-on, and 0 asks for nothing. */
export const HOST_WORD = {
  /** By task: the record of the next order, in place of RECBIT. */
  records: 0,
  /** By task: the program that the next START begins. */
  programs: 2,
  /** Any number. It comes back once the inputs written with it have passed the filter. */
  sequence: 4,
  /** Measured by the server: the time from one cyclic write of the inputs to the next. */
  periodMs: 5,
} as const;
export const HOST_WORD_COUNT = 6;

/** Stands for program 0, since 0 leaves the choice to the project file. */
export const PROGRAM_ZERO = 100;

/**
 * A word goes with its signal, so that a second port cannot change what the host's edge means. Those that go with
 * START are open to any server while START is on a wire. Both masks are of module 0.
 */
export function ownsHostWord(index: number, ownInputs: number, otherServersInputs: number): boolean {
  const task = TASK_NAMES[index - HOST_WORD.records];
  return task ? (ownInputs & CLK_SYNC_IN[task]) !== 0 : (otherServersInputs & RESET_START) === 0;
}

/** Keeps each word as it stood when its signal rose: the edge takes effect only after the input filter. */
export class HostChoices {
  private readonly words: Uint16Array;
  private readonly atEdge = new Uint16Array(HOST_WORD_COUNT);

  constructor(words: Uint16Array) {
    this.words = words;
  }

  /** `risen`: bits of module 0, before the filter. */
  latch(risen: number): void {
    for (let task = 0; task < TASK_NAMES.length; task++) {
      const record = HOST_WORD.records + task;
      const program = HOST_WORD.programs + task;
      if (risen & CLK_SYNC_IN[TASK_NAMES[task]]) this.atEdge[record] = this.words[record];
      if (risen & RESET_START) this.atEdge[program] = this.words[program];
    }
  }

  /** 0: RECBIT says which. */
  record(task: number): number {
    return this.atEdge[HOST_WORD.records + task];
  }

  /** Undefined: the project file says which. */
  program(task: number): number | undefined {
    const word = this.atEdge[HOST_WORD.programs + task];
    if (word === 0) return undefined;
    return word === PROGRAM_ZERO ? 0 : word;
  }
}
