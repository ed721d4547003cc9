// Which of the log's events are worth keeping for years.
import type { DeviceEvent } from "../../../spc200/events.ts";
import type { Happening } from "./entry.ts";

export function happeningOf(event: DeviceEvent): Happening | undefined {
  if (event.kind === "identified")
    return { kind: "identified", message: `Axis ${event.axis} was identified.` };
  if (event.kind === "fault") {
    const { stage, code, name, message } = event.fault;
    return { kind: stage === "D" ? "warning" : "fault", code, message: `${name}: ${message}.` };
  }
  if (event.kind !== "note" || event.entry === "none") return undefined;
  const kind = event.entry ?? (event.level === "warning" ? "warning" : undefined);
  return kind && { kind, message: event.message };
}
