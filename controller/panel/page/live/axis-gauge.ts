// An axis drawn on its stroke, with its target, its limits and the valve voltage.
import type { Live } from "../../protocol.ts";
import { html, setText } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";

/** 1, 2 or 5 times a power of ten, for at most 10 intervals. */
function tickStepMm(spanMm: number): number {
  const decade = 10 ** Math.floor(Math.log10(spanMm / 10));
  return decade * ([1, 2, 5].find((factor) => spanMm / (factor * decade) <= 10) ?? 10);
}

function reading(label: string, look: string, ...value: (HTMLElement | string)[]): HTMLElement {
  return html("div", `reading ${look}`, html("small", {}, label), html("span", {}, ...value));
}

function describe({ identified, linkCycleUs, mishaps }: Live["axes"][number]): string[] {
  const link = linkCycleUs > 0 ? [`link ${fixed(linkCycleUs / 1000, 1)} ms`] : [];
  return [identified ? "identified" : "not identified", ...link, ...mishaps.map((name) => `▲ ${name}`)];
}

/** With such a fault the position is the last good reading, or a false one. The code's sixth digit is the axis. */
function sensorIsInDoubt({ fault }: Live, axisIndex: number): boolean {
  return fault?.name.startsWith("sensor-") === true && Number(fault.code[5]) === axisIndex + 1;
}

export function axisGauge(station: Station, place: number): HTMLElement {
  const { name, index, strokeMm, limitsMm, toleranceMm, drive } = station.hello.axes[place];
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
  const track = html("div", { class: "track", "aria-hidden": "true" }, allowed, target, slide);
  const stepMm = tickStepMm(endMm - startMm);
  for (let mm = Math.ceil(startMm / stepMm) * stepMm; mm <= endMm; mm += stepMm)
    track.append(put(html("span", "tick", fixed(mm, 0)), mm));

  const position = html("b", { "data-position": name });
  const [goal, distance, volts, notes, opening] = [html("b"), html("b"), html("b"), html("span"), html("i")];
  station.on("live", (live) => {
    const { axes } = live;
    const inDoubt = sensorIsInDoubt(live, index);
    slide.classList.toggle("doubtful", inDoubt);
    const { positionMm, targetMm, valveVolts } = axes[place];
    put(slide, positionMm);
    put(target, targetMm);
    setText(position, `${inDoubt ? "? " : ""}${fixed(positionMm, 2)}`);
    setText(goal, fixed(targetMm, 2));
    const toGoMm = targetMm - positionMm;
    setText(distance, inDoubt ? "?" : `${Math.abs(toGoMm) <= toleranceMm ? "✓ " : ""}${fixed(toGoMm, 2)}`);
    setText(volts, fixed(valveVolts, 2));
    opening.style.left = `${10 * Math.min(valveVolts, 5)}%`;
    opening.style.width = `${10 * Math.abs(valveVolts - 5)}%`;
    setText(notes, describe(axes[place]).join(" · "));
  });
  const facts = `Limits ${fixed(limitsMm[0], 1)} to ${fixed(limitsMm[1], 1)} mm · tolerance ${toleranceMm} mm · ${drive} · `;
  return html(
    "div",
    "axis",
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
    html("p", "hint", facts, notes),
  );
}
