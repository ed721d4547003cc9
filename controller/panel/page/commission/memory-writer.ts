// Every write to the retained memory: asks before a value is lost, and then says truly what became of it.
import type { AxisName } from "../../../../spc200/names.ts";
import type { Live, Notice } from "../../protocol.ts";
import type { RetainedWrite } from "../../server/commissioning/record-protocol.ts";
import { needsControl } from "../frame/conditions.ts";
import type { Ask } from "../frame/connection.ts";
import { confirmed, html } from "../frame/dom.ts";
import { bitOf, fixed, Refused } from "../frame/numbers.ts";
import type { Obstacle, Station } from "../frame/station.ts";
import { tell } from "../frame/toast.ts";
import { NOTICES_UNTIL_WARNED, SAVE_TRIED_AFTER_MS } from "./save-time.ts";

type Memory = Extract<Notice, { kind: "memory" }>;

const NOT_KEPT = "It is in use, but NOT kept: saving fails, so a restart would lose it.";

export function positionName({ hello }: Station, axis: AxisName, index: number): string {
  return hello.positionNames.find((entry) => entry.axis === axis && entry.register === index)?.name ?? "";
}

function nameOf(station: Station, write: RetainedWrite): string {
  if (write.area !== "position") return `${write.area === "flag" ? "F" : "R"}${write.index}`;
  return `${write.axis}@${write.index} ${positionName(station, write.axis, write.index)}`.trim();
}

function wordsOf(write: RetainedWrite, value: number | null | "here"): string {
  if (value === null) return "no value";
  if (write.area !== "position") return String(value);
  return value === "here" ? `where ${write.axis} stands` : `${fixed(value, 2)} mm`;
}

export function describeWrite(station: Station, write: RetainedWrite): string {
  return `${nameOf(station, write)}: ${wordsOf(write, write.before)} → ${wordsOf(write, write.after)}.`;
}

function placeOf({ hello }: Station, axis: AxisName): number {
  return hello.axes.findIndex(({ name }) => name === axis);
}

export function needsSoundSensor(station: Station, axis: AxisName): Obstacle {
  return (live) =>
    live.axes[placeOf(station, axis)].sensorInDoubt
      ? `The sensor of ${axis} is at fault, so the position may be false. Mend it, and acknowledge.`
      : needsControl(live);
}

function cannotSave({ warnings, fault }: Live): boolean {
  return warnings.some(({ name }) => name === "save-failed") || fault?.name === "retained-damaged";
}

/** Of the last write. It is followed until it is known to be kept. */
interface Followed {
  readonly writes: readonly RetainedWrite[];
  /** Of the first scan seen after the answer; the memory that comes with a later one has the write. */
  sinceMs?: number;
  text?: string;
  doubts?: string;
  noticesLeft: number;
}

export class MemoryWriter {
  /** What became of the last write. */
  readonly outcome = html("p", { class: "outcome", role: "status", hidden: "" });
  private readonly station: Station;
  private memory: Memory | undefined;
  private followed: Followed | undefined;

  constructor(station: Station) {
    this.station = station;
    station.on("memory", (memory) => {
      this.memory = memory;
    });
    station.on("live", (live) => this.followed && this.follow(this.followed, live));
    station.stops.addEventListener("lost", () => {
      const { followed } = this;
      this.followed = undefined;
      if (!followed) this.outcome.hidden = true;
      else
        this.show("warning", "The connection was lost before the last value was known to be kept. Check it.");
    });
  }

  /** What the cell holds now. */
  held(cell: Pick<RetainedWrite, "area" | "index"> & { readonly axis?: AxisName }): number | null {
    if (!this.memory) throw new Refused("The stored values have not come yet. Try again.");
    if (cell.axis) return this.memory.positionsMm[cell.axis]?.[cell.index] ?? null;
    const { flagWords, registers } = this.memory;
    return cell.area === "flag" ? Number(bitOf(flagWords, cell.index)) : registers[cell.index];
  }

  /** Sends `request`, which makes these writes, unless the user thinks better of it. */
  async write(writes: readonly RetainedWrite[], request: Ask): Promise<void> {
    const asked = writes.map((write) => this.withPosition(write));
    if (asked.some((write) => this.losesValue(write))) {
      const names = asked.map((write) => nameOf(this.station, write)).join(" and ");
      const text = [...asked.map((write) => describeWrite(this.station, write)), this.doubts(asked)].join(
        " ",
      );
      if (!(await confirmed(`Overwrite ${names}?`, text.trim(), "Overwrite"))) return;
      if (writes.some((write, at) => this.hasChanged(write, asked[at])))
        throw new Refused(
          "The value or the axis's position has changed since the question. Nothing was written.",
        );
    }
    this.followed = undefined;
    this.outcome.hidden = true;
    await this.station.ask(request);
    this.followed = { writes, noticesLeft: NOTICES_UNTIL_WARNED };
  }

  private withPosition(write: RetainedWrite): RetainedWrite {
    if (write.area !== "position" || write.after !== "here") return write;
    const { station } = this;
    const refusal = station.why(needsSoundSensor(station, write.axis));
    if (refusal || !station.live) throw new Refused(refusal);
    return { ...write, after: station.live.axes[placeOf(station, write.axis)].positionMm };
  }

  /** Programs rely on a named position, even on one that has no value yet. */
  private losesValue(write: RetainedWrite): boolean {
    if (write.before === write.after) return false;
    if (write.area !== "position") return write.before !== 0;
    return write.before !== null || positionName(this.station, write.axis, write.index) !== "";
  }

  private hasChanged(write: RetainedWrite, asked: RetainedWrite): boolean {
    if (this.held(write) !== write.before) return true;
    if (write.area !== "position") return false;
    const { toleranceMm } = this.station.hello.axes[placeOf(this.station, write.axis)];
    return Math.abs(Number(this.withPosition(write).after) - Number(asked.after)) > toleranceMm;
  }

  private doubts(writes: readonly RetainedWrite[]): string {
    const beyond = writes.flatMap((write) => {
      if (write.area !== "position") return [];
      const [lowerMm, upperMm] = this.station.hello.axes[placeOf(this.station, write.axis)].limitsMm;
      const mm = Number(write.after);
      const limits = `the limits of ${write.axis}, ${fixed(lowerMm, 2)} to ${fixed(upperMm, 2)} mm`;
      return mm < lowerMm || mm > upperMm ? `That is beyond ${limits}: it cannot be a target.` : [];
    });
    return beyond.join(" ");
  }

  private follow(followed: Followed, live: Live): void {
    followed.sinceMs ??= live.timeMs;
    if (live.timeMs === followed.sinceMs) return;
    if (followed.text === undefined) {
      const writes = followed.writes.map((write) =>
        write.area === "position" && write.after === "here"
          ? { ...write, after: this.held(write) ?? write.after }
          : write,
      );
      followed.doubts = this.doubts(writes);
      followed.text = [...writes.map((write) => describeWrite(this.station, write)), followed.doubts]
        .join(" ")
        .trim();
    }
    const { text, doubts, sinceMs } = followed;
    const end = (fate: string): void => {
      this.followed = undefined;
      this.show(doubts ? "warning" : "done", `${text} ${fate}`);
    };
    if (!this.station.hello.retainsData) end("It lasts only for this run.");
    else if (cannotSave(live)) this.show("warning", `${text} ${NOT_KEPT}`);
    else if (live.timeMs < sinceMs + SAVE_TRIED_AFTER_MS || followed.noticesLeft-- > 0)
      this.show("pending", `${text} Saving…`);
    else end("It is kept.");
  }

  private show(look: "pending" | "done" | "warning", text: string): void {
    if (!this.outcome.hidden && this.outcome.textContent === text) return;
    Object.assign(this.outcome, { className: `outcome ${look}`, textContent: text, hidden: false });
    // By now the line may be out of sight.
    if (look === "warning") tell("warning", text);
  }
}
