// Puts the device's events into words.
import type { TimedEvent } from "../../spc200/events.ts";
import { type Mode, recordLabel } from "../../spc200/names.ts";
import { type Direction, signalLabel } from "../../spc200/signals.ts";
import { printable } from "../../spc200/text/printable.ts";

export type Topic = "in" | "out" | "order" | "move" | "cycle" | "info" | "warning" | "FAULT";

export const UNFINISHED = { cut: "cut short", switched: "taken over" } as const;

export function topicOf(event: TimedEvent): Topic {
  if (event.kind === "signals") return event.direction === "input" ? "in" : "out";
  if (event.kind === "note") return event.level;
  if (event.kind === "identified") return "info";
  if (event.kind === "fault") return event.fault.stage === "D" ? "warning" : "FAULT";
  return event.kind;
}

/** "+0.03", and never "-0.00". */
export function signedMm(mm: number): string {
  const size = Math.abs(mm).toFixed(2);
  return `${mm < 0 && size !== "0.00" ? "-" : "+"}${size}`;
}

/** "CLK_A=1 STOP=1", for the bits of `mask`. */
export function describeSignals(
  mode: Mode,
  direction: Direction,
  module: number,
  mask: number,
  levels: number,
): string {
  const words: string[] = [];
  for (let bit = 15; bit >= 0; bit--) {
    if (!(mask & (1 << bit))) continue;
    words.push(`${signalLabel(mode, { direction, pin: 16 * module + bit })}=${(levels >> bit) & 1}`);
  }
  return words.join(" ");
}

export function describe(mode: Mode, event: TimedEvent): string {
  switch (event.kind) {
    case "signals":
      return describeSignals(mode, event.direction, event.module, event.changed, event.levels);
    case "order":
      return `${event.task}${event.record}: ${event.source.trim()}`;
    case "move": {
      const { task, record, axis, targetMm, positionMm, durationMs } = event;
      const at = `at ${positionMm.toFixed(2)} mm`;
      const result =
        event.outcome === "done"
          ? `${at} (${signedMm(positionMm - targetMm)})`
          : `${UNFINISHED[event.outcome]} ${at}`;
      return `${task} ${event.line ? `line ${event.line}` : recordLabel(record)}: ${axis} to ${targetMm.toFixed(2)} mm, ${result} after ${durationMs} ms`;
    }
    case "identified":
      return `Axis ${event.axis} is identified.`;
    case "cycle":
      return `${event.task}: ${event.durationMs} ms`;
    case "fault":
      return `${event.fault.code} ${event.fault.name}: ${event.fault.message}. ${event.fault.remedy}`;
    case "note":
      return event.message;
  }
}

/** One line: seconds since power-on, topic, text. */
export function describeEvent(mode: Mode, event: TimedEvent): string {
  const seconds = (event.timeMs / 1000).toFixed(3).padStart(9);
  return `${seconds}  ${topicOf(event).padEnd(7)} ${printable(describe(mode, event), 1000)}`;
}
