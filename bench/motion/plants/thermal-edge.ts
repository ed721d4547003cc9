// One metering edge of the second model's valve: Gregory and Delbourgo's monotone spline through a catalogue's points.
import { MPYE_VOLTS } from "../../../io/simulated/mpye.ts";

const LAST = MPYE_VOLTS.length - 1;

export class EdgeCurve {
  private readonly shares: number[];
  private readonly slopes: number[];

  constructor(percents: readonly number[]) {
    const shares = percents.map((percent) => percent / 100);
    const chord = (span: number): number =>
      (shares[span + 1] - shares[span]) / (MPYE_VOLTS[span + 1] - MPYE_VOLTS[span]);
    this.shares = shares;
    // An edge opens without a kink.
    this.slopes = shares.map((_, knot) =>
      knot === 0 ? 0 : Math.sqrt(chord(knot - 1) * chord(Math.min(knot, LAST - 1))),
    );
  }

  /** Of the nominal flow, this far from the centre. */
  shareAt(volts: number): number {
    const { shares, slopes } = this;
    if (volts <= 0) return 0;
    if (volts >= MPYE_VOLTS[LAST]) return shares[LAST];
    let span = 0;
    while (MPYE_VOLTS[span + 1] < volts) span++;
    const widthVolts = MPYE_VOLTS[span + 1] - MPYE_VOLTS[span];
    const rise = shares[span + 1] - shares[span];
    const chord = rise / widthVolts;
    const along = (volts - MPYE_VOLTS[span]) / widthVolts;
    const arch = along * (1 - along);
    const denominator = chord + (slopes[span] + slopes[span + 1] - 2 * chord) * arch;
    return shares[span] + (rise * (chord * along * along + slopes[span] * arch)) / denominator;
  }
}
