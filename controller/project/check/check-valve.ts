// Finds the nominal flow of an axis's valve, which is given as a number or by Festo's type code.
import { quote } from "../../../io/project-file.ts";
import type { YamlPlace } from "../read/place.ts";
import { type AxisEntry, MPYE_LPM, VALVE_TYPES } from "../schema/axis.ts";
import type { Draft } from "../schema/setting.ts";

/** Labels, catalogues and printouts differ in their dashes and spaces, so those are left out. */
const TYPE_CODE = /^(?:FESTO)?MPYE5G?(?<size>.+?)(?<setpoint>010|420)?B?$/;

/** Undefined if a mistake hides it. */
export function valveLpmOf({ valveType, valveLpm }: Draft<AxisEntry>): number | undefined {
  return valveType === undefined ? valveLpm : readTypeCode(valveType)?.lpm;
}

export function checkValve({ valveType }: Draft<AxisEntry>, axis: YamlPlace): void {
  if (valveType === undefined) return;
  const place = axis.at("valveType");
  const valve = readTypeCode(valveType);
  if (axis.at("valveLpm").isWritten) place.error("valveLpm is given too, and both set the flow. Remove one.");
  else if (!valve)
    place.error(
      `${quote(valveType)} is unknown. It must be ${VALVE_TYPES}. For another valve, give its nominal flow as valveLpm.`,
    );
  else if (valve.takesCurrent)
    place.error(
      `${quote(valveType)} takes 4 to 20 mA, and spc200 puts out 0 to 10 V. Fit the -010-B type. Or fit a converter, and write "valveLpm: ${valve.lpm}" in place of this key.`,
    );
}

function readTypeCode(written: string): { lpm: number; takesCurrent: boolean } | undefined {
  const { size, setpoint } = TYPE_CODE.exec(bare(written))?.groups ?? {};
  const [, lpm] = Object.entries(MPYE_LPM).find(([known]) => bare(known) === size) ?? [];
  return lpm === undefined ? undefined : { lpm, takesCurrent: setpoint === "420" };
}

/** NFKC spells ⅛ out, with a fraction slash. */
function bare(code: string): string {
  return code
    .normalize("NFKC")
    .toUpperCase()
    .replace(/[\s\p{Dash}_./\u2044]/gu, "");
}
