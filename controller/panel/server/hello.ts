// What a page is told once: the parts of the project that do not change in a run.
import { basename, dirname } from "node:path";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import { limitsKeyOf } from "../../../spc200/settings.ts";
import { PIN_COUNT, type Signal, signalAddress, signalAt, signalLabel } from "../../../spc200/signals.ts";
import { portKind } from "../../hardware/kinds.ts";
import { wiresOf } from "../../hardware/wires.ts";
import type { ProjectAxis } from "../../project/project.ts";
import { JOG_LIMIT_MM_S } from "../../scan/commands.ts";
import type { PanelLink } from "../link.ts";
import type { Hello } from "../protocol.ts";
import { chartView, machinesOf } from "./chart-view.ts";
import type { AxisSetUp } from "./commissioning/guide-protocol.ts";
import { testSpanMm } from "./commissioning/test-moves.ts";

export function helloOf({
  project,
  sandbox,
  retention,
}: Pick<PanelLink, "project" | "sandbox" | "retention">): Hello {
  const { mode, tasks } = project;
  const wiredPorts = project.io.filter(({ type }) => !portKind(type).servesMap);
  return {
    kind: "hello",
    name: basename(dirname(project.file)),
    mode,
    sandbox,
    savesFiles: retention !== undefined,
    retainsData: retention !== undefined && !sandbox,
    hasPassword: project.panel?.passwordFile !== undefined,
    jogLimitMmS: JOG_LIMIT_MM_S,
    tasks,
    axes: AXIS_NAMES.flatMap((name, index): Hello["axes"] => {
      const axis = project.axes[name];
      if (!axis) return [];
      const { zeroMm, strokeMm, limitsMm, toleranceMm, drive } = axis;
      return [
        {
          name,
          index,
          strokeMm: [-zeroMm, strokeMm - zeroMm],
          limitsMm,
          toleranceMm,
          drive: drive.type,
          setUp: setUpOf(axis),
        },
      ];
    }),
    signals: allSignals().map((signal) => {
      const [address, label] = [signalAddress(signal), signalLabel(mode, signal)];
      const wire = wiresOf(project.io, mode, signal).join(", ");
      const isWired = wiresOf(wiredPorts, mode, signal).length > 0;
      return { ...signal, address, name: label === address ? roleOf(project, signal) : label, wire, isWired };
    }),
    positionNames: project.positions.flatMap(({ axis, register, name }) =>
      name ? [{ axis, register, name }] : [],
    ),
    charts: machinesOf(mode).map(chartView),
  };
}

/** What the project uses a free pin for, or "". */
function roleOf({ axes, valveSupplyPin }: PanelLink["project"], { direction, pin }: Signal): string {
  if (direction === "input" && pin === valveSupplyPin) return "Valve supply";
  const axis = AXIS_NAMES.find((name) => axes[name]?.clamp?.[`${direction}Pin`] === pin);
  return axis ? `Unclamp ${axis}` : "";
}

function setUpOf(axis: ProjectAxis): AxisSetUp {
  const { zeroMm, angleDeg, clamp, drive } = axis;
  const { strokeMm, boreMm, rodMm, massKg, workpieceKg, supplyBar, valveLpm } = axis;
  return {
    nameplate: { strokeMm, boreMm, rodMm, massKg, workpieceKg, angleDeg, supplyBar, valveLpm },
    zeroMm,
    limitsKey: limitsKeyOf(axis),
    hasFittingOffset: axis.fittingOffsetMm !== undefined,
    hasClamp: clamp !== undefined,
    clampPin: clamp?.outputPin,
    clampInputPin: clamp?.inputPin,
    calibration:
      drive.type === "simulated"
        ? undefined
        : { sensorVolts: drive.sensorVolts, invertValve: drive.invertValve },
    testSpanMm: testSpanMm(axis),
  };
}

function allSignals(): Signal[] {
  return (["input", "output"] as const).flatMap((direction) =>
    Array.from({ length: PIN_COUNT }, (_, pin) => signalAt(direction, pin >> 4, pin & 15) ?? []).flat(),
  );
}
