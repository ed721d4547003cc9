// Hold-to-run jogging. The scan stops a jog that is not renewed, so this only has to fail by falling silent.
import type { AxisName } from "../../../../spc200/names.ts";
import { needsMotion } from "../frame/conditions.ts";
import { html } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";

const RENEW_MS = 50;
const HOLD_KEYS = [" ", "Enter"];
let lastPress = 0;

export class Jog {
  private readonly station: Station;
  private readonly speedMmS: () => number;
  private held: { readonly button: HTMLElement; readonly timer: number } | undefined;

  constructor(station: Station, speedMmS: () => number) {
    this.station = station;
    this.speedMmS = speedMmS;
    const end = (): void => this.end();
    for (const type of ["pointerup", "pointercancel", "keyup", "blur", "pagehide", "hashchange"])
      addEventListener(type, end, { signal: station.ended });
    document.addEventListener("visibilitychange", end, { signal: station.ended });
    station.ended.addEventListener("abort", end);
    station.stops.addEventListener("stop", end);
  }

  button(axis: AxisName, direction: 1 | -1): HTMLElement {
    const attributes = {
      type: "button",
      class: "jog",
      "aria-label": `Jog ${axis}${direction > 0 ? "+" : "-"}`,
    };
    const button = html("button", attributes, direction > 0 ? `${axis}+ ▶` : `◀ ${axis}−`);
    const begin = (): Promise<void> =>
      this.station.attempt(needsMotion, () => this.begin(button, axis, direction));
    button.addEventListener("pointerdown", (event) => {
      // A touch captures its pointer, and would never be seen to leave.
      if (button.hasPointerCapture(event.pointerId)) button.releasePointerCapture(event.pointerId);
      if (event.button === 0) begin();
    });
    button.addEventListener("keydown", (event) => {
      if (!HOLD_KEYS.includes(event.key)) return;
      event.preventDefault();
      if (!event.repeat) begin();
    });
    for (const type of ["pointerleave", "blur"])
      button.addEventListener(type, () => this.held?.button === button && this.end());
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    return this.station.gate(button, needsMotion);
  }

  private begin(button: HTMLElement, axis: AxisName, direction: 1 | -1): void {
    // A second button during a jog is a slip of the hand, not an order.
    if (this.held) {
      this.end();
      return;
    }
    const request = { kind: "jog", axis, direction, speedMmS: this.speedMmS(), press: ++lastPress } as const;
    const renew = async (): Promise<void> => {
      const { refusal } = await this.station.connection.ask(request);
      if (refusal === undefined || this.held !== held) return;
      this.end();
      tell("refused", refusal);
    };
    const held = { button, timer: setInterval(renew, RENEW_MS) };
    this.held = held;
    button.classList.add("held");
    renew();
  }

  private end(): void {
    if (!this.held) return;
    clearInterval(this.held.timer);
    this.held.button.classList.remove("held");
    this.held = undefined;
    this.station.connection.ask({ kind: "halt" });
  }
}
