// Checks the position list against the axes, and converts it to hundredths of a millimetre.

import { quote } from "../../../io/project-file.ts";
import { toHundredths } from "../../../spc200/memory.ts";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import type { StartingPosition } from "../../../spc200/settings.ts";
import type { YamlPlace } from "../read/place.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";

export function checkPositions(
  { positions, axes }: Draft<ProjectFile>,
  place: YamlPlace,
): StartingPosition[] {
  return AXIS_NAMES.flatMap((axis) => {
    const registers = positions?.[axis];
    if (!registers) return [];
    const list = place.at(axis);
    if (axes && !(axis in axes))
      list.error(
        `axis ${axis} is not configured. Add it under axes, or remove its positions.`,
        list.keyOffset,
      );

    const registerByName = new Map<string, string>();
    return Object.entries(registers).map(([register, entry]): StartingPosition => {
      const { name, mm } = typeof entry === "object" ? entry : { name: undefined, mm: entry };
      const at = list.at(register);
      if (name !== undefined) {
        const other = registerByName.get(name.toUpperCase());
        if (other === undefined) registerByName.set(name.toUpperCase(), register);
        else
          at.at("name").error(
            `${quote(name)} already names register ${other}; case does not count. Rename one.`,
          );
      }
      return {
        axis,
        register: Number(register),
        ...(name !== undefined && { name }),
        ...(mm !== undefined && { hundredths: round(mm, typeof entry === "object" ? at.at("mm") : at) }),
      };
    });
  });
}

function round(mm: number, place: YamlPlace): number {
  const hundredths = toHundredths(mm);
  if (Math.abs(mm * 100 - hundredths) > 1e-6)
    place.warn(`${mm} has more than two decimals; ${hundredths / 100} is used.`);
  return hundredths;
}
