// Checks that an axis cannot be sent to where its fitting offset leaves the sensor blind.
import { limitsKeyOf } from "../spc200/settings.ts";
import type { PlacedDrive } from "./project-file.ts";
import { shifted, tidy } from "./span.ts";

/** Beyond the sensor's range the reading stands still, so an overshoot there would never be corrected. */
const OVERSHOOT_MM = 5;

/** `readableMm`: how far from the sensor's zero the input can follow. False after an error. */
export function checkSensorReach({ axis }: Pick<PlacedDrive, "axis">, readableMm = Infinity): boolean {
  const { strokeMm, zeroMm, fittingOffsetMm } = axis;
  if (!fittingOffsetMm || strokeMm === undefined || zeroMm === undefined) return true;
  const key = limitsKeyOf(axis);
  if (axis.place.at(key).isWritten && !axis.limitsMm) return true;

  // All from the axis zero.
  const [firstMm, lastMm] = shifted([0, readableMm], -fittingOffsetMm);
  const [lowerLimitMm = -Infinity, upperLimitMm = Infinity] = axis.limitsMm ?? [];
  const lowerMm = Math.max(tidy(lowerLimitMm + zeroMm), 0);
  const upperMm = Math.min(tidy(upperLimitMm + zeroMm), strokeMm);
  const fromMm = firstMm > 0 ? Math.max(lowerMm, tidy(firstMm + OVERSHOOT_MM)) : lowerMm;
  const toMm = lastMm < strokeMm ? Math.min(upperMm, Math.floor(lastMm) - OVERSHOOT_MM) : upperMm;
  if (fromMm === lowerMm && toMm === upperMm) return true;

  const seen = [firstMm, lastMm].map((mm) => Number(Math.min(Math.max(mm, 0), strokeMm).toFixed(2)));
  const covered =
    seen[0] < seen[1] ? `only ${seen.join(" to ")} mm from the axis zero` : "none of the stroke";
  const problem = `with ${fittingOffsetMm}, the sensor covers ${covered}, and the axis may be sent from ${lowerMm} to ${upperMm} mm.`;
  const narrower = shifted([fromMm, toMm], key === "limitsMm" ? -zeroMm : 0);
  const remedy = `Check the value and its sign${fromMm < toMm ? `, or write "${key}: [${narrower.join(", ")}]"` : ""}.`;
  const place = axis.place.at("fittingOffsetMm");
  const isCovered = lowerMm >= firstMm && upperMm <= lastMm;
  if (isCovered) place.warn(`${problem} An overshoot would go unseen. ${remedy}`);
  else place.error(`${problem} ${remedy}`);
  return isCovered;
}
