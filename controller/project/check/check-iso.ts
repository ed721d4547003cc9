// Checks the settings of ISO programs against the axes and the signals, and puts them by number.

import { quote } from "../../../io/project-file.ts";
import { fieldbusAdvice } from "../../../spc200/fieldbus-address.ts";
import type { Coordinates, IsoSettings, OutputChange } from "../../../spc200/iso/settings.ts";
import type { Mode } from "../../../spc200/names.ts";
import { CONTROL_OUTPUTS, findSignal, signalAddress, signalLabel } from "../../../spc200/signals.ts";
import type { YamlPlace } from "../read/place.ts";
import { type IsoEntry, isoSchema, toolSchema } from "../schema/iso.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";

/** They stop, end, call or return, so they cannot also stand for an output. */
const FLOW_M_CODES = [0, 1, 2, 30, 98, 99];
const FREE_OUTPUTS = "Use Q0.0 to Q0.2, or an output of another module, such as Q2.0.";

/** A faulty value gives way to its default, so that the programs can still be checked. */
export function checkIso({ iso = {}, axes, mode }: Draft<ProjectFile>, place: YamlPlace): IsoSettings {
  const { offsets = {}, outputs = {}, tools = {}, referencePoint, ...plain } = iso;
  const checkPoint = (point: Coordinates | undefined, at: YamlPlace): Coordinates => {
    for (const axis of Object.keys(point ?? {})) {
      if (axes && !(axis in axes))
        at.at(axis).error(
          `there is no axis ${axis}. Remove it, or add it under axes.`,
          at.at(axis).keyOffset,
        );
    }
    return point ?? {};
  };
  if (plain.sRegister !== undefined && plain.sRegister === plain.tRegister)
    place.at("tRegister").error(`R${plain.tRegister} already takes S. Choose another register.`);
  return {
    ...isoSchema.parse(plain),
    offsets: Object.fromEntries(
      Object.entries(offsets).map(([code, point]) => [
        code.slice(1),
        checkPoint(point, place.at("offsets").at(code)),
      ]),
    ),
    outputs: checkOutputs(outputs, mode ?? "start-stop", place.at("outputs")),
    tools: Object.fromEntries(
      Object.entries(tools).map(([row, tool]) => [row, toolSchema.parse(tool ?? {})]),
    ),
    ...(referencePoint && { referencePoint: checkPoint(referencePoint, place.at("referencePoint")) }),
  };
}

function checkOutputs(
  drafts: Draft<IsoEntry["outputs"]>,
  mode: Mode,
  place: YamlPlace,
): IsoSettings["outputs"] {
  const outputs: Record<number, OutputChange[]> = {};
  for (const [key, levels] of Object.entries(drafts)) {
    const code = Number(key.slice(1));
    const at = place.at(key);
    if (FLOW_M_CODES.includes(code))
      at.error(`M${code} steers the program and cannot switch an output. Use another code.`, at.keyOffset);
    else if (code in outputs) at.error(`M${code} is given twice. Remove one.`, at.keyOffset);
    else outputs[code] = checkLevels(levels ?? {}, mode, at);
  }
  return outputs;
}

function checkLevels(
  levels: Record<string, number | undefined>,
  mode: Mode,
  place: YamlPlace,
): OutputChange[] {
  const changes: OutputChange[] = [];
  for (const [name, level] of Object.entries(levels)) {
    const refuse = (message: string): void => place.at(name).error(message, place.at(name).keyOffset);
    const signal = findSignal(mode, name);
    const advice = fieldbusAdvice(mode, name);
    if (advice) refuse(`${advice}.`);
    else if (signal?.direction !== "output") refuse(`${quote(name)} is not an output. ${FREE_OUTPUTS}`);
    else if (signal.pin < 16 && CONTROL_OUTPUTS & (1 << signal.pin))
      refuse(`${signalAddress(signal)} is the control output ${signalLabel(mode, signal)}. ${FREE_OUTPUTS}`);
    else if (changes.some(({ pin }) => pin === signal.pin))
      refuse(`${signalAddress(signal)} is given twice. Remove one.`);
    else changes.push({ pin: signal.pin, level: level === 1 });
  }
  return changes;
}
