// The guided first power-up: for each axis a row of steps, each with what to do next and what was found.
import "./guide.css";
import { html, row, setAttribute, setText } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import { dataStep } from "./data-step.ts";
import { directionStep } from "./direction-step.ts";
import { identifyStep } from "./identify-step.ts";
import { limitsStep } from "./limits-step.ts";
import { motionBar, OBSTACLES } from "./motion-bar.ts";
import { endsStep, sensorStep } from "./sensor-steps.ts";
import { inputsStep, outputsStep } from "./signal-steps.ts";
import { GuidedAxis, type GuideStep } from "./step.ts";
import { tuneStep } from "./tune-step.ts";

const STEPS = [
  dataStep,
  inputsStep,
  outputsStep,
  sensorStep,
  endsStep,
  directionStep,
  limitsStep,
  identifyStep,
  tuneStep,
];
const MARKS = { good: "✓", warning: "△" };
const PLACE_KEY = "guide place";

interface Page {
  readonly axis: string;
  readonly step: GuideStep;
  readonly link: HTMLElement;
  readonly element: HTMLElement;
}

function addressOf(axis: string, { key }: GuideStep): string {
  return `#set-up/${axis}/${key}`;
}

function pagesOf(guided: GuidedAxis): Page[] {
  const { station } = guided;
  const axis = guided.axis.name;
  const steps = STEPS.map((make) => make(guided));
  return steps.map((step, index) => {
    const [mark, next, found] = [
      html("b"),
      html("p", "instruction"),
      html("p", { role: "status", hidden: "" }),
    ];
    const link = html(
      "a",
      { href: addressOf(axis, step), "aria-label": step.title },
      html("i", {}, String(index + 1)),
      html("span", {}, step.title),
      mark,
    );
    const following = steps.at(index + 1);
    const onward = following
      ? [row(html("a", { class: "onward", href: addressOf(axis, following) }, `Next: ${following.title} ›`))]
      : [];
    station.on("live", (live) => {
      const finding = step.found(live);
      setText(mark, finding ? MARKS[finding.look] : "");
      setAttribute(link, "data-look", finding?.look ?? "open");
      found.hidden = !finding;
      setAttribute(found, "class", `found ${finding?.look}`);
      setText(found, finding ? `${MARKS[finding.look]} ${finding.text}` : "");
      setText(next, step.next(live));
      next.classList.toggle("later", step.need !== undefined && OBSTACLES[step.need](live) !== undefined);
    });
    const title = html("h2", {}, `${index + 1}. ${step.title}, axis ${axis}`);
    const element = html(
      "section",
      { class: "card step", "aria-label": `${step.title} of ${axis}` },
      title,
      next,
      ...step.content,
      found,
      ...(step.details ?? []),
      ...onward,
    );
    return { axis, step, link, element };
  });
}

export function guideView(station: Station): HTMLElement {
  const pages = station.hello.axes.flatMap((_, place) => pagesOf(new GuidedAxis(station, place)));
  const axisLinks = station.hello.axes.map(({ name }) =>
    html("a", { href: `#set-up/${name}` }, `Axis ${name}`),
  );
  let shown = pages[0];
  const bar = motionBar(station, () => shown.step.need ?? "regulators off");
  const view = html(
    "div",
    "guide",
    html(
      "div",
      "guide-list",
      html("div", "guide-axes", ...(axisLinks.length > 1 ? axisLinks : [])),
      html("div", "guide-steps", ...pages.map(({ link }) => link)),
    ),
    html("div", "stack", bar, ...pages.map(({ element }) => element)),
  );
  view.addEventListener("shown", () => {
    const asked = location.hash.includes("/") ? location.hash : (sessionStorage.getItem(PLACE_KEY) ?? "");
    const [, axis, key = shown.step.key] = asked.split("/");
    shown = pages.find((page) => page.axis === axis && page.step.key === key) ?? shown;
    sessionStorage.setItem(PLACE_KEY, addressOf(shown.axis, shown.step));
    for (const page of pages) {
      page.element.hidden = page !== shown;
      page.link.hidden = page.axis !== shown.axis;
      setAttribute(page.link, "aria-current", page === shown && "step");
    }
    for (const [place, link] of axisLinks.entries())
      setAttribute(link, "aria-current", station.hello.axes[place].name === shown.axis);
    bar.hidden = shown.step.need === undefined;
  });
  return view;
}
