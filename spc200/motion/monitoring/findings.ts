// What monitoring has found, in words. Position alone often leaves several causes, and then all are named.
import type { FaultFinding } from "../../faults/faults.ts";
import type { Servo } from "../servo.ts";
import type { SensorCheck } from "./sensor-check.ts";
import type { TrackingCheck } from "./tracking-check.ts";

export function mm(value: number): string {
  return `${value.toFixed(2)} mm`;
}

export function jumped(jumpMm: number, toMm: number): FaultFinding {
  return { name: "sensor-jump", detail: `the reading jumped by ${mm(jumpMm)} in one sample, to ${mm(toMm)}` };
}

export const UNSTEADY: FaultFinding = {
  name: "sensor-jump",
  detail: "the readings keep jumping, so the regulator cannot start from them",
};

export function frozen({ positionMm }: Servo, { sameSamples }: SensorCheck): FaultFinding {
  const detail = `the reading stayed at exactly ${mm(positionMm)} for ${sameSamples} samples, without its usual noise`;
  return { name: "sensor-frozen", detail };
}

export function deadAtEnd({ positionMm }: Servo): FaultFinding {
  const detail = `the reading stayed at exactly ${mm(positionMm)}, the end of its range, though the valve pushed: a broken sensor wire. If the piston is on that end stop, air may press it there: order again`;
  return { name: "sensor-frozen", detail };
}

/** Until `unblocked` says how the piston answered a pull. */
export function blocked({ positionMm, commandedMm }: Servo, atEnd: boolean): FaultFinding {
  const where = atEnd
    ? `the reading stayed at ${mm(positionMm)}, the end of its range, as with a broken sensor wire`
    : `the axis stood at ${mm(positionMm)} on its way to ${mm(commandedMm)}`;
  return { name: "obstacle", detail: `${where}, though the valve pushed` };
}

/** No loss of air stops a piston from this speed within one sample. */
const DEAD_STOP_MM_S = 400;

export function unblocked({ detail }: FaultFinding, answered: boolean, sensor: SensorCheck): FaultFinding {
  if (answered) return { name: "obstacle", detail: `${detail}; it moved once the push was let off` };
  const stuck = `${detail}, and did not move the other way either`;
  const constant = sensor.sameSamples >= 20;
  if (constant && (sensor.noisy || sensor.speedMmS > DEAD_STOP_MM_S))
    return {
      name: "sensor-frozen",
      detail: `${stuck}; the reading did not change at all: a frozen sensor, or else a jam`,
    };
  const causes = `no air, a dead valve${constant ? ", a frozen sensor" : ""} or a jam`;
  return { name: "no-air", detail: `${stuck}: ${causes}; position alone cannot tell which` };
}

export function lagging({ positionMm }: Servo, { errorMm, allowedMm }: TrackingCheck): FaultFinding {
  const detail = `the axis was at ${mm(positionMm)}, ${mm(Math.abs(errorMm))} off its reference; ${mm(allowedMm)} are allowed at this speed`;
  return { name: "following-error", detail };
}

export function oscillation({ referenceMm }: Servo, tracking: TrackingCheck): FaultFinding {
  const how = `${tracking.swings} times in ${tracking.swingingS.toFixed(2)} s, by up to ${mm(tracking.widestSwingMm)}`;
  return { name: "oscillation", detail: `the axis swung ${how}, about ${mm(referenceMm)}` };
}

export function overrun({ positionMm }: Servo, speedMmS: number): FaultFinding {
  const detail = `the valve drove the piston at ${Math.abs(speedMmS).toFixed(0)} mm/s, far faster than its reference, to ${mm(positionMm)}; any further, and it could not have stopped before the cylinder's end`;
  return { name: "runaway", detail };
}

export function wrongDirection({ positionMm }: Servo, how: string): FaultFinding {
  const detail = `the axis moved ${how} against the valve, at ${mm(positionMm)}: swapped hoses, or a reversed sensor or valve signal; an outside push or a loss of air can look the same`;
  return { name: "wrong-direction", detail };
}

export function sinking({ positionMm }: Servo): FaultFinding {
  const detail = `the load sank against the valve, at ${mm(positionMm)}: no air, swapped hoses, or a reversed sensor or valve signal; position alone cannot tell which`;
  return { name: "wrong-direction", detail };
}
