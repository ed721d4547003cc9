// What a set of axes allows a path: its speeds, its smoothing, and where it may go.
import type { Axis } from "../../motion/axis/axis.ts";
import { hardestBrakingMmS2 } from "../../motion/control/run-on-limit.ts";
import { AXIS_NAMES } from "../../names.ts";
import { type DeviceSettings, limitsKeyOf } from "../../settings.ts";
import { IsoError, type Segment } from "../action.ts";
import type { IsoSettings } from "../settings.ts";
import { beyondLimits } from "./geometry.ts";
import type { PathLimits } from "./planner.ts";
import { LONGEST_SMOOTHING_TICKS } from "./smoother.ts";
import { TICK_S } from "./traverse.ts";

const SHORTEST_SMOOTHING_TICKS = 20;
/** A point-to-point move may lag for a while. A path may not, so it leaves the regulator more in hand. */
const SHARE_OF_ABILITY = 0.7;

export class BeyondLimitsError extends IsoError {}

export function pathLimits(axes: readonly Axis[], { followMm, blendMm }: IsoSettings): PathLimits {
  const speedsMmS = AXIS_NAMES.map(() => 0);
  const accelsMmS2 = AXIS_NAMES.map(() => 0);
  let ticks = SHORTEST_SMOOTHING_TICKS;
  for (const axis of axes) {
    const { index, settings, servo } = axis;
    const { speedLimitMmS, accelLimitMmS2, decelLimitMmS2, jerkLimitMmS3 } = servo.modelled;
    speedsMmS[index] = Math.min(settings.maxSpeedMmS, SHARE_OF_ABILITY * speedLimitMmS);
    accelsMmS2[index] = Math.min(
      settings.maxAccelMmS2,
      SHARE_OF_ABILITY * Math.min(accelLimitMmS2, decelLimitMmS2),
      endSparingMmS2(axis),
    );
    ticks = Math.max(ticks, Math.ceil(accelsMmS2[index] / (SHARE_OF_ABILITY * jerkLimitMmS3) / TICK_S));
  }
  return {
    speedsMmS,
    accelsMmS2,
    smoothingS: TICK_S * Math.min(ticks, LONGEST_SMOOTHING_TICKS),
    followMm,
    blendMm,
  };
}

/** Behind a watchdog the valve opens only a little toward a near end, and a path cannot wait for an axis that lags. */
function endSparingMmS2({ channel, servo, settings: { limitsMm, zeroMm, strokeMm } }: Axis): number {
  if (channel.linkHoldS === 0) return Number.POSITIVE_INFINITY;
  const roomMm = Math.min(limitsMm[0] + zeroMm, strokeMm - limitsMm[1] - zeroMm);
  return hardestBrakingMmS2(roomMm, channel, servo.modelled);
}

export function checkWithinLimits(segment: Segment, axes: DeviceSettings["axes"]): void {
  for (const [index, name] of AXIS_NAMES.entries()) {
    const axis = axes[name];
    // Up to the rounding of a rotation, an axis that is not there has to stay where it is.
    const mm = beyondLimits(segment, index, axis?.limitsMm ?? [0, 0]);
    if (mm === undefined) continue;
    const problem = axis
      ? `The path takes ${name} to ${mm.toFixed(2)} mm, beyond its limits, ${axis.limitsMm[0]} to ${axis.limitsMm[1]} mm. Correct the path, its offsets or ${limitsKeyOf(axis)}.`
      : `The path needs an axis ${name}, which this project does not have. Check the plane and the offsets.`;
    throw new BeyondLimitsError(problem, segment.line);
  }
}
