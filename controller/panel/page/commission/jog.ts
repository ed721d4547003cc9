// Hold-to-run jogging.
import type { AxisName } from "../../../../spc200/names.ts";
import { needsMotion } from "../frame/conditions.ts";
import { html } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { HoldToRun } from "./hold-to-run.ts";

export class Jog {
  private readonly hold: HoldToRun;
  private readonly speedMmS: () => number;

  constructor(station: Station, speedMmS: () => number) {
    this.hold = new HoldToRun(station);
    this.speedMmS = speedMmS;
  }

  button(axis: AxisName, direction: 1 | -1): HTMLElement {
    const attributes = {
      type: "button",
      class: "jog",
      "aria-label": `Jog ${axis}${direction > 0 ? "+" : "-"}`,
    };
    const element = html("button", attributes, direction > 0 ? `${axis}+ ▶` : `◀ ${axis}−`);
    return this.hold.button(element, needsMotion, (press) => ({
      kind: "jog",
      axis,
      direction,
      speedMmS: this.speedMmS(),
      press,
    }));
  }
}
