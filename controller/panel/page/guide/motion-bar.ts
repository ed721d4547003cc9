// Says why a view's buttons cannot work, and offers the way on: the regulators, ENABLE and STOP.
import "./guide.css";
import type { Live } from "../../protocol.ts";
import { INPUT_PIN, needsControl, needsEnable, needsMotion } from "../frame/conditions.ts";
import { confirmed, html } from "../frame/dom.ts";
import { sinkingLoads, unclampedLoads } from "../frame/loads.ts";
import { bitOf } from "../frame/numbers.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";

export type Need = "motion" | "regulators off" | "open loop";

export function needsRegulatorsOff(live: Live): string | undefined {
  return needsControl(live) ?? (live.wiringCheck ? undefined : "This step needs the regulators off.");
}

export const OBSTACLES: Record<Need, Obstacle> = {
  motion: needsMotion,
  "regulators off": needsRegulatorsOff,
  "open loop": (live) => needsRegulatorsOff(live) ?? needsEnable(live),
};

function mayRaise({ sources, inputs }: Live): boolean {
  return (["enable", "stop"] as const).some(
    (name) => (sources[name] === "nobody" || sources[name] === "panel") && !bitOf(inputs, INPUT_PIN[name]),
  );
}

/** True unless the user would rather not have a load sink. */
async function mayLetLoadsGo(station: Station, title: string, action: string): Promise<boolean> {
  const sinking = sinkingLoads(station);
  return !sinking || confirmed(title, sinking, action);
}

async function raiseInputs(station: Station): Promise<void> {
  const names = unclampedLoads(station.hello).map(({ name }) => name);
  const takesEnable = station.live && !bitOf(station.live.inputs, INPUT_PIN.enable);
  await station.ask({ kind: "enable", on: true });
  if (takesEnable && names.length > 0)
    tell(
      "warning",
      `ENABLE falls when this page loses control or its connection. The load on ${names.join(" and ")} may then sink.`,
    );
}

/** `changingNeed`: left out by a view that only ever moves. */
export function motionBar(station: Station, changingNeed?: () => Need): HTMLElement {
  const need = changingNeed ?? ((): Need => "motion");
  const offer = (label: string, action: () => unknown, look = ""): HTMLElement =>
    Object.assign(station.button(label, needsControl, action, look), { hidden: true });
  const switchOn = offer(
    "Switch the regulators on",
    () => station.ask({ kind: "regulators", on: true }),
    "primary",
  );
  const switchOff = offer(
    "Switch the regulators off",
    async () =>
      (await mayLetLoadsGo(station, "Switch the regulators off?", "Switch off")) &&
      station.ask({ kind: "regulators", on: false }),
    "primary",
  );
  const raise = offer("Raise ENABLE and STOP", () => raiseInputs(station), "primary");
  const drop = offer(
    "Drop ENABLE and STOP",
    async () =>
      (await mayLetLoadsGo(station, "Drop ENABLE and STOP?", "Drop")) &&
      station.ask({ kind: "enable", on: false }),
  );
  station.on("live", (live) => {
    const inControl = live.master === "you";
    switchOn.hidden = !inControl || need() !== "motion" || !live.wiringCheck;
    switchOff.hidden = !inControl || need() === "motion" || live.wiringCheck;
    // Not before the regulators are as the view needs them: ENABLE must not start one on an untried axis.
    raise.hidden =
      !inControl || need() === "regulators off" || !switchOn.hidden || !switchOff.hidden || !mayRaise(live);
    drop.hidden = !inControl || mayRaise(live) || !Object.values(live.sources).includes("panel");
  });
  const [moving, still] = [
    "You have control: these buttons move the machine. Stop or Esc halts it.",
    "You have control, and the regulators are off.",
  ].map((text) => station.reason((live) => OBSTACLES[need()](live), text));
  station.on("live", () => {
    moving.hidden = need() === "regulators off";
    still.hidden = !moving.hidden;
  });
  still.hidden = true;
  const attributes = { class: "motion-bar", role: "group", "aria-label": "Permission to move" };
  return html("div", attributes, moving, still, switchOn, ...(changingNeed ? [switchOff] : []), raise, drop);
}
