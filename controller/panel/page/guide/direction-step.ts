// The step that nudges the valve, to find which way it moves the axis.
import type { Live } from "../../protocol.ts";
import { hint, row } from "../frame/dom.ts";
import { fixed } from "../frame/numbers.ts";
import { calibrationOf, shareOfStroke } from "./calibration.ts";
import { OBSTACLES } from "./motion-bar.ts";
import { pushing, slideMeter } from "./slide.ts";
import { type GuidedAxis, type GuideStep, good, type Verdict, warning } from "./step.ts";

/** Where the scan allows a nudge. */
const MIDDLE = [0.35, 0.65] as const;

const FAILURES: Partial<Record<Live["axes"][number]["wiring"]["nudge"], string>> = {
  "no-motion":
    "The reading did not follow the valve both ways. Check the air, the valve's supply and cable, and that the sensor is on the slide. With the air off, push the slide a little, to see the reading follow. Then nudge again.",
  drifting:
    "The slide went its own way, so something else is pushing it. Wait until the pressure has settled, and nudge again.",
  aborted: "The nudge was cut short, so nothing was found.",
};

function judge(guided: GuidedAxis, live: Live): Verdict | undefined {
  const { nudge, nudgeMm } = guided.of(live).wiring;
  const { invertValve } = guided.notes;
  const failure = FAILURES[nudge];
  if (failure) return warning(failure);
  if (nudge === "running" || invertValve === undefined) return undefined;
  const travel = nudge === "none" ? "" : ` It moved ${fixed(nudgeMm, 1)} mm.`;
  const found = `Above 5 V the axis goes toward its ${invertValve ? "lower" : "upper"} end.${travel}`;
  if (invertValve === calibrationOf(guided).invertValve)
    return good(`${found} That is as the project file has it.`);
  return guided.axis.setUp.calibration
    ? warning(
        `${found} The project file has it the other way. Step 7 keeps invertValve: ${invertValve}; or swap the hoses, and nudge again.`,
      )
    : warning(`${found} The hoses are swapped: put them right, and nudge again.`);
}

export function directionStep(guided: GuidedAxis): GuideStep {
  const { station, axis } = guided;
  const isHeldUp = axis.setUp.hasClamp && axis.setUp.nameplate.angleDeg !== 0;
  const notPrepared = (live: Live): string | undefined => {
    const { endVolts, nudge, sensorStill } = guided.of(live).wiring;
    const share = shareOfStroke(guided, live) ?? Number.NaN;
    if (isHeldUp)
      return "This axis hangs in its clamp, and cannot be nudged. Leave it on its lower stop, or well clear of both ends, and go on: identification checks its direction.";
    if (endVolts.includes(null)) return "Teach both ends first, so that the room to each is known.";
    if (nudge === "running") return "Nudging. Stop ends it.";
    if (!(share >= MIDDLE[0] && share <= MIDDLE[1]))
      return "With the air off, push the slide into the marked middle of its stroke.";
    return sensorStill ? undefined : "Let the slide come to rest.";
  };
  const nudge = station.button(
    `Nudge ${axis.name}`,
    (live) => OBSTACLES["open loop"](live) ?? notPrepared(live),
    () => station.ask({ kind: "nudge", axis: axis.name }),
    "primary",
  );
  return {
    key: "direction",
    title: "Direction",
    need: isHeldUp ? undefined : "open loop",
    content: [
      slideMeter(guided, MIDDLE),
      ...pushing(guided, "middle"),
      row(
        nudge,
        hint(
          "Short pulses, one way and then the other, until the slide stirs. It moves a few per cent of its stroke.",
        ),
      ),
    ],
    next: (live) =>
      ["follows", "reversed"].includes(guided.of(live).wiring.nudge)
        ? "The direction is found. Go on to the limits."
        : (notPrepared(live) ??
          "Take your hands off, and clear the stroke. Turn the air on slowly. Once the slide stands, nudge it."),
    found: (live) => judge(guided, live),
  };
}
