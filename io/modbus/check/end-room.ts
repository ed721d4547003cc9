// Checks that an axis's limits leave the room in which a piston comes to rest after its cable was pulled.

import { toHundredths } from "../../../spc200/memory.ts";
import { neededRoomMm } from "../../../spc200/motion/control/run-on-limit.ts";
import { nameplateFlowSpeedMmS } from "../../../spc200/motion/model.ts";
import { limitsKeyOf } from "../../../spc200/settings.ts";
import type { PlacedDrive } from "../../project-file.ts";
import { shifted } from "../../span.ts";

export function checkEndRoom({ axis }: PlacedDrive, watchdogMs: number): void {
  const { strokeMm, boreMm, rodMm, valveLpm, zeroMm, limitsMm = [] } = axis;
  if (!strokeMm || !boreMm || !valveLpm || rodMm === undefined || zeroMm === undefined) return;
  const flowSpeedMmS = nameplateFlowSpeedMmS({ boreMm, rodMm, valveLpm });
  const roomMm = Math.ceil(neededRoomMm(flowSpeedMmS, watchdogMs / 1000));
  const [lowestMm, highestMm] = [roomMm - zeroMm, strokeMm - roomMm - zeroMm].map(
    (mm) => toHundredths(mm) / 100,
  );
  const [lowerMm = -Infinity, upperMm = Infinity] = limitsMm;
  if (lowerMm >= lowestMm && upperMm <= highestMm) return;
  const key = limitsKeyOf(axis);
  const [fromMm, toMm] = shifted(
    [Math.max(lowerMm, lowestMm), Math.min(upperMm, highestMm)],
    key === "endPositionsMm" ? zeroMm : 0,
  );
  axis.place
    .at(key)
    .warn(
      `a pulled cable leaves the valve open for the watchdog's ${watchdogMs} ms, so within ${roomMm} mm of an end the piston can reach the end stop. ${fromMm < toMm ? `Write [${fromMm}, ${toMm}]` : "Use a shorter watchdog or a smaller valve"}, or fit shock absorbers.`,
    );
}
