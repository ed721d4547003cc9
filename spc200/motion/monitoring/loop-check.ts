// Judges the loop's timing: whether samples come as often as the regulator was tuned for.
import type { FaultFinding } from "../../faults/faults.ts";
import { type AxisChannel, BLIND_LIMIT_MS } from "../channel.ts";

const BLIND_LIMIT_S = BLIND_LIMIT_MS / 1000;
/** A cycle is late beyond this many usual ones, and this much. */
const LATE_CYCLES = 2;
const LATE_MARGIN_S = 0.0105;
/** Late cycles add their length to a debt, and timely ones pay this share of theirs back. */
const REPAID_SHARE = 0.5;
const MOST_DEBT_S = 0.09;
/** No tuning makes up for more. */
export const LONGEST_CYCLE_S = 0.021;
const LONGEST_DELAY_S = 0.017;

export class LoopCheck {
  /** Set before each update: the delay that identification measured, or 0. */
  identifiedDelayS = 0;

  /** The latest sample came late, or the next one is overdue. No opening may be based on it. */
  late = false;
  /** The scan has stood still for so long that the valve may have been closed. */
  stalled = false;

  private readonly channel: AxisChannel;
  private readonly scanS: number;
  private cycleS: number;
  private ageS = 0;
  /** The part of the age for which the scan itself did not run. */
  private scanLateS = 0;
  private debtS = 0;
  private lateCycleS = 0;
  private scanIsToBlame = false;
  /** An outgrown identification is a fault only once, or the run that renews it could never be started. */
  private outgrownDelayS = 0;

  constructor(scanMs: number, channel: AxisChannel) {
    this.channel = channel;
    this.scanS = scanMs / 1000;
    this.cycleS = this.scanS;
  }

  /** Nothing is left of the lateness that made it a fault. */
  get recovered(): boolean {
    return this.debtS < MOST_DEBT_S / 2 && !this.alwaysSlow;
  }

  private get alwaysSlow(): boolean {
    return this.channel.linkCycleS > LONGEST_CYCLE_S || this.channel.linkDelayS > LONGEST_DELAY_S;
  }

  update(): void {
    const { stepS, sampleIsNew } = this.channel;
    this.cycleS = Math.max(this.scanS, this.channel.linkCycleS);
    this.stalled = stepS > BLIND_LIMIT_S;
    this.ageS += stepS;
    this.scanLateS += Math.max(stepS - this.scanS, 0);
    const overdue = this.ageS > LATE_CYCLES * this.cycleS + LATE_MARGIN_S;
    if (overdue) {
      this.late = true;
      this.lateCycleS = this.ageS;
      this.scanIsToBlame = this.scanLateS > this.ageS / 2;
    }
    if (!sampleIsNew) return;
    this.late = overdue;
    // However long, one gap alone leaves a standing axis as it was.
    const changeS = overdue ? Math.min(this.ageS, BLIND_LIMIT_S) : -REPAID_SHARE * this.ageS;
    this.debtS = Math.min(Math.max(this.debtS + changeS, 0), MOST_DEBT_S);
    this.ageS = 0;
    this.scanLateS = 0;
  }

  /** `underWay`: the axis has been on the move since before this scan. */
  finding(underWay: boolean): FaultFinding | undefined {
    const blind = underWay && this.ageS - this.scanLateS > BLIND_LIMIT_S + this.cycleS;
    if (blind || this.debtS >= MOST_DEBT_S || this.alwaysSlow) return this.slowness(blind);
    if (!underWay || !this.stalled) return this.outgrown();
    return { name: "scan-stalled", detail: `the scan stood still for ${ms(this.channel.stepS)} in a move` };
  }

  slowness(blind = false): FaultFinding {
    const { linkCycleS, linkDelayS } = this.channel;
    const usual = `the regulator is tuned for ${ms(this.cycleS)}`;
    if (blind) return { name: "link-slow", detail: `the link gave no sample for ${ms(this.ageS)}; ${usual}` };
    if (this.alwaysSlow) {
      const detail = `the link's cycle is ${ms(linkCycleS)} and its delay ${ms(linkDelayS)}; no axis can be regulated beyond ${ms(LONGEST_CYCLE_S)} and ${ms(LONGEST_DELAY_S)}`;
      return { name: "link-slow", detail };
    }
    const culprit = this.scanIsToBlame ? "scan" : "link";
    const detail = `the ${culprit} kept taking too long, last ${ms(this.lateCycleS)} for a cycle; ${usual}`;
    return { name: `${culprit}-slow`, detail };
  }

  private outgrown(): FaultFinding | undefined {
    const { identifiedDelayS, channel } = this;
    if (identifiedDelayS === 0 || identifiedDelayS === this.outgrownDelayS) return undefined;
    if (channel.linkDelayS <= LATE_CYCLES * identifiedDelayS) return undefined;
    this.outgrownDelayS = identifiedDelayS;
    const detail = `the link's delay is ${ms(channel.linkDelayS)}, and the axis was identified with ${ms(identifiedDelayS)} in all; if the link stays so, identify it again`;
    return { name: "link-slow", detail };
  }
}

function ms(seconds: number): string {
  return `${(1000 * seconds).toFixed(1)} ms`;
}
