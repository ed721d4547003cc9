// What stands under the bar for as long as it lasts: a fault, warnings, and control that nobody holds.
import type { Live } from "../../protocol.ts";
import { restartButton } from "../settings/keep-settings.ts";
import { playsHost } from "./conditions.ts";
import { button, confirmed, html, setAttribute, setText } from "./dom.ts";
import type { Obstacle, Station } from "./station.ts";

/** The sandbox's. */
interface StandInHost {
  readonly mayPlay: Obstacle;
  acknowledge(): Promise<void>;
}

/** A phone shows what has the class "more" only on request. */
function banner(look: string, name: string, text: HTMLElement, ...actions: HTMLElement[]): HTMLElement {
  const role = look === "fault" ? "alert" : "status";
  const unfold = button(
    "Details",
    () => setAttribute(unfold, "aria-expanded", element.classList.toggle("unfolded")),
    "unfold",
  );
  setAttribute(unfold, "aria-expanded", false);
  const attributes = { class: `banner ${look}`, role, "aria-label": name, hidden: "" };
  const element = html("div", attributes, text, html("div", "actions", unfold, ...actions));
  return element;
}

function mayAcknowledge({ master }: Live): string | undefined {
  return master === "another"
    ? "Another panel has control. Acknowledge there, or release control there first."
    : undefined;
}

async function acknowledge(station: Station, host: StandInHost): Promise<void> {
  const { hello, live } = station;
  if (!live) return;
  if (playsHost(hello, live)) return host.acknowledge();
  if (live.master !== "you") {
    const pin = hello.mode === "record-select" ? "RESET" : "START";
    const other = live.master === "host" ? `The host is master, and can acknowledge with ${pin}. ` : "";
    const text = `${other}To do it here, this page takes control. READY then stays 0 until you release it.`;
    if (!(await confirmed("Acknowledge from this page?", text, "Take control and acknowledge"))) return;
    await station.ask({ kind: "take" });
  }
  await station.ask({ kind: "acknowledge" }, "The fault is acknowledged.");
}

export function faultBanner(station: Station, host: StandInHost): HTMLElement {
  const [title, cause, remedy] = [html("strong"), html("span", "more"), html("p", "more")];
  const obstacle = (live: Live): string | undefined =>
    playsHost(station.hello, live) ? host.mayPlay(live) : mayAcknowledge(live);
  const clear = station.button("Acknowledge", obstacle, () => acknowledge(station, host));
  const restart = restartButton(station);
  const element = banner("fault", "Fault", html("div", {}, html("p", {}, title, " ", cause), remedy), clear);
  station.on("live", ({ fault }) => {
    element.hidden = !fault;
    if (!fault) return;
    setText(title, `▲ Fault ${fault.code}, ${fault.name}, stage ${fault.stage}`);
    setText(cause, fault.message);
    setText(remedy, `Remedy: ${fault.remedy}`);
    // Only a restart ends stage A.
    const action = fault.stage === "A" ? restart : clear;
    if (!action.isConnected) (action === clear ? restart : clear).replaceWith(action);
  });
  return element;
}

export function warningBanner(station: Station): HTMLElement {
  const text = html("div");
  const element = banner("warnings", "Warnings", text);
  let shown = "";
  station.on("live", ({ warnings }) => {
    element.hidden = warnings.length === 0;
    if (JSON.stringify(warnings) === shown) return;
    shown = JSON.stringify(warnings);
    const lines = warnings.map(({ code, name, message, remedy }) =>
      html("p", {}, `△ Warning ${code}, ${name}`, html("span", "more", `: ${message}. Remedy: ${remedy}`)),
    );
    text.replaceChildren(...lines);
  });
  return element;
}

export function vacancyBanner(station: Station): HTMLElement {
  const element = html(
    "p",
    { class: "banner vacancy", role: "status", hidden: "" },
    "Control was not released: a page was closed, lost its connection or restarted the controller. Take control to go on; release it to give the host READY.",
  );
  station.on("live", ({ master }) => {
    element.hidden = master !== "vacant";
  });
  return element;
}
