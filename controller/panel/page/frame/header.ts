// What is always in sight: READY, the master, Stop and the standing fault.
import type { Live } from "../../protocol.ts";
import { always, INPUT, needsControl, whyNotReady } from "./conditions.ts";
import { html, setText } from "./dom.ts";
import { bitOf } from "./numbers.ts";
import type { Station } from "./station.ts";
import { tell } from "./toast.ts";

const NOT_THE_HOSTS_STOP =
  "The host is master, and this button does not stop its moves. Use the machine's stop.";

const MASTERS: Record<Live["master"], [string, string]> = {
  host: ["Host", "is master"],
  you: ["This panel", "is master"],
  another: ["Another panel", "is master"],
  vacant: ["Nobody", "Its panel has gone"],
};

function badge(name: string): [HTMLElement, (look: string, title: string, detail: string) => void] {
  const [strong, small] = [html("strong"), html("small")];
  const element = html("div", { class: "badge", role: "status", "aria-label": name }, strong, small);
  const show = (look: string, title: string, detail: string): void => {
    element.className = `badge ${look}`;
    setText(strong, title);
    setText(small, detail);
  };
  return [element, show];
}

async function stop(station: Station): Promise<void> {
  const hostIsMaster = station.live?.master === "host";
  station.stops.dispatchEvent(new Event("stop"));
  await station.ask({ kind: "halt" });
  tell("done", hostIsMaster ? "Stopped: STOP is now 0." : "Stopped.");
}

export function statusBar(station: Station): HTMLElement {
  const { name, mode, sandbox } = station.hello;
  const [ready, showReady] = badge("Readiness");
  const [master, showMaster] = badge("Master");
  const mayTake = (live: Live): string | undefined =>
    live.master === "another" ? needsControl(live) : undefined;
  const take = station.button("Take control", mayTake, () => station.ask({ kind: "take" }), "control");
  const release = station.button(
    "Release control",
    always,
    () => station.ask({ kind: "release" }),
    "control",
  );
  release.hidden = true;
  const stopNow = (): Promise<void> => station.attempt(always, () => stop(station));
  // A red button that cannot stop the machine must not look as if it could.
  const mayStop = (live: Live): string | undefined =>
    live.master === "host" && !sandbox ? NOT_THE_HOSTS_STOP : undefined;
  const stopButton = station.gate(html("button", { type: "button", class: "stop" }, "Stop"), mayStop);
  // On the press: a finger that slips, or a second one during a jog, makes no click.
  stopButton.addEventListener("pointerdown", stopNow);
  stopButton.addEventListener("click", ({ detail }) => detail === 0 && stopNow());
  const onKey = ({ key }: KeyboardEvent): unknown =>
    key === "Escape" && station.live?.master === "you" && stopNow();
  addEventListener("keydown", onKey, { signal: station.ended });

  station.on("live", (live) => {
    const why = whyNotReady(live);
    if (why) showReady(live.fault ? "bad" : "warn", "○ NOT READY", why);
    else showReady("good", "● READY", bitOf(live.inputs, INPUT.stop) ? "for the host" : "but STOP is 0");
    showMaster(
      live.master === "host" ? "" : live.master === "you" ? "mine" : "warn",
      ...MASTERS[live.master],
    );
    take.hidden = live.master === "you";
    release.hidden = !take.hidden;
  });
  station.stops.addEventListener("lost", () => {
    showReady("", "? UNKNOWN", "No connection");
    showMaster("", "? Master", "No connection");
  });
  const kind = `${mode === "record-select" ? "Record Select" : "Start/Stop"}${sandbox ? " · sandbox" : ""}`;
  const title = html("div", "title", html("h1", {}, name), html("small", {}, kind));
  return html("div", "bar", title, ready, master, take, release, stopButton);
}

export function faultBanner(station: Station): HTMLElement {
  const [title, cause, remedy] = [html("strong"), html("span"), html("p")];
  const banner = html(
    "div",
    { class: "fault", role: "alert", hidden: "" },
    html("div", {}, html("p", {}, title, " ", cause), remedy),
    station.button("Acknowledge", needsControl, () => station.ask({ kind: "acknowledge" })),
  );
  station.on("live", ({ fault }) => {
    banner.hidden = !fault;
    if (!fault) return;
    setText(title, `▲ Fault ${fault.code}, ${fault.name}, stage ${fault.stage}:`);
    setText(cause, fault.message);
    setText(remedy, `Remedy: ${fault.remedy}`);
  });
  return banner;
}

export function warningBanner(station: Station): HTMLElement {
  const text = html("p");
  const banner = html(
    "div",
    { class: "warnings", role: "status", "aria-label": "Warnings", hidden: "" },
    text,
  );
  station.on("live", ({ warnings }) => {
    banner.hidden = warnings.length === 0;
    const lines = warnings.map(
      ({ code, name, message, remedy }) => `△ Warning ${code}, ${name}: ${message}. Remedy: ${remedy}`,
    );
    setText(text, lines.join("\n"));
  });
  return banner;
}
