// What a page is told once: the parts of the project that do not change in a run.
import { basename, dirname } from "node:path";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import { PIN_COUNT, type Signal, signalAddress, signalAt, signalLabel } from "../../../spc200/signals.ts";
import { wiresOf } from "../../hardware/wires.ts";
import type { Project } from "../../project/project.ts";
import { JOG_LIMIT_MM_S } from "../../scan/commands.ts";
import type { Hello } from "../protocol.ts";
import { chartView, machinesOf } from "./chart-view.ts";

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
      const wire = wiresOf(project.io, mode, signal).join(", ");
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
