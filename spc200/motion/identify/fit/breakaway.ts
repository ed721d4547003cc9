// Works out how far breakaway friction lies above sliding friction, from the leap of a piston that comes free.
import type { Log, Stretch } from "../log.ts";
import { clamp, type Scans } from "../scans.ts";
import { type FittedModel, FRICTION_MM_S2, VISCOUS_PER_S } from "./fitted-model.ts";
import { FlowCurve } from "./flow-curve.ts";
import { VoltsReader } from "./volts-reader.ts";
import type { WorkBudget } from "./work-budget.ts";

const USUAL_EXCESS_SHARE = 0.3;
const LARGEST_EXCESS_SHARE = 6;
/** The speed is taken over this angle of the swing, which is long enough to tame the noise. */
const SPAN_RAD = 0.6;

export function usualExcessMmS2({ values }: FittedModel): number {
  return USUAL_EXCESS_SHARE * values[FRICTION_MM_S2];
}

/** Over the moving mass, as the mean of the log's leaps. */
export function* breakawayExcessMmS2(log: Log, estimate: FittedModel, budget: WorkBudget): Scans<number> {
  const leaps = log.stretchesOf(["breakaway"]);
  if (leaps.length === 0) return usualExcessMmS2(estimate);
  let meanMmS2 = 0;
  for (const leap of leaps) meanMmS2 += (yield* excessMmS2(log, estimate, leap, budget)) / leaps.length;
  return Math.min(meanMmS2, LARGEST_EXCESS_SHARE * estimate.values[FRICTION_MM_S2]);
}

function* excessMmS2(log: Log, estimate: FittedModel, leap: Stretch, budget: WorkBudget): Scans<number> {
  const { sampleS, sampleMm } = log;
  const { values } = estimate;
  const reader = new VoltsReader(log);
  reader.atS = sampleS[Math.max(leap.end - 3, leap.first)];
  reader.rewindTo(reader.atS);
  reader.read();
  const drivingMmS = new FlowCurve(values).flowAtMmS(reader.volts);
  const swingRadS = estimate.swingRadS(sampleMm[leap.first]);
  const span = Math.max(Math.round(SPAN_RAD / swingRadS / log.sampleStepS(leap)), 1);
  let peakMmS = 0;
  for (let i = leap.first; i + span + 1 < leap.end; i++) {
    const goneMm = sampleMm[i + span] + sampleMm[i + span + 1] - sampleMm[i] - sampleMm[i + 1];
    const tookS = sampleS[i + span] + sampleS[i + span + 1] - sampleS[i] - sampleS[i + 1];
    peakMmS = Math.max(peakMmS, (Math.sign(drivingMmS) * goneMm) / tookS);
    if (budget.spend(1)) yield;
  }

  // A damped swing about the flow's speed, which starts from rest with the excess as its acceleration.
  const flowMmS = Math.abs(drivingMmS);
  const damping = clamp(values[VISCOUS_PER_S] / (2 * swingRadS), 0, 5);
  const angle = damping < 1 ? Math.acos(damping) : Math.acosh(damping);
  const decay = Math.exp(damping === 1 ? 1 : (damping * angle) / Math.sqrt(Math.abs(1 - damping * damping)));
  const swingMmS = Math.max(peakMmS - flowMmS, 0) * decay;
  return swingRadS * (Math.sqrt(Math.max(swingMmS ** 2 - flowMmS ** 2, 0)) + Math.min(damping, 1) * flowMmS);
}
