// Runs the axis's model forward, fed with the commands that have had time to reach the valve.

/** Covers the longest delay that identification accepts, at the shortest scan. */
const REMEMBERED_COMMANDS = 256;
const LONGEST_SUBSTEP_S = 0.002;
const SPOOL_LAG_S = 0.0014;

/** What the valve was told and when, as the speed that the flow would keep up. */
export class CommandHistory {
  nowS = 0;
  /** Set before `record`. */
  flowMmS = 0;
  readonly startsS = new Float64Array(REMEMBERED_COMMANDS).fill(Number.NEGATIVE_INFINITY);
  readonly flowsMmS = new Float64Array(REMEMBERED_COMMANDS);
  newest = 0;

  record(): void {
    if (this.flowMmS === this.flowsMmS[this.newest]) return;
    this.newest = (this.newest + 1) % REMEMBERED_COMMANDS;
    this.startsS[this.newest] = this.nowS;
    this.flowsMmS[this.newest] = this.flowMmS;
  }
}

/** Positions count from the sensor's zero. */
export class Prediction {
  positionMm = 0;
  speedMmS = 0;
  accelMmS2 = 0;
  /** The flow that has arrived. */
  flowMmS = 0;
  /** What the model leaves unexplained, as more flow. */
  biasMmS = 0;

  // Set before each `advance`.
  springPerS2 = 1;
  /** The commands given from this instant on are the ones that act now. */
  commandS = 0;
  durationS = 0;

  private readonly history: CommandHistory;

  constructor(history: CommandHistory) {
    this.history = history;
  }

  copy(other: Prediction): void {
    this.positionMm = other.positionMm;
    this.speedMmS = other.speedMmS;
    this.accelMmS2 = other.accelMmS2;
    this.flowMmS = other.flowMmS;
    this.biasMmS = other.biasMmS;
    this.springPerS2 = other.springPerS2;
    this.commandS = other.commandS;
  }

  advance(): void {
    const { startsS, flowsMmS, newest } = this.history;
    const substeps = Math.ceil(this.durationS / LONGEST_SUBSTEP_S);
    const stepS = this.durationS / substeps;
    const arriving = Math.min(stepS / (SPOOL_LAG_S + stepS / 2), 1);
    // A spring too stiff for the substep would make the prediction itself ring up.
    const springPerS2 = Math.min(this.springPerS2, 0.25 / (stepS * stepS));
    for (let substep = 0; substep < substeps; substep++) {
      let untilS = this.commandS + stepS;
      let sweptMm = 0;
      for (let age = 0; age < REMEMBERED_COMMANDS && untilS > this.commandS; age++) {
        const entry = (newest + REMEMBERED_COMMANDS - age) % REMEMBERED_COMMANDS;
        if (startsS[entry] >= untilS) continue;
        sweptMm += flowsMmS[entry] * (untilS - Math.max(startsS[entry], this.commandS));
        untilS = startsS[entry];
      }
      const changeMmS = arriving * (sweptMm / stepS - this.flowMmS);
      const meanSpeedMmS = this.speedMmS + (this.accelMmS2 * stepS) / 2;
      const jerkMmS3 = springPerS2 * (this.flowMmS + changeMmS / 2 + this.biasMmS - meanSpeedMmS);
      this.positionMm += (meanSpeedMmS + (jerkMmS3 * stepS * stepS) / 6) * stepS;
      this.speedMmS += (this.accelMmS2 + (jerkMmS3 * stepS) / 2) * stepS;
      this.accelMmS2 += jerkMmS3 * stepS;
      this.flowMmS += changeMmS;
      this.commandS += stepS;
    }
  }
}
