// The step that sets the software limits, and keeps them with the ends and the direction.
import type { SettingChange } from "../../editor/settings-protocol.ts";
import { needsControl } from "../frame/conditions.ts";
import { hint, html, row, setText } from "../frame/dom.ts";
import { fixed, NumberField, Refused } from "../frame/numbers.ts";
import { keepSettings } from "../settings/keep-settings.ts";
import { calibrationChanges, shareOfStroke } from "./calibration.ts";
import { needsRegulatorsOff } from "./motion-bar.ts";
import { type GuidedAxis, type GuideStep, good, warning } from "./step.ts";

/** Room for an overshoot: the least that is taken, and what is offered. */
const LEAST_END_ROOM_MM = 5;
const OFFERED_END_ROOM_SHARE = 0.04;

export function limitsStep(guided: GuidedAxis): GuideStep {
  const { station, axis } = guided;
  const {
    name,
    limitsMm,
    strokeMm: [lowerStopMm, upperStopMm],
    setUp,
  } = axis;
  const { strokeMm } = setUp.nameplate;
  const leastMm = Math.min(LEAST_END_ROOM_MM, strokeMm / 10);
  const range = {
    min: Number((lowerStopMm + leastMm).toFixed(2)),
    max: Number((upperStopMm - leastMm).toFixed(2)),
    decimals: 2,
  };
  const isClear = (mm: number): boolean => mm >= range.min && mm <= range.max;
  const roomMm = Math.max(leastMm, Math.round(OFFERED_END_ROOM_SHARE * strokeMm));
  const offeredMm = [lowerStopMm + roomMm, upperStopMm - roomMm];
  const fields = ["Lower", "Upper"].map((end, index) => {
    const mm = isClear(limitsMm[index]) ? limitsMm[index] : offeredMm[index];
    return new NumberField(`${end} limit, mm`, range, String(Number(mm.toFixed(2))));
  });
  const rows = fields.map((field, index) => {
    const here = station.button(
      `Take the ${index ? "upper" : "lower"} from the slide`,
      needsRegulatorsOff,
      () => {
        const share = station.live && shareOfStroke(guided, station.live);
        if (share === undefined) throw new Refused(`The sensor of ${name} gives no reading.`);
        field.input.value = fixed(lowerStopMm + share * strokeMm, 1);
        field.read();
      },
    );
    return row(field.element, here);
  });

  const keep = station.button(
    "Keep in the project…",
    needsControl,
    () => {
      const typedMm = fields.map((field) => field.read());
      if (typedMm[0] >= typedMm[1])
        throw new Refused(`The lower limit, ${typedMm[0]} mm, must lie below the upper, ${typedMm[1]} mm.`);
      const fromMm = setUp.limitsKey === "endPositionsMm" ? setUp.zeroMm : 0;
      const limits: SettingChange = {
        path: ["axes", name, setUp.limitsKey],
        value: typedMm.map((mm) => String(Number((mm + fromMm).toFixed(2)))),
      };
      const changes = [
        ...calibrationChanges(guided),
        ...(typedMm.some((mm, end) => mm !== limitsMm[end]) ? [limits] : []),
      ];
      if (changes.length === 0) throw new Refused("The project file has all of this already.");
      return keepSettings(station, changes);
    },
    "primary",
  );
  const withThem = html("p", "hint");
  const unkept = (): string =>
    calibrationChanges(guided)
      .map(
        ({ path, value }) =>
          `${path.at(-1)}: ${Array.isArray(value) ? `[${value.join(", ")}]` : (value ?? "removed")}`,
      )
      .join("; ");
  station.on("live", () => setText(withThem, unkept() && `Kept with them: ${unkept()}.`));
  const span = `${fixed(limitsMm[0], 1)} to ${fixed(limitsMm[1], 1)} mm`;
  const isDone = (): boolean => limitsMm.every(isClear) && unkept() === "";
  return {
    key: "limits",
    title: "Limits",
    need: "regulators off",
    content: [
      html("div", "ends", ...rows),
      hint(`The end stops are at ${fixed(lowerStopMm, 1)} and ${fixed(upperStopMm, 1)} mm.`),
      row(keep, withThem),
    ],
    next: () =>
      isDone()
        ? "If the axis can hit nothing between these limits, go on to identify it."
        : "Give the span in which the axis can hit nothing, with its workpiece. Then keep it: the controller restarts.",
    found: () => {
      if (isDone()) return good(`The project file has the limits ${span}.`);
      if (unkept()) return warning("What the last steps found is not in the project file yet.");
      return warning(
        `The project file has the limits ${span}, which let the axis come within ${leastMm} mm of an end stop.`,
      );
    },
  };
}
