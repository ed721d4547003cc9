// Identifies an axis, and tries factors on its regulator.
import { needsControl, needsMotion } from "../frame/conditions.ts";
import { card, confirmed, hint, html, row, setText } from "../frame/dom.ts";
import { fixed, NumberField } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";

const FACTORS = ["gain", "damping", "filter"] as const;

function identification(station: Station, place: number): HTMLElement {
  const { name: axis, limitsMm } = station.hello.axes[place];
  const warning =
    `The axis will move by itself, at speed, between ${fixed(limitsMm[0], 1)} and ${fixed(limitsMm[1], 1)} mm. ` +
    "Clear that span, and mount the workpiece. Stop aborts the run, and nothing changes then.";
  const start = station.button(`Identify ${axis}…`, needsMotion, async () => {
    if (await confirmed(`Identify axis ${axis}?`, warning, "Move and identify"))
      await station.ask({ kind: "identify", axis });
  });
  const [progress, state] = [html("progress", { max: 100, "aria-label": `Identifying ${axis}` }), hint()];
  station.on("live", ({ identification: run, axes }) => {
    progress.hidden = run?.axis !== axis;
    progress.value = run?.percent ?? 0;
    const standing = axes[place].identified ? "✓ Identified." : "Not identified: it runs on nameplate data.";
    setText(state, run?.axis === axis ? `${run.percent} %: ${run.stage}` : standing);
  });
  return row(start, progress, state);
}

export function tuningCard(station: Station, place: number): HTMLElement {
  const axis = station.hello.axes[place].name;
  const fields = FACTORS.map(
    (factor) => new NumberField(`${axis} ${factor}`, { min: 0.1, max: 10, decimals: 3 }),
  );
  const lines = html("pre");
  station.on("live", ({ axes }) => {
    const values = FACTORS.map((factor) => Number(axes[place][factor].toFixed(3)));
    const text = ["axes:", `  ${axis}:`, ...FACTORS.map((factor, n) => `    ${factor}: ${values[n]}`)].join(
      "\n",
    );
    if (text === lines.textContent) return;
    lines.textContent = text;
    for (const [n, field] of fields.entries()) field.input.value = String(values[n]);
  });
  const apply = station.button(`Try on ${axis}`, needsControl, () => {
    const [gain, damping, filter] = fields.map((field) => field.read());
    return station.ask(
      { kind: "tune", axis, gain, damping, filter },
      `Axis ${axis} runs with the new factors.`,
    );
  });
  return card(
    `Identify and tune ${axis}`,
    identification(station, place),
    row(...fields.map(({ element }) => element), apply),
    row(
      lines,
      hint(
        "The factors in use. They last until a restart: to keep them, put these lines in the project file.",
      ),
    ),
  );
}
