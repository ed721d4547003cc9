// The view to set a machine up by: jog, teach, run, step, identify and tune.
import "./commission.css";
import type { ProgramView } from "../../protocol.ts";
import { needsControl, needsMotion } from "../frame/conditions.ts";
import { button, card, choice, hint, html, labelled, row, setAttribute, setOptions } from "../frame/dom.ts";
import { Refused } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { motionBar } from "../guide/motion-bar.ts";
import { axisGauge } from "../live/axis-gauge.ts";
import { listingCard, programOptions, recordOptions, taskNames } from "../live/listing.ts";
import { lamp } from "../live/signals.ts";
import { Jog } from "./jog.ts";
import { flagsCard, positionsOf, registersCard } from "./memory-cards.ts";
import { tuningCard } from "./tuning-card.ts";

const JOG_SPEEDS_MM_S = [1, 5, 20];

function runCard(station: Station): HTMLElement {
  const [program, record] = [choice(), choice()];
  let programs: readonly ProgramView[] = [];
  const offerRecords = (): void =>
    setOptions(record, recordOptions(programs.find(({ number }) => number === Number(program.value))));
  program.addEventListener("change", offerRecords);
  station.on("programs", (notice) => {
    programs = notice.programs;
    setOptions(program, programOptions(programs));
    offerRecords();
  });
  const run = station.button("Run record", needsMotion, () => {
    if (record.value === "") throw new Refused("This program has no record.");
    return station.ask({ kind: "record", program: Number(program.value), record: Number(record.value) });
  });
  const steps = taskNames(station).map((task) =>
    station.button(`Step ${task}`, needsMotion, () => station.ask({ kind: "step", task })),
  );
  const reset = station.button("Reset tasks", needsControl, () =>
    station.ask({ kind: "reset" }, "Both tasks are reset."),
  );
  return card(
    "Run",
    row(labelled("Program", program), labelled("Record", record), run),
    hint(
      "It moves at the record's own speed, with modal settings apart from the tasks'. Flow records are refused.",
    ),
    station.hello.mode === "start-stop"
      ? row(...steps, reset, hint("A step runs a task's next record, and passes M00 without the host."))
      : row(reset, hint("Single steps belong to Start/Stop mode.")),
  );
}

/** One axis at a time, so that no finger lands on the wrong one's button. */
function axisPanes(station: Station): HTMLElement[] {
  const { axes, jogLimitMmS, sandbox, signals } = station.hello;
  const speeds = [...JOG_SPEEDS_MM_S.filter((mmS) => mmS < jogLimitMmS), jogLimitMmS];
  const speed = choice(speeds.map((mmS) => [mmS, `${mmS} mm/s`]));
  speed.selectedIndex = Math.max(0, speeds.length - 2);
  const jog = new Jog(station, () => Number(speed.value));
  const panes = axes.map(({ name }, place) =>
    html(
      "div",
      "stack",
      card(
        `Jog and teach ${name}`,
        axisGauge(station, place),
        row(jog.button(name, -1), jog.button(name, 1)),
        hint(
          "Hold a button, or Space on it, to move; let go to stop. The host's next move must then be absolute.",
        ),
        ...positionsOf(station, name),
      ),
      tuningCard(station, place),
    ),
  );
  const choose = (chosen: number): void => {
    for (const [place, pane] of panes.entries()) {
      pane.hidden = place !== chosen;
      setAttribute(pickers[place], "aria-pressed", place === chosen);
    }
  };
  const pickers = axes.map(({ name }, place) => button(`Axis ${name}`, () => choose(place), "toggle"));
  choose(0);
  const switches = signals
    .filter(({ name }) => sandbox && ["ENABLE", "STOP"].includes(name))
    .map((signal) => lamp(station, signal));
  return [html("div", "row toolbar", ...pickers, ...switches, labelled("Jog speed", speed)), ...panes];
}

export function commissionView(station: Station): HTMLElement {
  const listings = html("div", "pair", ...taskNames(station).map((task) => listingCard(station, task)));
  const side = html("div", "stack", runCard(station), listings, registersCard(station), flagsCard(station));
  return html(
    "div",
    "stack",
    motionBar(station),
    html("div", "columns", html("div", "stack", ...axisPanes(station)), side),
  );
}
