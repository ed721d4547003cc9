// Keeps an open-loop run moving while the edges are known only roughly, and gives up on a blocked piston.
import { Failure } from "../outcome.ts";
import type { Trial } from "./trial.ts";

const MOVED_MM = 2;
const STUCK_S = 0.6;
const WANTED_SHARE_OF_FLOW = 0.6;
const PUSH_PER_S = 0.8;
const STUCK_PUSH_MM_S2 = 100;
const VENTED_SHARE_OF_STROKE = 0.3;

export class Headway {
  private readonly trial: Trial;
  private readonly blockedMm: number;
  private readonly doubtfulMmS: number;
  /** Down and up. */
  private readonly pushesMmS = new Float64Array(2);
  private stoodMm: number;
  private stoodS: number;
  private unansweredMm = 0;

  /** `blockedMm` of flow without motion is more than friction explains. An error in the edges can swallow `doubtfulMmS`. */
  constructor(trial: Trial, blockedMm: number, doubtfulMmS: number) {
    this.trial = trial;
    this.blockedMm = blockedMm;
    this.doubtfulMmS = doubtfulMmS;
    this.stoodMm = trial.piston.positionMm;
    this.stoodS = trial.timeS;
  }

  get halting(): boolean {
    return this.trial.timeS - this.stoodS > STUCK_S / 2;
  }

  /** Each scan. Gives the flow to add, this way (±1), for an edge that lies further out than estimated. */
  pushMmS(way: number, flowMmS: number, hurryMmS: number): number {
    const { piston, channel, settings, timeS } = this.trial;
    const { pushesMmS } = this;
    if (Math.abs(piston.positionMm - this.stoodMm) > MOVED_MM) {
      this.stoodMm = piston.positionMm;
      this.stoodS = timeS;
      this.unansweredMm = 0;
    }
    const side = way > 0 ? 1 : 0;
    const lackingMmS = WANTED_SHARE_OF_FLOW * flowMmS - way * piston.speedMmS;
    const urgeMmS2 = lackingMmS * PUSH_PER_S + (timeS - this.stoodS > STUCK_S ? STUCK_PUSH_MM_S2 : 0);
    pushesMmS[side] = Math.max(pushesMmS[side] + urgeMmS2 * channel.stepS, 0);

    this.unansweredMm += Math.max(flowMmS + hurryMmS + pushesMmS[side] - this.doubtfulMmS, 0) * channel.stepS;
    // Leaving an end, the short chamber may be full already, and the long one has to vent first.
    const toMiddleMm = settings.strokeMm / 2 - settings.zeroMm - piston.positionMm;
    const ventedMm =
      way * toMiddleMm > settings.strokeMm / 4 ? VENTED_SHARE_OF_STROKE * settings.strokeMm : 0;
    if (this.unansweredMm > this.blockedMm + ventedMm) this.giveUp();
    return pushesMmS[side];
  }

  /** In a scan in which the piston is meant to stand. */
  excuse(): void {
    this.stoodS = this.trial.timeS;
  }

  relax(): void {
    this.pushesMmS.fill(0);
  }

  giveUp(): never {
    throw new Failure(
      "no-motion",
      `the axis stopped following the valve at ${this.trial.piston.positionMm.toFixed(1)} mm; it is blocked, overloaded or short of air`,
    );
  }
}
