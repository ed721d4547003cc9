// Gives each port the inputs that it owns.
import { portKind } from "../../hardware/kinds.ts";
import type { Place } from "../read/place.ts";
import { type PortSettings, portSchema } from "../schema/port.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";
import { assignInputs } from "./check-inputs.ts";

/** Faulty ports are left out of the result. */
export function checkPorts({ mode, io = [] }: Draft<ProjectFile>, place: Place): PortSettings[] {
  const masks = mode ? assignInputs(mode, io, place) : [];
  return io.flatMap((draft, index) => {
    const entry = portSchema.safeParse(draft).data;
    if (!entry) return [];
    const { inputs: _, ...settings } = { inputs: undefined, ...entry };
    return [{ ...settings, inputMasks: masks[index] ?? [] }];
  });
}

export function serverInputsOf(io: readonly PortSettings[]): number[][] {
  return io.filter(({ type }) => portKind(type).servesMap).map(({ inputMasks }) => inputMasks);
}
