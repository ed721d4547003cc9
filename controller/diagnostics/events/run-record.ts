// What a run leaves for the next: that it lives, how it ended, and which files it ran. From that come the history's starts and stops.
import { basename } from "node:path";
import { crc32 } from "node:zlib";
import { z } from "zod";
import { localTime, roughSpan } from "../../log/clock-text.ts";
import type { Stamp } from "./entry.ts";
import { type EventHistory, fitted, SECTOR, stampSchema } from "./event-history.ts";

/** An unclean stop is dated by the last of these marks. */
export const ALIVE_INTERVAL_S = 60;
/** NTP slews away what is less. */
const CLOCK_STEP_S = 5;
const DIGEST_LENGTH = 4;
const NO_FILE = ".".repeat(DIGEST_LENGTH);

export type Ending = { readonly kind: "stop" | "shutdown"; readonly message: string };

/** As the controller has read them. Programs by number. */
export interface FileTexts {
  readonly projectFile: string;
  readonly settings: string;
  readonly programs: ReadonlyMap<number, string>;
}

const runSchema = stampSchema.extend({
  state: z.enum(["running", "stop", "shutdown", "unclean-stop"]),
  message: z.string(),
});
/** Digests, with those of programs 0 to 99 in a row. */
const filesSchema = z.object({ settings: z.string(), programs: z.string() });

type Run = z.output<typeof runSchema>;

export class RunRecord {
  /** How the run before this one ended, if there was one. */
  readonly lastEnding: Exclude<Run["state"], "running"> | undefined;
  private readonly history: EventHistory;
  private readonly last: Run | undefined;
  /** The latest look at the clocks. */
  private seen: Stamp | undefined;
  private markedAtS = 0;

  constructor(history: EventHistory) {
    this.history = history;
    this.last = history.file.get(SECTOR.run, runSchema);
    this.lastEnding = this.last?.state === "running" ? "unclean-stop" : this.last?.state;
    this.seen = this.last;
  }

  /** The last run has not said how it ended. */
  get isOpen(): boolean {
    return this.last?.state === "running";
  }

  /** Returns what the log should say of the last run, if that did not end because it was asked to. */
  begin(version: string): string | undefined {
    const { history, last } = this;
    const { cause, time } = this.enterUncleanStop() ?? { cause: last?.message, time: last?.time };
    this.watchClock();
    const when = time && localTime(time);
    const news =
      this.lastEnding === "shutdown"
        ? `The last run shut itself down at ${when}: ${cause}`
        : this.lastEnding === "unclean-stop"
          ? `The last run did not end in order. It was last seen at ${when}. ${cause}`
          : undefined;
    const started = `spc200 ${version} started.`;
    history.add({ kind: "start", message: this.lastEnding === "shutdown" ? `${started} ${news}` : started });
    this.mark("running");
    return news;
  }

  /** About once a second. */
  tick(): void {
    if (this.watchClock().uptimeS - this.markedAtS >= ALIVE_INTERVAL_S) this.mark("running");
  }

  end({ kind, message }: Ending): void {
    this.watchClock();
    this.history.add({ kind, message });
    this.mark(kind, message);
  }

  /** For whoever knows better than the next start could why the last run vanished. */
  endUncleanly(message: string): void {
    this.history.add({ kind: "unclean-stop", message });
    this.mark("unclean-stop", message);
  }

  /** For a history that was copied from a run, which is then no unclean stop of this computer. */
  forget(): void {
    this.mark("stop");
  }

  /** `silently`: the change has an entry already. */
  compareFiles({ projectFile, settings, programs }: FileTexts, silently = false): void {
    const { history } = this;
    const digests = Array.from({ length: 100 }, (_, number) => digestOf(programs.get(number)));
    const before = history.file.get(SECTOR.programs, filesSchema);
    history.file.set(SECTOR.programs, { settings: digestOf(settings), programs: digests.join("") });
    if (!before || silently) return;
    if (before.settings !== digestOf(settings))
      history.add({
        kind: "settings",
        message: `${basename(projectFile)} is not the one that the last run had.`,
      });
    const changed = [...digests.keys()].filter(
      (number) => !before.programs.startsWith(digests[number], DIGEST_LENGTH * number),
    );
    if (changed.length > 0)
      history.add({ kind: "program", message: `Changed since the last run: program ${changed.join(", ")}.` });
  }

  /** If the last run has not said how it ended. Returns the likely cause, and when it was last seen. */
  enterUncleanStop(): { cause: string; time: string } | undefined {
    if (this.last?.state !== "running") return undefined;
    const { time, boot, uptimeS } = this.last;
    const cause =
      boot === this.history.boot
        ? "The computer kept running, so the controller was killed or crashed."
        : "The computer has restarted since, so it lost its power, was reset or crashed.";
    // An entry may be newer than the last mark.
    const newest = this.history.entries.findLast(({ kind }) => kind !== "data");
    const stamp =
      newest?.boot === boot && newest.uptimeS > uptimeS
        ? { time: newest.time, boot, uptimeS: newest.uptimeS }
        : { time, boot, uptimeS };
    const message = `The run ended without a shutdown, within a minute of this time. ${cause}`;
    this.history.add({ kind: "unclean-stop", message }, stamp);
    return { cause, time: stamp.time };
  }

  private watchClock(): Stamp {
    const [before, now] = [this.seen, this.history.stamp()];
    this.seen = now;
    if (before?.boot !== now.boot) return now;
    const stepS = (Date.parse(now.time) - Date.parse(before.time)) / 1000 - (now.uptimeS - before.uptimeS);
    if (Math.abs(stepS) < CLOCK_STEP_S) return now;
    const message = `The clock was set ${stepS > 0 ? "forward" : "back"} by ${roughSpan(Math.abs(stepS))}.`;
    this.history.add({ kind: "clock-set", message }, now);
    this.markedAtS = Number.NEGATIVE_INFINITY;
    return now;
  }

  private mark(state: Run["state"], message = ""): void {
    const stamp = this.history.stamp();
    this.markedAtS = stamp.uptimeS;
    this.history.storeCounts();
    this.history.file.set(SECTOR.run, fitted({ ...stamp, state, message }));
  }
}

function digestOf(text: string | undefined): string {
  if (text === undefined) return NO_FILE;
  return (crc32(text) % 36 ** DIGEST_LENGTH).toString(36).padStart(DIGEST_LENGTH, "0");
}
