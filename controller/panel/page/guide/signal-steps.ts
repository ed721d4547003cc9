// The steps that try the digital wires: each input as it arrives, and each output forced.
import type { Hello } from "../../protocol.ts";
import { HoldToRun } from "../commission/hold-to-run.ts";
import { hint, html, setText } from "../frame/dom.ts";
import { bitOf } from "../frame/numbers.ts";
import { needsRegulatorsOff } from "./motion-bar.ts";
import { type GuidedAxis, type GuideStep, good, warning } from "./step.ts";

type Signal = Hello["signals"][number];

function labelOf({ name, address }: Signal): string {
  return name || address;
}

/** Where nothing has a terminal, those of the handshake stand in, which a host reaches over Modbus. */
function toTry({ signals }: Hello, direction: Signal["direction"]): { main: Signal[]; others: Signal[] } {
  const connected = signals.filter(
    (signal) => signal.direction === direction && (signal.wire !== "" || signal.name !== ""),
  );
  const main = connected.filter(({ isWired, name }) => isWired || name !== "");
  return { main, others: connected.filter((signal) => !main.includes(signal)) };
}

function grids(
  hello: Hello,
  direction: Signal["direction"],
  cell: (signal: Signal) => HTMLElement,
): HTMLElement[] {
  const { main, others } = toTry(hello, direction);
  const grid = (signals: Signal[]): HTMLElement => html("div", "wires", ...signals.map(cell));
  return [
    grid(main),
    ...(others.length > 0
      ? [html("details", {}, html("summary", {}, `Free ${direction}s on a server`), grid(others))]
      : []),
  ];
}

/** Fills `cell`, and gives the way to show the level, and whether the signal has been tried. */
function wire(cell: HTMLElement, signal: Signal): (level: boolean, isTried: boolean) => void {
  const [digit, mark] = [html("i"), html("em")];
  const place = [signal.name && signal.address, signal.wire].filter(Boolean).join(" · ");
  cell.append(digit, html("span", {}, html("b", {}, labelOf(signal)), html("small", {}, place)), mark);
  return (level, isTried) => {
    setText(digit, level ? "1" : "0");
    digit.classList.toggle("on", level);
    setText(mark, isTried ? "✓" : "");
  };
}

function tally(
  signals: readonly Signal[],
  tried: readonly number[] = [],
  deed: string,
): ReturnType<GuideStep["found"]> {
  const left = signals.filter(({ pin }) => !tried.includes(pin));
  if (left.length === signals.length) return undefined;
  if (left.length === 0) return good(`All ${signals.length} ${deed}.`);
  return warning(
    `${signals.length - left.length} of ${signals.length} ${deed}. Not yet: ${left.map(labelOf).join(", ")}.`,
  );
}

export function inputsStep(guided: GuidedAxis): GuideStep {
  const { station } = guided;
  const content = grids(station.hello, "input", (signal) => {
    const cell = html("div", { class: "wire", "data-input": labelOf(signal) });
    const show = wire(cell, signal);
    let last: boolean | undefined;
    station.on("hello", () => {
      last = undefined;
    });
    station.on("live", ({ rawInputs, sources }) => {
      const level = bitOf(rawInputs, signal.pin);
      const switched = guided.notes.switchedInputs ?? [];
      // What the panel raises has not come over any wire.
      const isOurs =
        (signal.name === "ENABLE" || signal.name === "STOP") &&
        sources[signal.name === "STOP" ? "stop" : "enable"] === "panel";
      if (last === !level && !isOurs && !switched.includes(signal.pin))
        guided.note({ switchedInputs: [...switched, signal.pin] });
      // In the sandbox no wire is connected at all.
      last = isOurs || station.hello.sandbox ? undefined : level;
      show(level, switched.includes(signal.pin));
    });
    return cell;
  });
  const { main } = toTry(station.hello, "input");
  return {
    key: "inputs",
    title: "Inputs",
    need: "regulators off",
    content: [...content, hint("These are the levels before the input filter. All axes share them.")],
    next: () =>
      main.some(({ isWired }) => isWired)
        ? "Switch each input on and off, from the PLC or at its terminal, and watch that its lamp alone follows."
        : "No input is wired. If a PLC is on the Modbus server already, switch each input there. If not, go on.",
    found: () => tally(main, guided.notes.switchedInputs, "inputs have been seen to switch"),
  };
}

export function outputsStep(guided: GuidedAxis): GuideStep {
  const { station } = guided;
  const holds = new HoldToRun(station);
  const content = grids(station.hello, "output", (signal) => {
    const { pin } = signal;
    const cell = html("button", {
      type: "button",
      class: "wire",
      "aria-label": `Force ${labelOf(signal)}`,
      "data-control": "Force",
    });
    const show = wire(cell, signal);
    let [level, wanted] = [false, false];
    station.on("live", ({ outputs }) => {
      level = bitOf(outputs, pin);
      const forced = guided.notes.forcedOutputs ?? [];
      if (cell.classList.contains("held") && level === wanted && !forced.includes(pin))
        guided.note({ forcedOutputs: [...forced, pin] });
      show(level, forced.includes(pin));
    });
    return holds.button(cell, needsRegulatorsOff, (press) => {
      wanted = !level;
      return { kind: "force", pin, level: wanted, press };
    });
  });
  return {
    key: "outputs",
    title: "Outputs",
    need: "regulators off",
    content: [
      ...content,
      hint(
        "Whatever hangs on an output acts: a gripper opens, and a running PLC takes READY or RC for true.",
      ),
    ],
    next: () =>
      "Stop the PLC's program. Hold each button, and check at the PLC or the device that this output alone switches over.",
    found: () =>
      tally(toTry(station.hello, "output").main, guided.notes.forcedOutputs, "outputs have been forced"),
  };
}
