// The sensor's voltage and the slide's place while the regulators are off; and a hand for a simulated slide.
import { hint, html, row, setText } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import { shareOfStroke } from "./calibration.ts";
import { needsRegulatorsOff } from "./motion-bar.ts";
import type { GuidedAxis } from "./step.ts";

const PLACES = { "lower end": 0, middle: 0.5, "upper end": 1 };

export function figure(label: string, value: HTMLElement, unit: string): HTMLElement {
  return html("div", "figure", html("small", {}, label), html("span", {}, value, ` ${unit}`));
}

/** `zone`: the shares of the stroke between which it should stand. */
export function slideMeter(guided: GuidedAxis, zone?: readonly [number, number]): HTMLElement {
  const [volts, percent, slide] = [html("b", { "data-volts": guided.axis.name }), html("b"), html("i")];
  const wanted = html("div");
  wanted.hidden = !zone;
  wanted.style.left = `${100 * (zone?.[0] ?? 0)}%`;
  wanted.style.right = `${100 - 100 * (zone?.[1] ?? 1)}%`;
  guided.station.on("live", (live) => {
    const share = shareOfStroke(guided, live);
    setText(volts, fixed(live.wiringCheck ? guided.of(live).wiring.sensorVolts : null, 3));
    setText(percent, fixed(share === undefined ? null : 100 * share, 1));
    slide.hidden = share === undefined;
    slide.style.left = `${100 * Math.min(Math.max(share ?? 0, 0), 1)}%`;
  });
  const track = html("div", { class: "slide-track", "aria-hidden": "true" }, wanted, slide);
  return html(
    "div",
    "slide-meter",
    figure("Sensor", volts, "V"),
    figure("Of the stroke", percent, "%"),
    track,
  );
}

/** What it takes to push the slide: buttons for a simulated one, and a word on a real one's clamp. */
export function pushing({ station, axis }: GuidedAxis, ...places: (keyof typeof PLACES)[]): HTMLElement[] {
  const buttons = places.map((place) =>
    station.button(`Push to the ${place}`, needsRegulatorsOff, () =>
      station.ask({ kind: "push", axis: axis.name, share: PLACES[place] }),
    ),
  );
  if (axis.drive !== "simulated" && axis.setUp.hasClamp)
    return [
      hint(
        "The clamp stays shut. To push the slide, support its load, and open the clamp by its manual override.",
      ),
    ];
  return axis.drive === "simulated"
    ? [
        html(
          "div",
          "hand",
          html("small", {}, "In place of your hand, on this simulated axis:"),
          row(...buttons),
        ),
      ]
    : [];
}
