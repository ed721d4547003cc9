// What a page is told once: the parts of the project that do not change in a run.
import { basename, dirname } from "node:path";
import { type BlockSettings, holdsRegisters, SignalBlock } from "../../io/modbus/client/signal-block.ts";
import { AXIS_NAMES, type Mode } from "../../spc200/names.ts";
import {
  findSignal,
  PIN_COUNT,
  readBit,
  type Signal,
  signalAddress,
  signalAt,
  signalLabel,
} from "../../spc200/signals.ts";
import type { PortSettings, Project } from "../project/project.ts";
import { JOG_LIMIT_MM_S } from "../scan/commands.ts";
import { chartView, machinesOf } from "./chart-view.ts";
import type { Hello } from "./protocol.ts";

export function helloOf(project: Project, sandbox: boolean): Hello {
  const { mode, tasks } = project;
  return {
    kind: "hello",
    name: basename(dirname(project.file)),
    mode,
    sandbox,
    jogLimitMmS: JOG_LIMIT_MM_S,
    tasks,
    axes: AXIS_NAMES.flatMap((name, index): Hello["axes"] => {
      const axis = project.axes[name];
      if (!axis) return [];
      const { zeroMm, strokeMm, limitsMm, toleranceMm, drive } = axis;
      return [
        { name, index, strokeMm: [-zeroMm, strokeMm - zeroMm], limitsMm, toleranceMm, drive: drive.type },
      ];
    }),
    signals: allSignals().map((signal) => {
      const [address, label] = [signalAddress(signal), signalLabel(mode, signal)];
      const wires = project.io.map((port) => wireOf(project, port, signal));
      const wire = [...new Set(wires.filter(Boolean))].join(", ");
      return { ...signal, address, name: label === address ? "" : label, wire };
    }),
    positionNames: project.positions.flatMap(({ axis, register, name }) =>
      name ? [{ axis, register, name }] : [],
    ),
    charts: machinesOf(mode).map(chartView),
  };
}

function allSignals(): Signal[] {
  return (["input", "output"] as const).flatMap((direction) =>
    Array.from({ length: PIN_COUNT }, (_, pin) => signalAt(direction, pin >> 4, pin & 15) ?? []).flat(),
  );
}

function wireOf({ mode }: Project, port: PortSettings, signal: Signal): string | undefined {
  const isInput = signal.direction === "input";
  if (isInput && !readBit(port.inputMasks, signal.pin)) return undefined;
  if (port.type === "modbus-client") return remoteWireOf(mode, isInput ? port.read : port.write, signal);
  if (port.type !== "gpio") return `${isInput ? "coil" : "discrete input"} ${signal.pin}`;
  const [, pin] =
    Object.entries(port.pins).find(([name]) => {
      const found = findSignal(mode, name);
      return found?.direction === signal.direction && found.pin === signal.pin;
    }) ?? [];
  return pin === undefined ? undefined : `GPIO ${typeof pin === "number" ? pin : pin.bcm}`;
}

function remoteWireOf(
  mode: Mode,
  blocks: readonly BlockSettings[],
  { direction, pin }: Signal,
): string | undefined {
  for (const block of blocks) {
    const bit = new SignalBlock(block, mode, direction).pins.indexOf(pin);
    if (bit < 0) continue;
    const place = holdsRegisters(block.table)
      ? `${block.address + (bit >> 4)}.${bit & 15}`
      : block.address + bit;
    return `remote ${block.table.slice(0, -1).replace("-", " ")} ${place}`;
  }
  return undefined;
}
