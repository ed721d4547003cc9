// The step that identifies the axis, with the report and the plots.
import { capitalised } from "../../../../spc200/text/capitalised.ts";
import type { Live } from "../../protocol.ts";
import type { IdentificationView } from "../../server/commissioning/guide-protocol.ts";
import { needsControl, needsMotion } from "../frame/conditions.ts";
import { confirmed, html, row, setText, table, tableRow } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import { axisGauge } from "../live/axis-gauge.ts";
import { keepSettings } from "../settings/keep-settings.ts";
import { calibrationChanges } from "./calibration.ts";
import { Plot, runPlots } from "./plot.ts";
import { type GuidedAxis, type GuideStep, good, type Verdict, warning } from "./step.ts";

function sentence(text: string): string {
  return `${capitalised(text)}.`;
}

function reportOf({ remarks, measured }: IdentificationView): HTMLElement[] {
  const found = remarks.map(({ topic, found, advice }) =>
    tableRow(
      sentence(topic).slice(0, -1),
      html("div", {}, sentence(found), advice ? html("p", "advice", `△ ${sentence(advice)}`) : ""),
    ),
  );
  const values = html("table", "facts", html("tbody", {}, ...measured.map((cells) => tableRow(...cells))));
  return [
    table(["", "Found"], html("tbody", {}, ...found)),
    html("details", {}, html("summary", {}, "Measured values"), values),
  ];
}

function judge(
  { identified, lastIdentification }: Live["axes"][number],
  report: IdentificationView | undefined,
  failure: string,
  isRetained: boolean,
): Verdict | undefined {
  const standing = identified
    ? "The earlier result stays in use."
    : "The axis still runs on its nameplate data.";
  if (lastIdentification === "aborted")
    return warning(`The last run was cut short, and changed nothing. ${standing}`);
  if (lastIdentification === "failed")
    return warning(`The last run failed${failure && `: ${failure}`}. ${standing}`);
  if (!identified) return undefined;
  const done = `Identified. The result is in use${isRetained ? ", and is retained" : " until this run of the controller ends"}.`;
  const topics = report?.remarks.flatMap(({ topic, advice }) => (advice ? [topic] : [])) ?? [];
  return topics.length > 0
    ? warning(`${done} See the advice on ${topics.join(", ")}.`)
    : good(`${done} Nothing needs attention.`);
}

export function identifyStep(guided: GuidedAxis): GuideStep {
  const { station, axis, place } = guided;
  const { name, limitsMm } = axis;
  const unkept = (): string | undefined =>
    calibrationChanges(guided).length > 0
      ? "Keep the ends and the direction first, in step 7. If they are wrong, teach them again, or restart from Settings."
      : undefined;
  const question =
    `The axis will move by itself, at speed, between ${fixed(limitsMm[0], 1)} and ${fixed(limitsMm[1], 1)} mm, for about 45 s. ` +
    "Clear that span, and mount the workpiece. Stop aborts the run, and nothing changes then.";
  const start = station.button(
    `Identify ${name}…`,
    (live) => unkept() ?? needsMotion(live),
    async () => {
      if (await confirmed(`Identify axis ${name}?`, question, "Move and identify"))
        await station.ask({ kind: "identify", axis: name });
    },
    "primary",
  );
  const progress = html("progress", { max: 100, "aria-label": `Identifying ${name}`, hidden: "" });
  station.on("live", ({ identification: run }) => {
    progress.hidden = run?.axis !== name;
    progress.value = run?.percent ?? 0;
  });

  let report: IdentificationView | undefined;
  let failure = "";
  const widen = station.button("", needsControl, () =>
    keepSettings(station, [
      { path: ["axes", name, "toleranceMm"], value: String(report?.holdableToleranceMm) },
    ]),
  );
  widen.dataset.control = "Keep the tolerance";
  const [run, curve, tables] = [
    runPlots("the last run"),
    new Plot("Steady speed for each valve voltage, mm/s", "V", "--warn", [0, 10]),
    html("div", "stack"),
  ];
  const result = html(
    "div",
    { class: "report", role: "group", "aria-label": `Report on ${name}`, hidden: "" },
    tables,
    html("div", "stack", row(widen), curve.element),
  );
  station.on("identification", (notice) => {
    if (notice.axis !== name || JSON.stringify(notice) === JSON.stringify(report)) return;
    report = notice;
    tables.replaceChildren(...reportOf(notice));
    curve.show(notice.valve.volts, notice.valve.speedMmS);
    widen.hidden = !notice.remarks.some(({ topic, advice }) => topic === "tolerance" && advice);
    setText(widen, `Keep a tolerance of ${notice.holdableToleranceMm} mm…`);
  });
  station.on("identification-run", (notice) => {
    if (notice.axis !== name) return;
    failure = notice.ended;
    run.show(notice);
  });
  station.on("live", (live) => {
    result.hidden = !report || !guided.of(live).identified;
  });
  return {
    key: "identify",
    title: "Identification",
    need: "motion",
    content: [axisGauge(station, place), row(start, progress)],
    details: [result, run.element],
    next: (live) => {
      const { identification: under } = live;
      if (under?.axis === name) return `${under.percent} %: ${under.stage}. Stop aborts the run.`;
      const { identified, lastIdentification } = guided.of(live);
      if (identified && lastIdentification !== "none" && lastIdentification !== "measured")
        return unkept() ?? "Identify again, or go on with the earlier result.";
      if (identified) return unkept() ?? "Read the report, and go on to the test moves.";
      return (
        unkept() ??
        "Mount the workpiece, clear the span between the limits, and turn the air on. Then identify."
      );
    },
    found: (live) =>
      live.identification?.axis === name
        ? undefined
        : judge(guided.of(live), report, failure, station.hello.retainsData),
  };
}
