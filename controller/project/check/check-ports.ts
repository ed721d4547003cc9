// Gives each port the inputs that it owns.
import { collide } from "../../../io/listening.ts";
import type { Endpoint } from "../../../io/needs.ts";
import { portKind } from "../../hardware/kinds.ts";
import type { YamlPlace } from "../read/place.ts";
import { type PortSettings, portSchema } from "../schema/port.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";
import { assignInputs } from "./check-inputs.ts";

/** Faulty ports are left out of the result. */
export function checkPorts({ mode, io = [] }: Draft<ProjectFile>, place: YamlPlace): PortSettings[] {
  const masks = mode ? assignInputs(mode, io, place) : [];
  return io.flatMap((draft, index) => {
    const entry = portSchema.safeParse(draft).data;
    if (!entry) return [];
    const { inputs: _, ...settings } = { inputs: undefined, ...entry };
    return [{ ...settings, inputMasks: masks[index] ?? [] }];
  });
}

/** For a server of ours that is no port. */
export function checkOwnPort(server: Endpoint, io: Draft<ProjectFile>["io"] = [], place: YamlPlace): void {
  const rival = io.findIndex(
    (port) => port?.type && collide(server, portKind(port.type).needs(port).listensOn),
  );
  if (rival >= 0) place.at("port").error(`${server.port} is taken by io[${rival}]. Choose another.`);
}

export function serverInputsOf(io: readonly PortSettings[]): number[][] {
  return io.filter(({ type }) => portKind(type).servesMap).map(({ inputMasks }) => inputMasks);
}
