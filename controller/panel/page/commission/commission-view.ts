// The view to try a machine by hand: jog, teach, run and step.
import "./commission.css";
import type { AxisName } from "../../../../spc200/names.ts";
import { needsMotion } from "../frame/conditions.ts";
import { button, card, choice, hint, html, labelled, row, setAttribute } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { motionBar } from "../guide/motion-bar.ts";
import { axisGauge } from "../live/axis-gauge.ts";
import { listingCard, taskNames } from "../live/listing.ts";
import { enter, kept } from "./choices.ts";
import { HoldToRun } from "./hold-to-run.ts";
import { flagsCard, positionsOf, registersCard } from "./memory-cards.ts";
import { runCard } from "./run-card.ts";
import { stepCard } from "./step-card.ts";

/** The slowest is first, and so what a page has until its user chooses. */
const JOG_SPEEDS_MM_S = [1, 5, 20];

/** One axis at a time, so that no finger lands on the wrong one's button. */
function axisPanes(station: Station): HTMLElement[] {
  const { axes, jogLimitMmS } = station.hello;
  const speeds = [...JOG_SPEEDS_MM_S.filter((mmS) => mmS < jogLimitMmS), jogLimitMmS];
  const speed = kept("jog speed", choice(speeds.map((mmS) => [mmS, `${mmS} mm/s`])));
  const hold = new HoldToRun(station);
  const jog = (axis: AxisName, direction: 1 | -1): HTMLElement => {
    const label = `Jog ${axis}${direction > 0 ? "+" : "-"}`;
    const text = direction > 0 ? `${axis}+ ▶` : `◀ ${axis}−`;
    return hold.button(
      html("button", { type: "button", class: "jog", "aria-label": label }, text),
      needsMotion,
      (press) => ({ kind: "jog", axis, direction, speedMmS: Number(speed.value), press }),
    );
  };
  const panes = axes.map(({ name }, place) =>
    card(
      `Jog and teach ${name}`,
      axisGauge(station, place),
      row(jog(name, -1), jog(name, 1)),
      hint(
        "Hold a button, or Space on it, to move; let go to stop. The host's next move must then be absolute.",
      ),
      ...positionsOf(station, name),
      html(
        "a",
        { class: "to-set-up", href: `#set-up/${name}/identify` },
        `Identify and tune ${name} in Set-up`,
      ),
    ),
  );
  const chosen = kept("axis", choice(axes.map(({ name }) => [name, name])));
  const pickers = axes.map(({ name }) => button(`Axis ${name}`, () => enter(chosen, name), "toggle"));
  const show = (): void => {
    for (const [place, pane] of panes.entries()) {
      pane.hidden = place !== chosen.selectedIndex;
      setAttribute(pickers[place], "aria-pressed", !pane.hidden);
    }
  };
  chosen.addEventListener("input", show);
  show();
  return [html("div", "row toolbar", ...pickers, labelled("Jog speed", speed)), ...panes];
}

export function commissionView(station: Station): HTMLElement {
  const listings = taskNames(station).map((task) => listingCard(station, task));
  const memory = html("div", "stack memory-cards", registersCard(station), flagsCard(station));
  return html(
    "div",
    "stack",
    motionBar(station),
    html(
      "div",
      "columns",
      html("div", "stack", ...axisPanes(station), memory),
      html("div", "stack", runCard(station), stepCard(station), ...listings),
    ),
  );
}
