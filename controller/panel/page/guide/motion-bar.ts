// Says why nothing can move, and offers the way on: control, the regulators, ENABLE and STOP.
import "./guide.css";
import type { Live } from "../../protocol.ts";
import { INPUT, needsControl, needsMotion } from "../frame/conditions.ts";
import { html } from "../frame/dom.ts";
import { bitOf } from "../frame/numbers.ts";
import type { Obstacle, Station } from "../frame/station.ts";

function mayRaise({ sources, inputs }: Live): boolean {
  return (["enable", "stop"] as const).some(
    (name) => (sources[name] === "nobody" || sources[name] === "panel") && !bitOf(inputs, INPUT[name]),
  );
}

/** `obstacle`: what keeps this view's buttons from working. `keepsRegulatorsOff`: it belongs to the wiring check. */
export function motionBar(
  station: Station,
  obstacle: Obstacle = needsMotion,
  keepsRegulatorsOff = false,
): HTMLElement {
  const raise = station.button(
    "Raise ENABLE and STOP",
    needsControl,
    () => station.ask({ kind: "enable", on: true }),
    "primary",
  );
  const drop = station.button("Drop ENABLE and STOP", needsControl, () =>
    station.ask({ kind: "enable", on: false }),
  );
  const regulate = station.button("Switch the regulators on", needsControl, () =>
    station.ask({ kind: "regulators", on: true }),
  );
  for (const button of [raise, drop, regulate]) button.hidden = true;
  station.on("live", (live) => {
    const inControl = live.master === "you";
    raise.hidden = !inControl || !mayRaise(live);
    drop.hidden = !inControl || !raise.hidden || !Object.values(live.sources).includes("panel");
    regulate.hidden = !inControl || !live.wiringCheck || keepsRegulatorsOff;
  });
  const reason = station.reason(
    obstacle,
    "You have control: these buttons move the machine. Stop or Esc halts it.",
  );
  return html(
    "div",
    { class: "motion-bar", role: "group", "aria-label": "Permission to move" },
    reason,
    regulate,
    raise,
    drop,
  );
}
