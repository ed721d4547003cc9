// Checks an axis's software limits, which count from the project zero or, as in WinPISA, from the axis zero.
import { type Span, shifted } from "../../../io/span.ts";
import { limitsKeyOf } from "../../../spc200/settings.ts";
import type { YamlPlace } from "../read/place.ts";
import type { AxisEntry } from "../schema/axis.ts";
import { POSITION_LIMIT_MM } from "../schema/position.ts";
import type { Draft } from "../schema/setting.ts";

type Axis = Draft<AxisEntry>;

const ANYWHERE: Span = [-POSITION_LIMIT_MM, POSITION_LIMIT_MM];

/** From the project zero, whichever key gives them. Undefined if none does, or a mistake hides them. */
export function limitsOf({ limitsMm, endPositionsMm, zeroMm }: Axis): Span | undefined {
  if (!endPositionsMm) return spanOf(limitsMm);
  const ends = spanOf(endPositionsMm);
  return ends && zeroMm !== undefined ? shifted(ends, -zeroMm) : undefined;
}

/** Returns them from the project zero. */
export function checkLimits(axis: Axis, place: YamlPlace): Span {
  const key = limitsKeyOf(axis);
  const at = place.at(key);
  const written = spanOf(axis[key]);
  if (axis.endPositionsMm && place.at("limitsMm").isWritten)
    at.error("limitsMm is given too, and both set the software limits. Remove one.");
  else if (written) {
    if (key === "limitsMm") checkFromProjectZero(written, axis, at);
    else checkFromAxisZero(written, axis, at);
    const [lowerMm, upperMm] = written;
    if (lowerMm >= upperMm)
      at.error(`the lower limit, ${lowerMm}, must be less than the upper, ${upperMm}. Write [lower, upper].`);
  }
  const limits = limitsOf(axis);
  return limits && limits[0] < limits[1] ? limits : strokeOf(axis);
}

/** `mm` counts from the project zero. */
export function checkOnStroke(mm: number, axis: Axis, place: YamlPlace, hint = ""): void {
  const [lowerMm, upperMm] = strokeOf(axis);
  if (mm < lowerMm || mm > upperMm)
    place.error(
      `${mm} is off the stroke, which runs from ${lowerMm} to ${upperMm} mm. It counts from the project zero: check it, zeroMm and strokeMm.${hint}`,
    );
}

function checkFromAxisZero(ends: Span, { strokeMm }: Axis, place: YamlPlace): void {
  if (strokeMm === undefined) return;
  for (const [index, mm] of ends.entries())
    if (mm < 0 || mm > strokeMm)
      place
        .at(index)
        .error(
          `${mm} is off the stroke, which runs from 0 to ${strokeMm} mm. It counts from the axis zero, the cylinder's end: check it and strokeMm.`,
        );
}

/** End positions that were copied here from WinPISA are off by the project zero. */
function checkFromProjectZero(limits: Span, axis: Axis, place: YamlPlace): void {
  const { strokeMm = 0, zeroMm = 0, valveType, fittingOffsetMm } = axis;
  const [lowerMm, upperMm] = limits;
  const mayBeCopied = zeroMm !== 0 && lowerMm >= 0 && lowerMm < upperMm && upperMm <= strokeMm;
  const ifCopied = " If these are WinPISA's software end positions, rename the key to endPositionsMm.";
  for (const [index, mm] of limits.entries())
    checkOnStroke(mm, axis, place.at(index), mayBeCopied ? ifCopied : "");
  if (!mayBeCopied || !place.isSound) return;
  const reachesZeroOnlyIfCopied = lowerMm > 0 && lowerMm <= zeroMm && zeroMm <= upperMm;
  if (!reachesZeroOnlyIfCopied && valveType === undefined && fittingOffsetMm === undefined) return;
  const [fromMm, toMm] = shifted(limits, zeroMm);
  place.warn(
    `these count from the project zero, so the axis may go from ${fromMm} to ${toMm} mm from the cylinder's end.${ifCopied} Otherwise write "endPositionsMm: [${fromMm}, ${toMm}]" instead.`,
  );
}

/** From the project zero. */
function strokeOf({ strokeMm, zeroMm }: Axis): Span {
  return strokeMm === undefined || zeroMm === undefined ? ANYWHERE : shifted([0, strokeMm], -zeroMm);
}

function spanOf([lowerMm, upperMm]: Axis["limitsMm"] = []): Span | undefined {
  return lowerMm === undefined || upperMm === undefined ? undefined : [lowerMm, upperMm];
}
