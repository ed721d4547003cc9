// What an axis is doing, in words, and which target its gauge may show.
import type { Hello, Live } from "../../protocol.ts";
import { INPUT_PIN } from "../frame/conditions.ts";
import { bitOf, fixed } from "../frame/numbers.ts";

type Axis = Live["axes"][number];

export interface AxisSummary {
  readonly look: "" | "warn" | "bad";
  readonly text: string;
  /** Undefined while it has none. After a move that was cut short, the one that it did not reach. */
  readonly targetMm?: number;
  /** It finished its move, and its regulator holds it there. */
  readonly hasArrived?: boolean;
}

function whyOff(live: Live): string {
  if (live.wiringCheck) return " for the wiring check";
  if (live.selfTest) return " during the self-test";
  return bitOf(live.inputs, INPUT_PIN.enable) ? "" : ": ENABLE is 0";
}

function isClamped({ clampPin, clampInputPin }: Hello["axes"][number]["setUp"], live: Live): boolean {
  if (clampPin !== undefined) return !bitOf(live.outputs, clampPin);
  return clampInputPin !== undefined && !bitOf(live.inputs, clampInputPin);
}

function activity({ toleranceMm, setUp }: Hello["axes"][number], axis: Axis, live: Live): AxisSummary {
  const { state, lastMove, targetMm, positionMm } = axis;
  switch (state) {
    case "ErrorStop":
      return { look: "bad", text: "Faulted: the valve is shut." };
    case "Disabled":
      return { look: "warn", text: `The regulator is off${whyOff(live)}.` };
    case "Identifying":
      return { look: "", text: "Being identified." };
    case "Stopping":
      return { look: "", text: "Stopping." };
    case "DiscreteMotion":
    case "SynchronizedMotion":
      return lastMove.outcome === "none"
        ? { look: "", text: "Jogging." }
        : { look: "", text: "Moving.", targetMm };
    case "Standstill": {
      // Switching the regulator off and on makes it hold another place.
      const isDone = lastMove.outcome === "done" && Math.abs(targetMm - lastMove.targetMm) <= toleranceMm;
      if (isClamped(setUp, live))
        return {
          look: "",
          text: "Clamped.",
          targetMm: lastMove.outcome === "done" ? lastMove.targetMm : undefined,
        };
      if (!isDone) return { look: "", text: "Holding its position." };
      return Math.abs(targetMm - positionMm) <= toleranceMm
        ? { look: "", text: "In position.", targetMm, hasArrived: true }
        : { look: "warn", text: "Outside its tolerance.", targetMm };
    }
  }
}

export function axisCondition(settings: Hello["axes"][number], axis: Axis, live: Live): AxisSummary {
  const { outcome, targetMm } = axis.lastMove;
  const present: AxisSummary = axis.sensorInDoubt
    ? { look: "bad", text: "Sensor fault: the position may be false." }
    : activity(settings, axis, live);
  if (outcome !== "cut") return present;
  const text = `${present.text} Cut short of ${fixed(targetMm, 2)}\u00a0mm.`;
  return { look: present.look || "warn", text, targetMm };
}
