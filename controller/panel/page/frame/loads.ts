// The loads that only a regulator holds up.
import type { Hello } from "../../protocol.ts";
import type { Station } from "./station.ts";

/** A clamp that the PLC works does not count: we cannot shut it. */
export function unclampedLoads({ axes }: Hello): Hello["axes"] {
  return axes.filter(({ setUp }) => setUp.nameplate.angleDeg !== 0 && setUp.clampPin === undefined);
}

/** The warning before the regulators go off, if one is holding such a load now. */
export function sinkingLoads({ hello, live }: Station): string | undefined {
  const held = unclampedLoads(hello).filter((axis) => {
    const state = live?.axes[hello.axes.indexOf(axis)].state;
    return state !== "Disabled" && state !== "ErrorStop";
  });
  if (held.length === 0) return undefined;
  return `Without its regulator, the load on ${held.map(({ name }) => name).join(" and ")} may sink. Support it first.`;
}
