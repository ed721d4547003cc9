// Buttons that act only while they are held. The scan ends what is not renewed, so these only have to fail by falling silent.
import type { Ask } from "../frame/connection.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";

const RENEW_MS = 50;
const HOLD_KEYS = [" ", "Enter"];
let lastPress = 0;

/** Of its buttons, one at most is held. Letting go sends `halt`. */
export class HoldToRun {
  private readonly station: Station;
  private held: { readonly element: HTMLElement; readonly timer: number } | undefined;

  constructor(station: Station) {
    this.station = station;
    const end = (): void => this.end();
    for (const type of ["pointerup", "pointercancel", "keyup", "blur", "pagehide", "hashchange"])
      addEventListener(type, end, { signal: station.ended });
    document.addEventListener("visibilitychange", end, { signal: station.ended });
    station.ended.addEventListener("abort", end);
    station.stops.addEventListener("stop", end);
  }

  /** `request` is called once a press, with a number that no other press has; it may throw `Refused`. */
  button(element: HTMLElement, obstacle: Obstacle, request: (press: number) => Ask): HTMLElement {
    const begin = (): Promise<void> => this.station.attempt(obstacle, () => this.begin(element, request));
    element.classList.add("hold");
    element.addEventListener("pointerdown", (event) => {
      // A touch captures its pointer, and would never be seen to leave.
      if (element.hasPointerCapture(event.pointerId)) element.releasePointerCapture(event.pointerId);
      if (event.button === 0) begin();
    });
    element.addEventListener("keydown", (event) => {
      if (!HOLD_KEYS.includes(event.key)) return;
      event.preventDefault();
      if (!event.repeat) begin();
    });
    for (const type of ["pointerleave", "blur"])
      element.addEventListener(type, () => this.held?.element === element && this.end());
    element.addEventListener("contextmenu", (event) => event.preventDefault());
    return this.station.gate(element, obstacle);
  }

  private begin(element: HTMLElement, requestOf: (press: number) => Ask): void {
    // A second button while one is held is a slip of the hand, not an order.
    if (this.held) {
      this.end();
      return;
    }
    const request = requestOf(++lastPress);
    const renew = async (): Promise<void> => {
      const { refusal } = await this.station.connection.ask(request);
      if (refusal === undefined || this.held !== held) return;
      this.end();
      tell("refused", refusal);
    };
    const held = { element, timer: setInterval(renew, RENEW_MS) };
    this.held = held;
    element.classList.add("held");
    renew();
  }

  private end(): void {
    if (!this.held) return;
    clearInterval(this.held.timer);
    this.held.element.classList.remove("held");
    this.held = undefined;
    this.station.connection.ask({ kind: "halt" });
  }
}
