// The running log, and under it, on a real terminal, a live picture of the axes and signals.
import type { TimedEvent } from "../../spc200/events.ts";
import { AXIS_NAMES } from "../../spc200/names.ts";
import type { ProcessImage } from "../../spc200/process-image.ts";
import type { AxisSettings, DeviceSettings } from "../../spc200/settings.ts";
import { CONTROL_OUTPUTS } from "../../spc200/signals.ts";
import { localTime } from "./clock-text.ts";
import { describeEvent, describeSignals, type Topic, topicOf } from "./describe.ts";

export interface TerminalSettings {
  readonly style: "plain" | "live" | "json" | "quiet";
}

const COLOURS: Partial<Record<Topic, number>> = {
  in: 2,
  out: 2,
  order: 36,
  move: 32,
  warning: 33,
  FAULT: 31,
};
const TRACK_COLUMNS = 41;

export class Terminal {
  private readonly settings: DeviceSettings;
  private readonly style: TerminalSettings["style"];
  private readonly write: (text: string) => void;
  private picture: string[] = [];

  constructor(settings: DeviceSettings, { style }: TerminalSettings, write: (text: string) => void) {
    this.write = write;
    this.settings = settings;
    this.style = style;
  }

  /** `powerOnWallMs`: what the wall clock would have shown at power-on, as it is set now. */
  show(events: readonly TimedEvent[], image: ProcessImage, powerOnWallMs: number): void {
    if (this.style === "quiet") return;
    const lines = events.map((event) => `${this.line(event, powerOnWallMs + event.timeMs)}\n`).join("");
    if (this.style !== "live") {
      this.write(lines);
      return;
    }
    const picture = this.draw(image);
    if (lines === "" && picture.join() === this.picture.join()) return;
    const erase = this.picture.length > 0 ? `\x1b[${this.picture.length}F\x1b[J` : "";
    // Wrapping is off for the picture, or a narrow window would spoil the count of lines to erase.
    this.write(`${erase}${lines}\x1b[?7l${picture.join("\n")}\x1b[?7h\n`);
    this.picture = picture;
  }

  private line(event: TimedEvent, wallMs: number): string {
    if (this.style === "json") return JSON.stringify({ ...event, time: new Date(wallMs).toISOString() });
    const text = `${localTime(wallMs)} ${describeEvent(this.settings.mode, event)}`;
    return this.style === "live" ? `\x1b[${COLOURS[topicOf(event)] ?? 0}m${text}\x1b[0m` : text;
  }

  private draw(image: ProcessImage): string[] {
    const axes = AXIS_NAMES.flatMap((name, index) => {
      const axis = this.settings.axes[name];
      if (!axis) return [];
      const track = Array<string>(TRACK_COLUMNS).fill("─");
      track[column(axis, image.commandedMm[index])] = "┼";
      track[column(axis, image.measuredMm[index])] = "█";
      const figures = `${image.measuredMm[index].toFixed(1).padStart(7)} mm  valve ${image.valveVolts[index].toFixed(1)} V`;
      return [`  ${name} ├${track.join("")}┤${figures}`];
    });
    return [
      "",
      ...axes,
      `  ${describeSignals(this.settings.mode, "output", 0, CONTROL_OUTPUTS, image.outputs[0])}`,
    ];
  }
}

function column({ zeroMm, strokeMm }: AxisSettings, positionMm: number): number {
  return Math.round(Math.min(1, Math.max(0, (positionMm + zeroMm) / strokeMm)) * (TRACK_COLUMNS - 1));
}
