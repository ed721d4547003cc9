// Runs one record, after showing what it will do.
import type { ProgramView } from "../../protocol.ts";
import type { ShownMove } from "../../server/commissioning/record-protocol.ts";
import { needsMotion } from "../frame/conditions.ts";
import { card, choice, hint, html, labelled, row, setOptions, table, tableRow } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { programOptions, recordOptions } from "../live/listing.ts";
import { enter, kept } from "./choices.ts";
import { describeWrite, MemoryWriter } from "./memory-writer.ts";
import { type Plan, PlanWatch } from "./plan-watch.ts";

const SHAPE_CODES = { fastest: "G00", trapezoid: "G01", sine: "G02" };

export function distanceOf({ fromMm, targetMm }: ShownMove): string {
  return `${targetMm > fromMm ? "+" : ""}${fixed(targetMm - fromMm, 2)} mm`;
}

export function speedOf(speedMmS: number): string {
  return `${Number(speedMmS.toFixed(1))} mm/s`;
}

/** Of a record that moves nothing. */
export function effectsOf(station: Station, { writes, effect }: Plan): string {
  return [...writes.map((write) => describeWrite(station, write)), effect ?? ""].join(" ").trim();
}

function planParts(station: Station, plan: Plan): HTMLElement[] {
  const { source, moves, origins, assumptions, refusal } = plan;
  const rows = moves.map((move) =>
    tableRow(move.axis, `${fixed(move.targetMm, 2)} mm`, distanceOf(move), speedOf(move.speedMmS)),
  );
  const [first] = moves;
  const modes = first && `${SHAPE_CODES[first.shape]}, ${first.relative ? "relative" : "absolute"}.`;
  const effects = effectsOf(station, plan);
  return [
    html("code", {}, source),
    first ? table(["Axis", "Target", "Distance", "Top speed"], html("tbody", {}, ...rows)) : [],
    effects ? html("p", {}, `It moves nothing. ${effects}`) : [],
    refusal ? html("p", "outcome refused", refusal) : [],
    modes ? hint(`${modes} ${origins ?? ""}`) : [],
    assumptions.map((text) => html("p", "outcome warning", text)),
  ].flat();
}

export function runCard(station: Station): HTMLElement {
  const [program, record] = [kept("program", choice()), kept("record", choice())];
  const shown = html("div", { class: "plan", role: "group", "aria-label": "What the record does" });
  const writer = new MemoryWriter(station);
  const pickers = row(labelled("Program", program), labelled("Record", record));
  const watch = new PlanWatch(station, pickers, () =>
    shown.replaceChildren(...(watch.plan ? planParts(station, watch.plan) : [])),
  );
  const place = (): { program: number; record: number } => ({
    program: Number(program.value),
    record: Number(record.value),
  });
  const choose = (): void => watch.choose(record.value === "" ? undefined : place());

  let programs: readonly ProgramView[] = [];
  // A choice that is gone gives way to none, never to another record.
  const offerRecords = (): void => {
    const records = recordOptions(programs.find(({ number }) => number === Number(program.value)));
    setOptions(record, [["", records.length > 0 ? "Choose…" : "It only runs as a whole"], ...records]);
    choose();
  };
  program.addEventListener("change", () => {
    enter(record, "");
    offerRecords();
  });
  record.addEventListener("change", () => {
    enter(program, program.value);
    writer.outcome.hidden = true;
    choose();
  });
  station.on("programs", (notice) => {
    programs = notice.programs;
    setOptions(program, programOptions(programs));
    if (program.value !== program.dataset.remembered) enter(record, "");
    offerRecords();
  });

  const obstacle: Obstacle = (live) => {
    if (record.value === "") return "Choose a record first.";
    if (!watch.plan) return "Wait until the record's target and speed are shown.";
    return watch.plan.refusal ?? needsMotion(live);
  };
  const run = async ({ id, writes, effect }: Plan): Promise<void> => {
    const request = { kind: "record", ...place(), plan: id } as const;
    try {
      if (writes.length > 0) await writer.write(writes, request);
      else await station.ask(request);
      if (effect) tell("done", `The record has run. ${effect}`);
    } finally {
      watch.distrust();
    }
  };
  pickers.classList.add("record-choice");
  pickers.append(station.button("Run record", obstacle, () => watch.plan && run(watch.plan)));
  return card("Run one record", pickers, shown, writer.outcome);
}
