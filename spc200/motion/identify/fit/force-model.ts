// Carries the modelled force of the air along a log, with its derivative by each unknown.
import { flowShare, POLYTROPIC_INDEX, WORKING_SHARE_OF_SUPPLY } from "../../air.ts";
import { type AxisModel, fullForceMmS2 } from "../../model.ts";
import type { Log } from "../log.ts";
import { BIAS_MM_S, DEAD_LENGTH_MM, DELAY_S, LEAK_SHARE, SPRING_FACTOR, UNKNOWNS } from "./fitted-model.ts";
import { FlowCurve } from "./flow-curve.ts";
import { VoltsReader } from "./volts-reader.ts";

const SUBSTEP_S = 0.001;
const HIGHEST_PRESSURE = 0.99;
const TABLE_STEPS = 256;
const FLOW_SHARES = Float64Array.from({ length: TABLE_STEPS + 1 }, (_, step) =>
  flowShare(step / TABLE_STEPS),
);

/**
 * Pressures are shares of the absolute supply's, and forces are over the moving mass. For each chamber, with
 * its area as a share of the mean one, and φ the flow law of ISO 6358:
 *
 *     pressure' = n / column · (filling · φ(pressure) − venting · pressure · φ(atmosphere / pressure)) / area
 *               − n / column · pressure · column'
 *
 * The derivatives take the pressures as given, which is near enough for Gauss-Newton's steps.
 */
export class ForceModel {
  /** From an unknown start. */
  forceMmS2 = 0;
  /** Set it, then `anchor`: what has to be added to that for the force beyond the load's weight. */
  offsetMmS2 = 0;
  readonly slopes = new Float64Array(UNKNOWNS);

  private readonly log: Log;
  private readonly nameplate: AxisModel;
  private readonly values: Float64Array;
  private readonly curve: FlowCurve;
  private readonly reader: VoltsReader;
  /** The lower chamber's, then the upper one's. */
  private readonly pressures = new Float64Array(2);
  private readonly areas: Float64Array;
  private readonly columnsMm = new Float64Array(2);
  private readonly filling = new Float64Array(2);
  private readonly venting = new Float64Array(2);
  /** The absolute supply's force. */
  private supplyMmS2 = 0;

  constructor(log: Log, nameplate: AxisModel, values: Float64Array) {
    this.log = log;
    this.nameplate = nameplate;
    this.values = values;
    this.curve = new FlowCurve(values);
    this.reader = new VoltsReader(log);
    this.areas = Float64Array.of(nameplate.lowerAreaShare, 2 - nameplate.lowerAreaShare);
  }

  startAt(sample: number): void {
    const { nameplate, values } = this;
    this.reader.rewindTo(this.log.sampleS[sample] - values[DELAY_S]);
    this.supplyMmS2 = (values[SPRING_FACTOR] * fullForceMmS2(nameplate)) / (1 - nameplate.atmosphereShare);
    this.slopes.fill(0);
    this.pressures.fill(WORKING_SHARE_OF_SUPPLY);
    this.forceMmS2 = 0;
    this.offsetMmS2 = 0;
    this.anchor();
  }

  /** Moves the pressures to where they give the force that the piston's motion shows. */
  anchor(): void {
    const { pressures, areas } = this;
    const wanted = (this.forceMmS2 + this.offsetMmS2 + this.nameplate.loadMmS2) / this.supplyMmS2;
    const missing = wanted - pressures[0] * areas[0] + pressures[1] * areas[1];
    // A high pressure is held by its inlet, so the error is likelier in the other one.
    const lowerShare = (1.01 - pressures[0]) / (2.02 - pressures[0] - pressures[1]);
    pressures[0] += (missing * lowerShare) / areas[0];
    pressures[1] -= (missing * (1 - lowerShare)) / areas[1];
  }

  /** From the sample before. */
  advanceTo(sample: number): void {
    const { values, slopes, curve, reader, pressures, areas, columnsMm, filling, venting } = this;
    const { sampleS, sampleMm } = this.log;
    const { strokeMm, flowSpeedMmS, atmosphereShare } = this.nameplate;
    const durationS = sampleS[sample] - sampleS[sample - 1];
    const substeps = Math.max(Math.round(durationS / SUBSTEP_S), 1);
    const stepS = durationS / substeps;
    const atMm = Math.min(Math.max((sampleMm[sample] + sampleMm[sample - 1]) / 2, 0), strokeMm);
    const stiffnessMmS2 = POLYTROPIC_INDEX * this.supplyMmS2;
    columnsMm[0] = values[DEAD_LENGTH_MM] / areas[0] + atMm;
    columnsMm[1] = values[DEAD_LENGTH_MM] / areas[1] + strokeMm - atMm;
    for (let side = 0; side < 2; side++) {
      const pressure = Math.min(Math.max(pressures[side], atmosphereShare), HIGHEST_PRESSURE);
      pressures[side] = pressure;
      filling[side] = FLOW_SHARES[Math.round(pressure * TABLE_STEPS)];
      venting[side] = pressure * FLOW_SHARES[Math.round((atmosphereShare / pressure) * TABLE_STEPS)];
    }
    const raisingPerS2 = stiffnessMmS2 * (filling[0] / columnsMm[0] + venting[1] / columnsMm[1]);
    const loweringPerS2 = stiffnessMmS2 * (venting[0] / columnsMm[0] + filling[1] / columnsMm[1]);

    let raisedMm = Math.max(values[BIAS_MM_S], 0) * durationS;
    let loweredMm = Math.max(-values[BIAS_MM_S], 0) * durationS;
    for (let substep = 0; substep < substeps; substep++) {
      reader.atS = sampleS[sample - 1] + (substep + 0.5) * stepS - values[DELAY_S];
      reader.read();
      curve.volts = reader.volts;
      curve.weight = (reader.volts > 0 ? raisingPerS2 : loweringPerS2) * stepS;
      curve.evaluate(slopes);
      if (curve.flowMmS > 0) raisedMm += curve.flowMmS * stepS;
      else loweredMm -= curve.flowMmS * stepS;
    }
    slopes[DELAY_S] = (-curve.weight / stepS) * curve.flowMmS;
    slopes[BIAS_MM_S] += ((raisingPerS2 + loweringPerS2) / 2) * durationS;

    for (let side = 0; side < 2; side++) {
      const sign = 1 - 2 * side;
      const leakingMm = flowSpeedMmS * durationS * (filling[side] - venting[side]);
      const squeezeMm =
        (side === 0 ? raisedMm : loweredMm) * filling[side] -
        (side === 0 ? loweredMm : raisedMm) * venting[side] +
        values[LEAK_SHARE] * leakingMm -
        sign * (sampleMm[sample] - sampleMm[sample - 1]) * areas[side] * pressures[side];
      const springPerS2 = (sign * stiffnessMmS2) / columnsMm[side];
      pressures[side] += (POLYTROPIC_INDEX * squeezeMm) / (columnsMm[side] * areas[side]);
      this.forceMmS2 += springPerS2 * squeezeMm;
      slopes[LEAK_SHARE] += springPerS2 * leakingMm;
      slopes[SPRING_FACTOR] += (springPerS2 * squeezeMm) / values[SPRING_FACTOR];
      slopes[DEAD_LENGTH_MM] -= (springPerS2 * squeezeMm) / (columnsMm[side] * areas[side]);
    }
  }
}
