// Checks the axes' clamps, and turns their addresses into pins.

import { quote } from "../../../io/project-file.ts";
import { fieldbusAdvice } from "../../../spc200/fieldbus-address.ts";
import { AXIS_NAMES, type Mode } from "../../../spc200/names.ts";
import { type ClampSettings, clampOnOutput } from "../../../spc200/settings.ts";
import { type Direction, findSignal, signalAddress, signalLabel } from "../../../spc200/signals.ts";
import { wiresOf } from "../../hardware/wires.ts";
import type { Project } from "../project.ts";
import type { YamlPlace } from "../read/place.ts";
import { clampSchema } from "../schema/axis.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";

const EXAMPLES: Readonly<Record<Direction, string>> = { input: "I2.1", output: "Q2.0" };

/** `checked`: the axes, as yet without their clamps. */
export function withClamps(
  checked: Project["axes"],
  draft: Draft<ProjectFile>,
  root: YamlPlace,
): Project["axes"] {
  const { mode } = draft;
  const axes = { ...checked };
  for (const name of AXIS_NAMES) {
    const [axis, entry] = [axes[name], clampSchema.safeParse(draft.axes?.[name]?.clamp).data];
    if (!axis || !entry || !mode) continue;
    const place = root.at("axes").at(name).at("clamp");
    const { output, input, ...times } = entry;
    if ((output === undefined) === (input === undefined))
      place.error("give either output, if spc200 works the clamp, or input, if the PLC does.");
    else if (input !== undefined && times.afterMs !== undefined)
      place.at("afterMs").error("the PLC works this clamp, and decides when. Remove afterMs.");
    const clamp: ClampSettings = {
      ...times,
      outputPin: output === undefined ? undefined : freePin(mode, output, "output", place.at("output")),
      inputPin: input === undefined ? undefined : freePin(mode, input, "input", place.at("input")),
    };
    const rival = clamp.outputPin === undefined ? undefined : clampOnOutput(axes, clamp.outputPin);
    if (rival) place.at("output").error(`${output} already works the clamp of ${rival}. Give each its own.`);
    if (clamp.inputPin !== undefined && clamp.inputPin === findSignal(mode, draft.valveSupply ?? "")?.pin)
      place.at("input").error(`${input} already reports the valves' supply. Choose another input.`);
    axes[name] = { ...axis, clamp };
  }
  checkIsoOutputs(axes, draft, root.at("iso").at("outputs"));
  return axes;
}

/** A simulated clamp needs no wire. A real axis would be driven against one that is never released. */
export function checkClampWires(
  { axes, io, mode }: Pick<Project, "axes" | "io" | "mode">,
  root: YamlPlace,
): void {
  for (const [name, { clamp, drive }] of Object.entries(axes)) {
    const direction = clamp?.outputPin === undefined ? "input" : "output";
    const pin = clamp?.outputPin ?? clamp?.inputPin;
    if (pin === undefined || drive.type === "simulated") continue;
    if (wiresOf(io, mode, { direction, pin }).length > 0) continue;
    const place = root.at("axes").at(name).at("clamp").at(direction);
    place.error(`no port carries ${signalAddress({ direction, pin })}. Add it to one under io.`);
  }
}

function freePin(mode: Mode, name: string, direction: Direction, place: YamlPlace): number | undefined {
  const advice = fieldbusAdvice(mode, name);
  if (advice) return place.error(`${advice}.`);
  const signal = findSignal(mode, name);
  const remedy = `It must be a free ${direction}, such as ${EXAMPLES[direction]}.`;
  if (signal?.direction !== direction) return place.error(`${quote(name)} is not an ${direction}. ${remedy}`);
  const [label, address] = [signalLabel(mode, signal), signalAddress(signal)];
  return label === address ? signal.pin : place.error(`${address} is ${label} in ${mode} mode. ${remedy}`);
}

function checkIsoOutputs(axes: Project["axes"], { iso, mode }: Draft<ProjectFile>, place: YamlPlace): void {
  for (const [code, levels] of Object.entries(iso?.outputs ?? {})) {
    for (const name of Object.keys(levels ?? {})) {
      const signal = mode && findSignal(mode, name);
      const axis = signal?.direction === "output" && clampOnOutput(axes, signal.pin);
      const at = place.at(code).at(name);
      if (axis) at.error(`${name} works the clamp of ${axis}. Use another output.`, at.keyOffset);
    }
  }
}
