// The control lines as a run of scans shows them: their levels, their edges, and how long ago those were.
import { ENABLE, READY, STOP } from "../../../spc200/signals.ts";
import { EPSILON_MS } from "../../../spc200/timing.ts";

const HOST_REACTION_MS = 100;

/** What is known of the host beyond its lines. */
export interface PollingHost {
  /** From one write of its inputs to the next. 0: it does not write by the clock. */
  readonly periodMs: number;
  /** It uses the sequence word, and so knows what has arrived. */
  readonly confirms: boolean;
  readonly faultStands: boolean;
}

/** The time since an edge. */
export interface EdgeAge {
  /** From scan to scan. */
  readonly ms: number;
  /** The edge came at some time after the scan before the one that shows it. */
  readonly belowMs: number;
}

/** One word, of inputs or of outputs. A mask of several bits stands for any of them. */
export class WatchedWord {
  levels = 0;
  before = 0;
  private nowMs = 0;
  private previousMs = 0;
  /** Each bit's last edge before this scan. */
  private readonly seenMs = new Float64Array(16);
  private readonly earliestMs = new Float64Array(16);

  /** Levels of unknown age. */
  restart(levels: number, timeMs: number): void {
    this.levels = this.before = levels;
    this.nowMs = this.previousMs = timeMs;
    this.seenMs.fill(Number.NEGATIVE_INFINITY);
    this.earliestMs.fill(Number.NEGATIVE_INFINITY);
  }

  step(levels: number, timeMs: number): void {
    const changed = this.levels ^ this.before;
    for (let bit = 0; changed >> bit !== 0; bit++) {
      if (!(changed & (1 << bit))) continue;
      this.seenMs[bit] = this.nowMs;
      this.earliestMs[bit] = this.previousMs;
    }
    this.before = this.levels;
    this.levels = levels;
    this.previousMs = this.nowMs;
    this.nowMs = timeMs;
  }

  high(mask: number): boolean {
    return (this.levels & mask) !== 0;
  }

  rose(mask: number): boolean {
    return (this.levels & ~this.before & mask) !== 0;
  }

  fell(mask: number): boolean {
    return (~this.levels & this.before & mask) !== 0;
  }

  changed(mask: number): boolean {
    return ((this.levels ^ this.before) & mask) !== 0;
  }

  /** Since the last edge, one in this scan included. */
  age(mask: number): EdgeAge {
    return this.changed(mask) ? { ms: 0, belowMs: this.nowMs - this.previousMs } : this.lasted(mask);
  }

  /** Since the last edge before this scan: at an edge, the length of the level that it ends. */
  lasted(mask: number): EdgeAge {
    const latest = (times: Float64Array): number =>
      times.reduce((max, ms, bit) => (mask & (1 << bit) ? Math.max(max, ms) : max), Number.NEGATIVE_INFINITY);
    return { ms: this.nowMs - latest(this.seenMs), belowMs: this.nowMs - latest(this.earliestMs) };
  }
}

export class WatchedLines {
  /** Before the filter. */
  readonly inputs = new WatchedWord();
  readonly outputs = new WatchedWord();
  nowMs = Number.NEGATIVE_INFINITY;
  host: PollingHost = { periodMs: 0, confirms: false, faultStands: false };

  /** A host may give up any handshake now, and a lost one's inputs fall by themselves. */
  get cut(): boolean {
    return !(this.inputs.high(STOP) && this.inputs.high(ENABLE) && this.outputs.high(READY));
  }

  /** So lately that the host may not have seen it. */
  get readyJustFell(): boolean {
    // One poll reads it, and the next writes the answer.
    const reactionMs = HOST_REACTION_MS + 2 * this.host.periodMs;
    return !this.outputs.high(READY) && this.outputs.age(READY).ms < reactionMs;
  }
}

/** Only if the scans' resolution leaves no doubt. */
export function isShorter(span: EdgeAge, limitMs: number): boolean {
  return span.belowMs <= limitMs + EPSILON_MS;
}

export function inWords({ ms }: EdgeAge): string {
  return ms === 0 ? "less than a scan" : `${Number(ms.toFixed(1))} ms`;
}
