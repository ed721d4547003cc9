// The last step: test moves with their time and overshoot, factors to try, and the tuning kept.
import { valueAt } from "../../../project/edit/fields.ts";
import type { Live } from "../../protocol.ts";
import type { TestMove } from "../../server/commissioning/guide-protocol.ts";
import { needsControl, needsMotion } from "../frame/conditions.ts";
import { hint, html, remembered, row, table, tableRow } from "../frame/dom.ts";
import { fixed, NumberField } from "../frame/numbers.ts";
import { axisGauge } from "../live/axis-gauge.ts";
import { keepSettings } from "../settings/keep-settings.ts";
import { runPlots } from "./plot.ts";
import { type GuidedAxis, type GuideStep, good, warning } from "./step.ts";

const FACTORS = ["gain", "damping", "filter"] as const;
type Factors = Record<(typeof FACTORS)[number], number>;
/** Where an identified axis stays sound. Settings takes more. */
const FACTOR_RANGE = { min: 0.5, max: 2, decimals: 3 };
const SHOWN_MOVES = 8;

function listed(factors: Factors): string {
  return FACTORS.map((factor) => factors[factor]).join(" / ");
}

function named(factors: Factors): string {
  return FACTORS.map((factor) => `${factor} ${factors[factor]}`).join(", ");
}

export function tuneStep(guided: GuidedAxis): GuideStep {
  const { station, axis, place } = guided;
  const { name, toleranceMm, setUp } = axis;
  let kept: Factors = { gain: 1, damping: 1, filter: 1 };
  station.on("settings", ({ written }) => {
    const inFile = (factor: string): number =>
      Number(String(valueAt(written, ["axes", name, factor]) ?? 1).replace(",", "."));
    kept = { gain: inFile("gain"), damping: inFile("damping"), filter: inFile("filter") };
  });
  let last: TestMove | undefined;
  let isMoving = false;

  const [min, max] = setUp.testSpanMm;
  const field = (
    label: string,
    range: ConstructorParameters<typeof NumberField>[1],
    value: number,
  ): NumberField => {
    const made = new NumberField(label, range, String(value));
    remembered(`guide ${name} ${label} ${min} ${max}`, made.input);
    return made;
  };
  const targets = [0.2, 0.8].map((share, index) =>
    field(
      index ? "And, mm" : "Between, mm",
      { min, max, decimals: 2 },
      Math.round(min + share * (max - min)),
    ),
  );
  const speed = field("Speed, %", { min: 1, max: 100, decimals: 0 }, 50);
  const [moves, plots] = [html("tbody"), runPlots("the last move")];
  const results = html(
    "div",
    { class: "moves", hidden: "" },
    table(["Gain / damping / filter", "Move, mm", "Time, ms", "Overshoot, mm", "Error, mm"], moves),
  );
  const notIdentified = (live: Live): string | undefined =>
    guided.of(live).identified ? undefined : `Identify ${name} first, in step 8.`;
  const mayMove = (live: Live): string | undefined =>
    notIdentified(live) ?? needsMotion(live) ?? (isMoving ? "A test move is under way." : undefined);
  const move = station.button(
    `Test move of ${name}`,
    mayMove,
    async () => {
      const now = guided.of(station.live as Live);
      const [targetMm] = targets
        .map((target) => target.read())
        .sort((a, b) => Math.abs(b - now.positionMm) - Math.abs(a - now.positionMm));
      const speedPercent = speed.read();
      isMoving = true;
      const { testMove } = await station
        .ask({ kind: "test-move", axis: name, targetMm, speedPercent })
        .finally(() => {
          isMoving = false;
        });
      if (!testMove) return;
      last = testMove;
      const way = html(
        "div",
        {},
        `${fixed(testMove.fromMm, 0)}→${targetMm}`,
        html("small", {}, `at ${speedPercent} %`),
      );
      moves.prepend(
        tableRow(
          listed(now),
          way,
          fixed(testMove.durationMs, 0),
          fixed(testMove.overshootMm, 2),
          fixed(testMove.errorMm, 2),
        ),
      );
      moves.children[SHOWN_MOVES]?.remove();
      results.hidden = false;
      plots.show(testMove, targetMm);
    },
    "primary",
  );

  const fields = FACTORS.map((factor) => new NumberField(`${name} ${factor}`, FACTOR_RANGE));
  let inUse = "";
  station.on("live", (live) => {
    const now = guided.of(live);
    if (listed(now) === inUse) return;
    inUse = listed(now);
    for (const [index, factor] of FACTORS.entries()) fields[index].input.value = String(now[factor]);
  });
  const tryOut = station.button(`Try on ${name}`, needsControl, () => {
    const [gain, damping, filter] = fields.map((one) => one.read());
    return station.ask(
      { kind: "tune", axis: name, gain, damping, filter },
      `${name} runs with ${named({ gain, damping, filter })}.`,
    );
  });
  const mayKeep = (live: Live): string | undefined => {
    const now = guided.of(live);
    if (FACTORS.some((factor, index) => Number(fields[index].input.value.replace(",", ".")) !== now[factor]))
      return "Try these factors first.";
    return listed(now) === listed(kept)
      ? "The project file has the factors that are in use."
      : needsControl(live);
  };
  const keep = station.button("Keep the tuning", mayKeep, async () => {
    const now = guided.of(station.live as Live);
    const changed = FACTORS.filter((factor) => now[factor] !== kept[factor]);
    await keepSettings(
      station,
      changed.map((factor) => ({ path: ["axes", name, factor], value: String(now[factor]) })),
    );
  });
  return {
    key: "tune",
    title: "Test and tune",
    need: "motion",
    content: [
      axisGauge(station, place),
      row(...targets.map(({ element }) => element), speed.element, move),
      row(...fields.map(({ element }) => element), tryOut, keep),
      hint(
        "Change one at a time, by about 30 %. Slow to settle: more gain. Rings: less gain. Overshoots: more damping. Creeps up: less damping. Loud valve: more filter.",
      ),
    ],
    details: [results, plots.element],
    next: (live) => {
      if (!last)
        return notIdentified(live) ?? "Make a test move. Each goes to the further of the two positions.";
      return last.overshootMm > toleranceMm
        ? `It overshot by more than the tolerance of ${toleranceMm} mm. If that matters, try more damping or a lower speed.`
        : "It stayed within its tolerance. Try the way back and the full speed. Most axes need no other factors.";
    },
    found: (live) => {
      const now = guided.of(live);
      if (listed(now) !== listed(kept))
        return warning(`${name} runs with ${named(now)}. A restart loses these unless you keep them.`);
      return (
        last &&
        good(
          `The last move took ${fixed(last.durationMs, 0)} ms, and overshot by ${fixed(last.overshootMm, 2)} mm. The project file has ${named(kept)}.`,
        )
      );
    },
  };
}
