// Turns a wanted flow into the valve's voltage, across a dead zone whose centre may drift.
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "./channel.ts";
import type { Observer } from "./estimation/observer.ts";
import type { AxisModel } from "./model.ts";

/** Real valves open progressively. Expecting that errs toward less gain, which is the stable side. */
const PROGRESSION = 0.15;
const GAIN_MARGIN = 1.17;
/** The step across the dead zone is spread over this much opening, so that noise does not rattle the spool. */
const CROSSING_OPENING = 0.0079;

/** The centre shows at a steady, low speed: slower, friction hides it, and wider open, the gain does. */
const LEARNING_ABOVE_MM_S = 40;
const LEARNING_BELOW_OPENING = 0.15;
const LEARNING_S = 4;
const WIDEST_DRIFT_VOLTS = 0.25;

export class Valve {
  // Set before `open`. Flows are the speeds that they would keep up.
  wantedMmS = 0;
  openingLimit = 1;
  pushVolts = 0;

  volts = SAFE_VALVE_VOLTS;
  flowMmS = 0;
  /** The flow at the opening limit, on the wanted side. */
  mostMmS = 0;
  /** Of the centre, as learned since the start or the identification. */
  driftVolts = 0;

  private readonly model: AxisModel;
  private readonly observer: Observer;
  /** As each direction sees it. An error in the gain misleads them oppositely. */
  private readonly driftsVolts = new Float64Array(2);

  constructor(model: AxisModel, observer: Observer) {
    this.model = model;
    this.observer = observer;
  }

  close(): void {
    this.volts = SAFE_VALVE_VOLTS;
    this.flowMmS = 0;
    this.pushVolts = 0;
    this.observer.chambers.opening = 0;
  }

  open(): void {
    const { lowerEdgeVolts, upperEdgeVolts } = this.model;
    const { chambers } = this.observer;
    const fullMmS = GAIN_MARGIN * (this.wantedMmS > 0 ? chambers.flowSpeedUpMmS : chambers.flowSpeedDownMmS);
    this.mostMmS = fullMmS * this.openingLimit * (1 + PROGRESSION * this.openingLimit);
    this.flowMmS = Math.min(Math.max(this.wantedMmS, -this.mostMmS), this.mostMmS);
    const share = this.flowMmS / fullMmS;
    const opening = (2 * share) / (1 + Math.sqrt(1 + 4 * PROGRESSION * Math.abs(share)));
    const overlapVolts = (upperEdgeVolts - lowerEdgeVolts) / 2;
    const volts =
      lowerEdgeVolts +
      overlapVolts * (1 + Math.min(Math.max(opening / CROSSING_OPENING, -1), 1)) +
      (SAFE_VALVE_VOLTS - overlapVolts) * opening +
      this.driftVolts +
      this.pushVolts;
    this.volts = Math.min(Math.max(volts, 0), FULL_SCALE_VOLTS);
    chambers.opening = opening;
  }

  /** The observer's bias is the flow that the model does not explain. */
  learn(): void {
    const { calmSpeedMmS, sampleStepS, state } = this.observer;
    const { driftsVolts, model } = this;
    const speedMmS = Math.abs(calmSpeedMmS);
    if (speedMmS < LEARNING_ABOVE_MM_S || speedMmS > LEARNING_BELOW_OPENING * model.flowSpeedMmS) return;
    if (Math.abs(state.accelMmS2) > 0.1 * model.accelLimitMmS2) return;
    const side = calmSpeedMmS > 0 ? 1 : 0;
    const seenVolts = this.driftVolts - (state.biasMmS * SAFE_VALVE_VOLTS) / model.flowSpeedMmS;
    const boundedVolts = Math.min(Math.max(seenVolts, -2 * WIDEST_DRIFT_VOLTS), 2 * WIDEST_DRIFT_VOLTS);
    driftsVolts[side] += ((boundedVolts - driftsVolts[side]) * sampleStepS) / LEARNING_S;
    this.driftVolts = Math.min(
      Math.max((driftsVolts[0] + driftsVolts[1]) / 2, -WIDEST_DRIFT_VOLTS),
      WIDEST_DRIFT_VOLTS,
    );
  }

  forget(): void {
    this.driftsVolts.fill(0);
    this.driftVolts = 0;
  }
}
