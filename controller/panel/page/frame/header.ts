// The bar that is always in sight: READY, the master, and Stop.
import type { Hello, Live } from "../../protocol.ts";
import { always, hasNoHost, INPUT_PIN, needsControl, playsHost, whyNotReady } from "./conditions.ts";
import { confirmed, html, setAttribute, setText } from "./dom.ts";
import { sinkingLoads } from "./loads.ts";
import { bitOf } from "./numbers.ts";
import type { Station } from "./station.ts";
import { tell } from "./toast.ts";

const NOT_THE_HOSTS_STOP =
  "The host is master, and this button does not stop its moves. Use the machine's stop.";

const MASTERS: Record<Live["master"], { readonly look: string; readonly name: string }> = {
  host: { look: "", name: "Host" },
  you: { look: "mine", name: "This panel" },
  another: { look: "warn", name: "Another panel" },
  vacant: { look: "warn", name: "Nobody" },
};

export function kindOf({ mode, sandbox }: Hello): string {
  return `${mode === "record-select" ? "Record Select" : "Start/Stop"}${sandbox ? " · sandbox" : ""}`;
}

function badge(name: string): [HTMLElement, (look: string, title: string, detail: string) => void] {
  const [strong, small] = [html("strong"), html("small")];
  const element = html("div", { class: "badge", role: "status", "aria-label": name }, strong, small);
  const show = (look: string, title: string, detail: string): void => {
    setAttribute(element, "class", `badge ${look}`);
    setText(strong, title);
    setText(small, detail);
  };
  return [element, show];
}

/** "ENABLE and STOP", one of them, or "". */
function drivenByPanel({ sources }: Live): string {
  return (["enable", "stop"] as const)
    .filter((name) => sources[name] === "panel")
    .map((name) => name.toUpperCase())
    .join(" and ");
}

function roleOfMaster(hello: Hello, live: Live): string {
  if (playsHost(hello, live)) return "is played by you";
  if (hasNoHost(hello, live)) return "is not connected";
  const driven = drivenByPanel(live);
  return driven && live.master !== "vacant" ? `drives ${driven}` : "is master";
}

function afterRelease(live: Live): string {
  const driven = drivenByPanel(live);
  if (live.sources.enable === "panel")
    return `This page no longer drives ${driven}, so the regulators go off and READY stays 0.`;
  const stop = driven ? "STOP falls to 0. " : "";
  if (live.fault) return `${stop}READY stays 0 while the fault stands.`;
  if (!bitOf(live.inputs, INPUT_PIN.enable)) return `${stop}READY stays 0 until ENABLE is 1.`;
  return `${stop}The host gets READY, and may move the machine.`;
}

async function release(station: Station): Promise<void> {
  const { live } = station;
  if (!live) return;
  const regulatorsComeOn =
    live.wiringCheck && live.sources.enable !== "panel" && bitOf(live.inputs, INPUT_PIN.enable);
  const warning = `ENABLE is 1, so the regulators come on. ${afterRelease(live)} Is everyone clear of it?`;
  if (regulatorsComeOn && !(await confirmed("End the wiring check?", warning, "Release"))) return;
  const sinking = live.sources.enable === "panel" && sinkingLoads(station);
  if (sinking && !(await confirmed("Release control?", `ENABLE falls with it. ${sinking}`, "Release")))
    return;
  await station.ask({ kind: "release" }, `Control is released. ${afterRelease(live)}`);
}

function stopButton(station: Station): HTMLElement {
  const { hello } = station;
  // A red button that cannot stop the machine must not look as if it could.
  const mayStop = (live: Live): string | undefined =>
    live.master === "host" && !playsHost(hello, live) ? NOT_THE_HOSTS_STOP : undefined;
  // It is sent whatever the page believes: control may have changed hands since the last values.
  const stop = (): Promise<void> =>
    station.attempt(always, async () => {
      const asHost = station.live?.master === "host";
      station.stops.dispatchEvent(new Event("stop"));
      await station.ask({ kind: "halt" });
      const wayOn = hello.mode === "record-select" ? "Order" : "START";
      tell(
        "done",
        asHost ? `Stopped: STOP is now 0. ${wayOn}, on the Live view, raises it again.` : "Stopped.",
      );
    });
  const element = station.gate(html("button", { type: "button", class: "stop" }, "Stop"), mayStop);
  // On the press: a finger that slips, or a second one during a jog, makes no click.
  element.addEventListener("pointerdown", stop);
  element.addEventListener("click", ({ detail }) => detail === 0 && stop());
  const onKey = ({ key }: KeyboardEvent): unknown =>
    key === "Escape" && station.live?.master === "you" && stop();
  addEventListener("keydown", onKey, { signal: station.ended });
  return element;
}

export function statusBar(station: Station): HTMLElement {
  const { hello } = station;
  const [ready, showReady] = badge("Readiness");
  const [master, showMaster] = badge("Master");
  const mayTake = (live: Live): string | undefined =>
    live.master === "another" ? needsControl(live) : undefined;
  const take = station.button("Take control", mayTake, () => station.ask({ kind: "take" }), "control");
  const giveBack = station.button("Release control", always, () => release(station), "control");
  giveBack.hidden = true;

  station.on("live", (live) => {
    const why = whyNotReady(live);
    if (why) showReady(live.fault ? "bad" : "warn", "○ NOT READY", why);
    else showReady("good", "● READY", bitOf(live.inputs, INPUT_PIN.stop) ? "for the host" : "but STOP is 0");
    const { look, name } = MASTERS[live.master];
    showMaster(look, name, roleOfMaster(hello, live));
    take.hidden = live.master === "you";
    giveBack.hidden = !take.hidden;
  });
  station.stops.addEventListener("lost", () => {
    showReady("", "? UNKNOWN", "No connection");
    showMaster("", "? Master", "No connection");
    // Control ends with the connection.
    take.hidden = false;
    giveBack.hidden = true;
  });
  const title = html("div", "project-title", html("h1", {}, hello.name), html("small", {}, kindOf(hello)));
  return html("div", "bar", title, ready, master, take, giveBack, stopButton(station));
}
