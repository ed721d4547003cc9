// The sandbox of `demo --no-host`: the page plays the PLC, and brings mishaps on the simulated axes.
import type { TaskName } from "../../../../spc200/names.ts";
import type { InjectedFault } from "../../../scan/commands.ts";
import type { Live } from "../../protocol.ts";
import { always, INPUT, OUTPUT, whyNotReady } from "../frame/conditions.ts";
import { card, choice, hint, html, labelled, row, setAttribute, setOptions } from "../frame/dom.ts";
import { bitOf, Refused } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { recordOptions, taskNames } from "./listing.ts";

const FAULT_LABELS: Record<InjectedFault, string> = {
  obstacle: "Obstacle",
  "no-air": "No air",
  "sensor-wire": "Sensor wire broken",
  "sensor-frozen": "Sensor frozen",
  "hoses-swapped": "Hoses swapped",
};
const RECORD_BITS = 5;
/** The longest wait that a host owes between two signals: from STOP = 0 to RESET. */
const SETTLE_MS = 30;
const POLL_MS = 20;
const PATIENCE_MS = 2000;

function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** One sequence at a time: the tasks share the record lines. */
class StandInPlc {
  private readonly station: Station;
  private busy = false;
  private stopped = false;

  constructor(station: Station) {
    this.station = station;
    station.stops.addEventListener("stop", () => {
      this.stopped = true;
    });
  }

  button(label: string, sequence: () => Promise<void>): HTMLElement {
    const obstacle = ({ master }: Live): string | undefined => {
      if (master !== "host") return "The panel has control. Release it to play the PLC.";
      return this.busy ? "A sequence is under way." : undefined;
    };
    return this.station.button(label, obstacle, () => {
      this.busy = true;
      this.stopped = false;
      return sequence().finally(() => {
        this.busy = false;
      });
    });
  }

  async order(task: TaskName, record: number): Promise<void> {
    await this.set(INPUT.clk[task], false);
    await this.enable();
    await Promise.all(Array.from({ length: RECORD_BITS }, (_, bit) => this.set(bit, bitOf([record], bit))));
    try {
      await this.set(INPUT.clk[task], true);
      await this.until(
        (live) => bitOf(live.outputs, OUTPUT.ack[task]) || live.fault !== null,
        `ACK_${task} did not rise. The log says why.`,
      );
    } finally {
      await this.set(INPUT.clk[task], false);
    }
  }

  async start(): Promise<void> {
    await this.enable();
    await this.pulse();
  }

  async reset(): Promise<void> {
    await this.set(INPUT.stop, false);
    await this.pulse();
    await this.set(INPUT.stop, true);
  }

  private async enable(): Promise<void> {
    if (this.station.live?.fault) throw new Refused("A fault stands. Mend its cause, then reset.");
    await this.set(INPUT.reset, false);
    await Promise.all([this.set(INPUT.enable, true), this.set(INPUT.stop, true)]);
    await this.until((live) => !whyNotReady(live), "READY did not rise.");
  }

  private async pulse(): Promise<void> {
    for (const level of [false, true, false]) await this.set(INPUT.reset, level);
  }

  /** Returns once the level has passed the input filter, and has stood for a PLC's settling time. */
  private async set(pin: number, level: boolean): Promise<void> {
    if (level && this.stopped) throw new Refused("Stop ended the sequence.");
    const arrived = (live: Live): boolean => bitOf(live.inputs, pin) === level;
    if (this.station.live && arrived(this.station.live)) return;
    await this.station.ask({ kind: "input", pin, level });
    await this.until(arrived, `I0.${pin} did not follow. Is a host connected?`);
    await pause(SETTLE_MS);
  }

  private async until(holds: (live: Live) => boolean, failure: string): Promise<void> {
    for (let waitedMs = 0; waitedMs < PATIENCE_MS; waitedMs += POLL_MS) {
      await pause(POLL_MS);
      if (this.station.live && holds(this.station.live)) return;
    }
    throw new Refused(failure);
  }
}

function orderRow(station: Station, plc: StandInPlc, task: TaskName): HTMLElement {
  const record = choice();
  station.on("programs", ({ programs }) => {
    const options = recordOptions(programs.find(({ number }) => number === station.hello.tasks[task]));
    setOptions(
      record,
      options.filter(([number]) => number < 2 ** RECORD_BITS),
    );
  });
  const order = plc.button(`Order ${task}`, () => plc.order(task, Number(record.value)));
  return row(labelled(`Record for task ${task}`, record), order);
}

function injectedFaultsCard(station: Station): HTMLElement {
  const rows = station.hello.axes.map(({ name: axis }, place) => {
    const switches = (Object.keys(FAULT_LABELS) as InjectedFault[]).map((mishap) => {
      let on = false;
      const toggle = (): Promise<unknown> => station.ask({ kind: "mishap", axis, mishap, on: !on });
      const element = station.button(FAULT_LABELS[mishap], always, toggle, "toggle");
      station.on("live", ({ axes }) => {
        on = axes[place].mishaps.includes(mishap);
        setAttribute(element, "aria-pressed", on);
      });
      return element;
    });
    return html(
      "div",
      { class: "mishaps", role: "group", "aria-label": `Axis ${axis}` },
      html("b", {}, axis),
      ...switches,
    );
  });
  return card("Mishaps", ...rows);
}

export function sandboxCards(station: Station): HTMLElement[] {
  const plc = new StandInPlc(station);
  const reset = plc.button("Reset", () => plc.reset());
  const rows =
    station.hello.mode === "record-select"
      ? taskNames(station).map((task) => orderRow(station, plc, task))
      : [row(plc.button("START", () => plc.start()))];
  const note = hint(
    "Each button plays the whole sequence, ENABLE and STOP included. Reset also acknowledges.",
  );
  return [card("Play the PLC", ...rows, row(reset, note)), injectedFaultsCard(station)];
}
