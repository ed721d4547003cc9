// The signal lamps. In the sandbox, those of the inputs are switches.
import type { Hello } from "../../protocol.ts";
import { always } from "../frame/conditions.ts";
import { card, html, setAttribute, setText } from "../frame/dom.ts";
import { bitOf } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";

type Signal = Hello["signals"][number];

export function lamp(station: Station, { direction, pin, address, name, wire }: Signal): HTMLElement {
  const isSwitch = station.hello.sandbox && direction === "input";
  let level = false;
  const element = isSwitch
    ? station.button("", always, () => station.ask({ kind: "input", pin, level: !level }), "lamp")
    : html("div", "lamp");
  const digit = html("i");
  const place = [name && address, wire].filter(Boolean).join(" · ");
  element.append(digit, html("span", {}, html("b", {}, name || address), html("small", {}, place)));
  element.dataset.signal = name || address;
  if (isSwitch) element.dataset.control = name || "free input";
  station.on("live", (live) => {
    level = bitOf(direction === "input" ? live.inputs : live.outputs, pin);
    setText(digit, level ? "1" : "0");
    digit.classList.toggle("on", level);
    if (isSwitch) setAttribute(element, "aria-pressed", level);
  });
  return element;
}

export function signalsCard(station: Station): HTMLElement {
  const { signals, sandbox } = station.hello;
  const groups = (shown: (signal: Signal) => boolean): HTMLElement[] =>
    (["input", "output"] as const).flatMap((direction) => {
      const lamps = signals.filter((signal) => signal.direction === direction && shown(signal));
      const title = direction === "output" ? "Outputs" : sandbox ? "Inputs: tap to switch" : "Inputs";
      return lamps.length > 0
        ? [
            html("h3", {}, title),
            html("div", `lamps ${direction}s`, ...lamps.map((signal) => lamp(station, signal))),
          ]
        : [];
    });
  const free = groups(({ name }) => name === "");
  return card(
    "Signals",
    ...groups(({ name }) => name !== ""),
    html("details", {}, html("summary", {}, "Free inputs and outputs"), ...free),
  );
}
