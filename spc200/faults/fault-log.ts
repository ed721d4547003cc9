// The standing fault, and those that wait behind it to be shown.

import { type ProcessImage, STATUS } from "../process-image.ts";
import { crowdedIndex } from "./crowding.ts";
import type { Fault, FaultName, FaultStage } from "./faults.ts";

export const FAULT_HISTORY_LENGTH = 100;

/** Oldest first. A fault that keeps coming pushes out its own repeats, and not the others. */
export function addToFaultHistory<Entry extends { readonly code: string }>(
  history: Entry[],
  fault: Entry,
): void {
  if (history.push(fault) > FAULT_HISTORY_LENGTH)
    history.splice(
      crowdedIndex(history, ({ code }) => code),
      1,
    );
}

const GRAVITY: Readonly<Record<FaultStage, number>> = { A: 3, B: 2, C: 1, D: 0 };
/** One cable takes all its axes with it, and one reset must bring them back. */
const OF_THE_LOOP: readonly FaultName[] = ["link-lost", "link-slow", "scan-slow"];
/** One reset may acknowledge twice, since STOP may fall after the edge. */
const LEAST_SHOWN_MS = 2.5;
/** Still positive to a PLC that reads the word as signed. */
const MOST_REPEATS = 0x7fff;

export class FaultLog {
  /** The first of the gravest stage since the last acknowledgement: later ones are mostly its consequences. */
  current: Fault | undefined = undefined;
  /** Faults since power-on, and how many of them came before the last acknowledgement. */
  count = 0;
  acknowledgedCount = 0;
  private readonly image: ProcessImage;
  private readonly leastShownMs: number;
  /** Of stage B. */
  private unshown: Fault[] = [];
  private shownAtMs = 0;

  /** An edge counts `inputFilterMs` after the host made it, and answers only what was shown by then. */
  constructor(image: ProcessImage, inputFilterMs: number) {
    this.image = image;
    this.leastShownMs = Math.max(inputFilterMs, LEAST_SHOWN_MS);
  }

  /** The host has had the chance to see every stage B fault. */
  get allShown(): boolean {
    return this.unshown.length === 0 && this.currentWasShown;
  }

  private get currentWasShown(): boolean {
    return (
      this.current?.stage !== "B" || this.image.status[STATUS.timeMs] - this.shownAtMs >= this.leastShownMs
    );
  }

  add(fault: Fault): void {
    const { current } = this;
    this.image.status[STATUS.faultCount] = ++this.count;
    this.list(fault.code);
    if (GRAVITY[fault.stage] > GRAVITY[current?.stage ?? "D"]) this.show(fault);
    else if (current && OF_THE_LOOP.includes(current.name) && OF_THE_LOOP.includes(fault.name))
      this.show({ ...current, message: `${current.message}; ${fault.message}` });
    else if (fault.stage === "B") this.unshown.push(fault);
  }

  /** Puts it at the head of the last faults. A repeat is counted, and pushes nothing out. */
  list(code: string): void {
    const { lastFaults, lastFaultRepeats } = this.image;
    const number = Number.parseInt(code, 16);
    if (lastFaults[0] !== number) {
      lastFaults.copyWithin(1, 0)[0] = number;
      lastFaultRepeats.copyWithin(1, 0)[0] = 0;
    }
    lastFaultRepeats[0] = Math.min(lastFaultRepeats[0] + 1, MOST_REPEATS);
  }

  /** After an acknowledgement that could not clear everything. `lasting`: a fault whose cause still stands. */
  showNext(lasting: Fault | undefined): void {
    if (!this.currentWasShown) return;
    const next = lasting ?? this.unshown[0];
    this.unshown = this.unshown.filter(({ code }) => code !== next.code);
    this.show(next);
  }

  show(fault: Fault | undefined): void {
    if (fault?.code !== this.current?.code) this.shownAtMs = this.image.status[STATUS.timeMs];
    this.current = fault;
    if (!fault) this.acknowledgedCount = this.count;
    this.image.status[STATUS.faultCode] = fault ? Number.parseInt(fault.code, 16) : 0;
    new TextEncoder().encodeInto(fault?.message ?? "", this.image.faultText.fill(0));
  }
}
