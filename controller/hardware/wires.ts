// Where a project's ports carry a signal.
import type { Mode } from "../../spc200/names.ts";
import { readBit, type Signal } from "../../spc200/signals.ts";
import type { PortSettings } from "../project/project.ts";
import { portKind } from "./kinds.ts";

export function wiresOf(ports: readonly PortSettings[], mode: Mode, signal: Signal): string[] {
  const owners = ports.filter(
    ({ inputMasks }) => signal.direction === "output" || readBit(inputMasks, signal.pin),
  );
  return [...new Set(owners.flatMap((port) => portKind(port.type).wireOf(port, mode, signal) ?? []))];
}
