// The sandbox: the page plays the PLC, and injects faults into the simulated axes.
import type { TaskName } from "../../../../spc200/names.ts";
import type { InjectedFault } from "../../../scan/commands.ts";
import type { ProgramView } from "../../protocol.ts";
import { always } from "../frame/conditions.ts";
import {
  card,
  choice,
  hint,
  html,
  labelled,
  remembered,
  row,
  setAttribute,
  setOptions,
  setText,
} from "../frame/dom.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { linesOf, recordOptions, taskNames } from "./listing.ts";
import {
  mayOrder,
  mayPassM00,
  mayStart,
  RECORD_LINE_COUNT,
  type StandInPlc,
  whyNotHost,
} from "./stand-in-plc.ts";

const FAULT_LABELS: Record<InjectedFault, string> = {
  obstacle: "Obstacle",
  "no-air": "No air",
  "sensor-wire": "Sensor wire broken",
  "sensor-frozen": "Sensor frozen",
  "hoses-swapped": "Hoses swapped",
};

type SequenceButton = (label: string, obstacle: Obstacle, sequence: () => Promise<void>) => HTMLElement;

function orderRow(station: Station, plc: StandInPlc, button: SequenceButton, task: TaskName): HTMLElement {
  const record = remembered(`sandbox record ${task}`, choice());
  // A closed list cuts a long record off, and the target comes last.
  const wholeLine = html("p", "record");
  let program: ProgramView | undefined;
  const showLine = (): void => {
    const line = program?.records.find(({ number }) => String(number) === record.value)?.line;
    setText(wholeLine, program && line ? linesOf(program.text)[line - 1].trim() : "");
  };
  record.addEventListener("input", showLine);
  station.on("programs", ({ programs }) => {
    program = programs.find(({ number }) => number === station.hello.tasks[task]);
    setOptions(record, recordOptions(program));
    showLine();
  });
  const obstacle: Obstacle = (live) => {
    if (record.value === "") return `The program of task ${task} has no record.`;
    return Number(record.value) < 2 ** RECORD_LINE_COUNT
      ? mayOrder(live, task)
      : "The record lines reach only N031. A host orders this one by the record word; here, run it from Commission.";
  };
  const order = button(`Order ${task}`, obstacle, () => plc.order(task, Number(record.value)));
  return html("div", "order", labelled(`Record for task ${task}`, record), order, wholeLine);
}

export function plcCard(station: Station, plc: StandInPlc): HTMLElement {
  const button: SequenceButton = (label, obstacle, sequence) =>
    station.button(label, (live) => plc.mayPlay(live) ?? obstacle(live), sequence);
  const tasks = taskNames(station);
  const rows =
    station.hello.mode === "record-select"
      ? tasks.map((task) => orderRow(station, plc, button, task))
      : [
          row(
            button("START", mayStart, () => plc.start()),
            ...tasks.map((task) =>
              button(
                `Pass M00 of ${task}`,
                (live) => mayPassM00(live, task),
                () => plc.passM00(task),
              ),
            ),
          ),
        ];
  const note = "Each button plays the whole sequence, ENABLE and STOP included. Reset also acknowledges.";
  const reset = button("Reset", always, () => plc.reset());
  return card("Play the PLC", ...rows, row(reset, station.reason(whyNotHost, note)));
}

export function injectedFaultsCard(station: Station): HTMLElement {
  const rows = station.hello.axes.map(({ name: axis }, place) => {
    const switches = (Object.keys(FAULT_LABELS) as InjectedFault[]).map((fault) => {
      let on = false;
      const toggle = (): Promise<unknown> => station.ask({ kind: "inject", axis, fault, on: !on });
      const element = station.button(FAULT_LABELS[fault], always, toggle, "toggle");
      station.on("live", ({ axes }) => {
        on = axes[place].injectedFaults.includes(fault);
        setAttribute(element, "aria-pressed", on);
      });
      return element;
    });
    return html(
      "div",
      { class: "injected", role: "group", "aria-label": `Axis ${axis}` },
      html("b", {}, axis),
      ...switches,
    );
  });
  const note = hint("An obstacle is put ahead of a moving axis, or else on the side with more room.");
  return card("Injected faults", ...rows, note);
}
