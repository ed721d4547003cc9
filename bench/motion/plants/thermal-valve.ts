// A 5/3 valve with the flaws of a real one: rounded and unequal edges, a progressive curve and a sticky spool.
import type { CylinderParameters } from "../../../io/simulated/cylinder-parameters.ts";
import { DelayLine } from "../../../io/simulated/effects/delay-line.ts";
import { TUBE_DELAY_S_PER_M } from "../../../io/simulated/effects/tubes.ts";
import { MPYE_PERCENT } from "../../../io/simulated/mpye.ts";
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { Draws } from "./draws.ts";
import { EdgeCurve } from "./thermal-edge.ts";

/** Half the hysteresis, if none is stated: in all, 0.4 % of the travel to one side. */
const PLAY_VOLTS = 0.01;

export class ThermalValve {
  /** Shares of the rated conductance: lower inlet, lower exhaust, upper inlet, upper exhaust. */
  readonly openings = new Float64Array(4);
  coilVolts = SAFE_VALVE_VOLTS;

  private readonly parameters: CylinderParameters;
  private readonly overlapsVolts: number[];
  private readonly widths: number[];
  private readonly roundingVolts: number;
  /** The slope just past an edge, as a share of a straight curve's. */
  private readonly firstSlope: number;
  readonly hoseLagS: number;
  /** For each path, if the valve has a catalogue's curve. */
  private readonly edges: EdgeCurve[] | undefined;
  private readonly tube: DelayLine | undefined;
  private pulledVolts = SAFE_VALVE_VOLTS;
  private spoolVolts = SAFE_VALVE_VOLTS;
  private spoolVoltsS = 0;

  constructor(parameters: CylinderParameters, draws: Draws) {
    this.parameters = parameters;
    const exhaustLater = draws.between(-0.15, 0.15);
    const exhaustWidth = draws.between(0.8, 1.15);
    this.overlapsVolts = [-1, 1, -1, 1].map(
      (sign) => parameters.overlapVolts * (1 + sign * exhaustLater + draws.between(-0.05, 0.05)),
    );
    this.widths = [1, exhaustWidth, 1, exhaustWidth].map((width) => width * draws.between(0.95, 1.05));
    this.roundingVolts = draws.between(0.05, 0.12);
    this.firstSlope = draws.between(0.55, 0.8);
    this.hoseLagS = draws.between(0.0005, 0.0015);
    const { valveCurve, tubeLengthM } = parameters;
    if (valveCurve !== "straight") {
      const { below, above } = MPYE_PERCENT[valveCurve];
      this.edges = [above, below, below, above].map((percents) => new EdgeCurve(percents));
    }
    if (tubeLengthM > 0) this.tube = new DelayLine(TUBE_DELAY_S_PER_M * tubeLengthM, SAFE_VALVE_VOLTS);
  }

  step(stepS: number): void {
    const { spoolHz, spoolDamping, offsetVolts, hysteresisVolts } = this.parameters;
    const { coilVolts, openings, tube } = this;
    const playVolts = hysteresisVolts / 2 || PLAY_VOLTS;
    this.pulledVolts = Math.min(Math.max(this.pulledVolts, coilVolts - playVolts), coilVolts + playVolts);
    const rate = 2 * Math.PI * spoolHz;
    this.spoolVoltsS =
      (this.spoolVoltsS + rate * rate * (this.pulledVolts - this.spoolVolts) * stepS) /
      (1 + 2 * spoolDamping * rate * stepS);
    this.spoolVolts += this.spoolVoltsS * stepS;

    if (tube) {
      tube.input = this.spoolVolts;
      tube.stepS = stepS;
      tube.step();
    }
    const travelVolts = (tube ? tube.output : this.spoolVolts) - SAFE_VALVE_VOLTS - offsetVolts;
    const caughtUp = stepS / (this.hoseLagS + stepS);
    for (let path = 0; path < 4; path++)
      openings[path] += (this.steadyOpening(path, travelVolts) - openings[path]) * caughtUp;
  }

  /** With the spool at rest, this far above its centre. */
  steadyOpening(path: number, travelVolts: number): number {
    const { roundingVolts, firstSlope, edges, parameters } = this;
    const overlapVolts = this.overlapsVolts[path];
    const pastVolts = (path === 0 || path === 3 ? travelVolts : -travelVolts) - overlapVolts;
    // A catalogue's curve holds the mean overlap. What remains is how far this edge is ground off the others.
    if (edges)
      return (
        this.widths[path] * edges[path].shareAt(pastVolts + parameters.overlapVolts) + parameters.leakShare
      );
    // A hyperbola: the radial gap passes air before the edge has cleared.
    const gapVolts = (pastVolts + Math.sqrt(pastVolts * pastVolts + roundingVolts * roundingVolts)) / 2;
    const lift = Math.min(gapVolts / (SAFE_VALVE_VOLTS - overlapVolts), 1);
    return this.widths[path] * lift * (firstSlope + (1 - firstSlope) * lift) + parameters.leakShare / 2;
  }
}
