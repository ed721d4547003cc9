// An axis drawn on its stroke, with its target, its limits and the valve voltage.
import type { Live } from "../../protocol.ts";
import { html, setAttribute, setText } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { axisCondition } from "./axis-condition.ts";

/** 1, 2 or 5 times a power of ten, for at most 10 intervals. */
function tickStepMm(spanMm: number): number {
  const decade = 10 ** Math.floor(Math.log10(spanMm / 10));
  return decade * ([1, 2, 5].find((factor) => spanMm / (factor * decade) <= 10) ?? 10);
}

function reading(label: string, look: string, ...value: (HTMLElement | string)[]): HTMLElement {
  return html("div", `reading ${look}`, html("small", {}, label), html("span", {}, ...value));
}

function describe({ identified, linkCycleUs, injectedFaults, obstacleMm }: Live["axes"][number]): string[] {
  const link = linkCycleUs > 0 ? [`link ${fixed(linkCycleUs / 1000, 1)} ms`] : [];
  const injected = injectedFaults.map(
    (name) => `▲ ${name}${name === "obstacle" ? ` at ${fixed(obstacleMm, 1)} mm` : ""}`,
  );
  return [identified ? "identified" : "not identified", ...link, ...injected];
}

export function axisGauge(station: Station, place: number): HTMLElement {
  const { name, strokeMm, limitsMm, toleranceMm, drive } = station.hello.axes[place];
  const [startMm, endMm] = strokeMm;
  const percent = (mm: number): number =>
    Math.min(100, Math.max(0, (100 * (mm - startMm)) / (endMm - startMm)));
  const put = (element: HTMLElement, mm: number): HTMLElement => {
    element.style.left = `${percent(mm)}%`;
    return element;
  };
  const allowed = put(html("div", "allowed"), limitsMm[0]);
  allowed.style.right = `${100 - percent(limitsMm[1])}%`;
  const [slide, target] = [html("div", "slide"), html("div", "target", "▼")];
  const obstacle = html("div", { class: "obstacle", hidden: "" });
  const track = html("div", { class: "track", "aria-hidden": "true" }, allowed, target, slide, obstacle);
  const stepMm = tickStepMm(endMm - startMm);
  for (let mm = Math.ceil(startMm / stepMm) * stepMm; mm <= endMm; mm += stepMm)
    track.append(put(html("span", "tick", fixed(mm, 0)), mm));

  const position = html("b", { "data-position": name });
  const [goal, distance, volts, notes, opening] = [html("b"), html("b"), html("b"), html("span"), html("i")];
  const state = html("p", "condition");
  station.on("live", (live) => {
    const axis = live.axes[place];
    const { positionMm, valveVolts, sensorInDoubt, obstacleMm } = axis;
    const { look, text, targetMm, hasArrived } = axisCondition(station.hello.axes[place], axis, live);
    setAttribute(state, "class", `condition ${look}`);
    setText(state, text);
    slide.classList.toggle("doubtful", sensorInDoubt);
    put(slide, positionMm);
    target.hidden = targetMm === undefined;
    if (targetMm !== undefined) put(target, targetMm);
    obstacle.hidden = obstacleMm === null;
    if (obstacleMm !== null) put(obstacle, obstacleMm);
    setText(position, `${sensorInDoubt ? "? " : ""}${fixed(positionMm, 2)}`);
    setText(goal, fixed(targetMm, 2));
    const toGoMm = targetMm === undefined ? undefined : targetMm - positionMm;
    setText(distance, sensorInDoubt ? "?" : `${hasArrived ? "✓ " : ""}${fixed(toGoMm, 2)}`);
    setText(volts, fixed(valveVolts, 2));
    opening.style.left = `${10 * Math.min(valveVolts, 5)}%`;
    opening.style.width = `${10 * Math.abs(valveVolts - 5)}%`;
    setText(notes, describe(axis).join(" · "));
  });
  const facts = `Limits ${fixed(limitsMm[0], 1)} to ${fixed(limitsMm[1], 1)} mm · tolerance ${toleranceMm} mm · ${drive} · `;
  return html(
    "div",
    { class: "axis", "data-axis": name },
    html(
      "div",
      "readings",
      html("h3", {}, name),
      reading("Position", "large", position, " mm"),
      reading("▼ Target", "", goal, " mm"),
      reading("To go", "", distance, " mm"),
      reading("Valve, shut at 5 V", "", volts, " V", html("div", "valve", opening)),
    ),
    track,
    state,
    html("p", "hint", facts, notes),
  );
}
