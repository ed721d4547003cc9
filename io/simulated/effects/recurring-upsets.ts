// A dip of the supply and a step of an outside force, again and again, so that some fall into a move.

/** A dip's course. */
export const [DIP_FALL_S, DIP_HOLD_S, DIP_RISE_S] = [0.05, 0.3, 0.2];

export interface UpsetSizes {
  readonly everyS: number;
  readonly dipBar: number;
  readonly forceN: number;
}

export class RecurringUpsets {
  /** Set it, then `apply`. */
  timeS = 0;

  private readonly sizes: UpsetSizes;
  private readonly parameters: { supplyBar: number; outsideForceN: number };
  private readonly supplyBar: number;

  /** It writes these two of a plant's parameters. */
  constructor(sizes: UpsetSizes, parameters: { supplyBar: number; outsideForceN: number }) {
    this.sizes = sizes;
    this.parameters = parameters;
    this.supplyBar = parameters.supplyBar;
  }

  apply(): void {
    const { everyS, dipBar, forceN } = this.sizes;
    const count = Math.floor(this.timeS / everyS);
    if (count === 0) return;
    const sinceS = this.timeS - count * everyS;
    const leftS = DIP_FALL_S + DIP_HOLD_S + DIP_RISE_S - sinceS;
    const depth = Math.max(Math.min(sinceS / DIP_FALL_S, 1, leftS / DIP_RISE_S), 0);
    this.parameters.supplyBar = Math.max(this.supplyBar - depth * dipBar, 0);
    this.parameters.outsideForceN = count % 2 === 1 ? forceN : 0;
  }
}
