// Lets each kind of port and drive check its entries, by themselves and against the others.

import type { Placed, PlacedDrive } from "../../../io/project-file.ts";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import { DRIVE_KINDS, driveKind, PORT_KINDS, portKind } from "../../hardware/kinds.ts";
import type { YamlPlace } from "../read/place.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";
import { limitsOf } from "./check-limits.ts";
import { valveLpmOf } from "./check-valve.ts";

export function checkHardware({ mode, scanMs, axes, io = [] }: Draft<ProjectFile>, root: YamlPlace): void {
  const drives = AXIS_NAMES.flatMap((name): PlacedDrive[] => {
    const { drive: entry, ...settings } = axes?.[name] ?? {};
    const derived = { valveLpm: valveLpmOf(settings), limitsMm: limitsOf(settings) };
    const axis = { ...settings, ...derived, name, place: root.at("axes").at(name) };
    if (!entry?.type) return [];
    return [{ entry, axis, place: axis.place.at("drive"), needs: driveKind(entry.type).needs(entry) }];
  });
  const ports = io.flatMap((entry, index): Placed[] =>
    entry?.type ? [{ entry, place: root.at("io").at(index), needs: portKind(entry.type).needs(entry) }] : [],
  );
  const kinds = [...Object.values(DRIVE_KINDS), ...Object.values(PORT_KINDS)];
  for (const check of new Set(kinds.map((kind) => kind.check))) check({ mode, scanMs, drives, ports });
}
