// A point that runs along planned segments, on a trapezoid in each, up to the next exact stop.
import { CREEP_MM_S } from "../../motion/axis/travel.ts";
import { AXIS_COUNT } from "./geometry.ts";
import { FIELD, type SegmentTable } from "./segment-table.ts";

export const TICK_S = 0.001;

export class Traverse {
  readonly point = new Float64Array(AXIS_COUNT);
  index = 0;
  /** Of the present segment, from 0 to 1. */
  share = 0;
  stopped = true;
  /** Bit n: axis n has yet to show that it follows. Set before `begin`. */
  creepMask = 0;

  private readonly table: SegmentTable;
  private creeps = false;
  private startMm = 0;
  private timeS = 0;
  private entryMmS = 0;
  private topMmS = 0;
  private exitMmS = 0;
  private risingS = 0;
  private durationS = 0;

  constructor(table: SegmentTable) {
    this.table = table;
  }

  /** From rest. */
  begin(index: number, share: number): void {
    const { table } = this;
    this.index = index;
    this.share = share;
    this.stopped = false;
    this.timeS = 0;
    this.exitMmS = 0;
    table.select(index);
    this.startMm = share * table.page[table.at + FIELD.lengthMm];
    this.enter();
    table.share = share;
    table.locate(this.point);
  }

  tick(): void {
    if (this.stopped) return;
    const { table } = this;
    table.select(this.index);
    this.timeS += TICK_S;
    while (this.timeS >= this.durationS && !this.stopped) {
      this.stopped = table.page[table.at + FIELD.stops] === 1;
      if (this.stopped) break;
      this.timeS -= this.durationS;
      this.startMm = 0;
      table.select(++this.index);
      this.enter();
    }
    const { timeS, topMmS, risingS } = this;
    const lengthMm = table.page[table.at + FIELD.lengthMm];
    const accelMmS2 = table.page[table.at + FIELD.accelMmS2];
    const leftS = this.durationS - timeS;
    let doneMm = this.startMm + topMmS * timeS - ((topMmS - this.entryMmS) * risingS) / 2;
    if (timeS < risingS) doneMm = this.startMm + (this.entryMmS + (accelMmS2 * timeS) / 2) * timeS;
    else if (this.exitMmS + accelMmS2 * leftS < topMmS)
      doneMm = lengthMm - (this.exitMmS + (accelMmS2 * leftS) / 2) * leftS;
    this.share = this.stopped ? 1 : doneMm / lengthMm;
    table.share = this.share;
    table.locate(this.point);
  }

  /** These axes follow now, so the point may speed up. */
  endCreep(freeMask: number): void {
    this.creepMask &= ~freeMask;
    if (this.stopped || !this.creeps) return;
    this.table.select(this.index);
    const { page, at } = this.table;
    const accelMmS2 = page[at + FIELD.accelMmS2];
    // The rest of the segment is entered at the present speed.
    this.exitMmS = Math.min(
      this.entryMmS + accelMmS2 * this.timeS,
      this.topMmS,
      this.exitMmS + accelMmS2 * (this.durationS - this.timeS),
    );
    this.startMm = this.share * page[at + FIELD.lengthMm];
    this.timeS = 0;
    this.enter();
  }

  /** Lays the trapezoid over the selected segment. */
  private enter(): void {
    const { page, at } = this.table;
    let mostMmS = page[at + FIELD.speedMmS];
    for (let axis = 0; axis < AXIS_COUNT; axis++) {
      if (!(this.creepMask & (1 << axis))) continue;
      const travelMm = Math.abs(page[at + FIELD.to + axis] - page[at + FIELD.from + axis]);
      const inPlane = page[at + FIELD.plane] === axis || page[at + FIELD.plane + 1] === axis;
      const part = inPlane && page[at + FIELD.sweepRad] !== 0 ? 1 : travelMm / page[at + FIELD.lengthMm];
      mostMmS = Math.min(mostMmS, CREEP_MM_S / part);
    }
    // A point that comes in at speed has no room to slow down.
    this.creeps = mostMmS < page[at + FIELD.speedMmS] && this.exitMmS <= mostMmS;
    if (!this.creeps) mostMmS = page[at + FIELD.speedMmS];
    const lengthMm = page[at + FIELD.lengthMm] - this.startMm;
    const accelMmS2 = page[at + FIELD.accelMmS2];
    const entryMmS = this.exitMmS;
    const roomMm2S2 = 2 * accelMmS2 * lengthMm;
    const exitMmS = Math.min(page[at + FIELD.exitMmS], mostMmS, Math.sqrt(entryMmS ** 2 + roomMm2S2));
    const peakMmS = Math.sqrt((roomMm2S2 + entryMmS ** 2 + exitMmS ** 2) / 2);
    const topMmS = Math.max(Math.min(mostMmS, peakMmS), entryMmS, exitMmS);
    const rampsMm = (2 * topMmS ** 2 - entryMmS ** 2 - exitMmS ** 2) / (2 * accelMmS2);
    const steadyS = lengthMm > rampsMm ? (lengthMm - rampsMm) / topMmS : 0;
    this.entryMmS = entryMmS;
    this.topMmS = topMmS;
    this.exitMmS = exitMmS;
    this.risingS = (topMmS - entryMmS) / accelMmS2;
    this.durationS = this.risingS + steadyS + (topMmS - exitMmS) / accelMmS2;
  }
}
