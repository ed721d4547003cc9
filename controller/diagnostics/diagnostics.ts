// All that watches a run, with or without a panel. It reads the scan's events and rows, and steers nothing.
import { join } from "node:path";
import type { DeviceEvent, TimedEvent } from "../../spc200/events.ts";
import type { ProcessImage } from "../../spc200/process-image.ts";
import { ServiceImage } from "../../spc200/service-image.ts";
import { printable } from "../../spc200/text/printable.ts";
import { sparing } from "../limits/sparing.ts";
import { localTime } from "../log/clock-text.ts";
import type { Project } from "../project/project.ts";
import type { Disk } from "../retained/disk.ts";
import type { Retention } from "../retained/start-up.ts";
import { VERSION } from "../version.ts";
import { ConditionFile } from "./condition/condition-file.ts";
import { ConditionMonitor } from "./condition/condition-monitor.ts";
import type { Computer } from "./events/computer.ts";
import { EventHistory } from "./events/event-history.ts";
import { readFileTexts } from "./events/file-texts.ts";
import { happeningOf } from "./events/happenings.ts";
import { type Ending, RunRecord } from "./events/run-record.ts";
import { showCondition, showEvents } from "./for-hosts.ts";
import { HandshakeMonitor, type Violation } from "./handshake/handshake-monitor.ts";
import { FlightRecorder } from "./recorder/flight-recorder.ts";
import { History } from "./recorder/history.ts";
import { RECORDINGS_FOLDER } from "./recorder/recording-folder.ts";
import { SectorSaver } from "./sector-saver.ts";
import { StandingWarnings } from "./standing-warnings.ts";

export const HANDSHAKE_PREFIX = "Handshake: ";
const LOOK_INTERVAL_MS = 1000;
/** What a power cut may cost of the condition figures. */
const CONDITION_INTERVAL_MS = 300_000;

export interface DiagnosticsLink {
  readonly project: Project;
  /** Without it, all stays in memory. */
  readonly retention: Retention | undefined;
  /** The project file's text. Empty where the project was not taken as its file has it. */
  readonly settingsText?: string;
  /** Since power-on, as in events and rows. */
  nowMs(): number;
  /** It comes back among the events of a later tick. */
  report(event: DeviceEvent): void;
  readonly computer?: Computer;
  readonly disk?: Disk;
}

/** What a tick has found. */
export interface Observed {
  readonly findings: readonly Violation[];
  readonly recordingsChanged: boolean;
}

export class Diagnostics {
  readonly scans = new History();
  readonly recorder: FlightRecorder;
  readonly events: EventHistory;
  readonly condition: ConditionMonitor;
  readonly warnings: StandingWarnings;
  /** For the Modbus servers. */
  readonly image = new ServiceImage();
  private readonly link: DiagnosticsLink;
  private readonly monitor: HandshakeMonitor;
  private readonly run: RunRecord;
  private readonly savers: readonly SectorSaver[];
  private readonly warnHandshake: (message: string) => void;
  private readonly warnFailure: (message: string) => void;
  private comparing: Promise<void> = Promise.resolve();
  private shownRevision = 0;
  private nextLookMs = 0;
  private nextStoreMs = CONDITION_INTERVAL_MS;

  constructor(link: DiagnosticsLink) {
    const { project, retention, computer, disk } = link;
    const log = (level: "info" | "warning", message: string): void =>
      link.report({ kind: "note", level, message });
    const warner = (prefix: string): ((message: string) => void) =>
      sparing(
        (message) => log("warning", prefix + message),
        () => link.nowMs(),
      );
    this.link = link;
    this.warnHandshake = warner(HANDSHAKE_PREFIX);
    this.warnFailure = warner("Diagnostics: internal error: ");
    this.monitor = new HandshakeMonitor(project);
    this.recorder = new FlightRecorder(
      this.scans,
      retention && join(retention.folder, RECORDINGS_FOLDER),
      log,
    );
    this.warnings = new StandingWarnings((event) => link.report(event));
    this.events = new EventHistory(retention?.folder, computer, disk);
    const conditionFile = new ConditionFile(retention?.folder, disk);
    this.condition = new ConditionMonitor(
      project,
      retention?.measurements ?? {},
      conditionFile,
      this.warnings,
    );
    this.savers = [
      new SectorSaver(this.events.file, "The event history", log),
      new SectorSaver(conditionFile.sectors, "The condition of the axes", log),
    ];
    this.run = new RunRecord(this.events);
    const news = this.run.begin(VERSION);
    if (news) link.report({ kind: "note", level: "warning", message: news, entry: "none" });
    if (link.settingsText) this.compareFiles(link.settingsText);
  }

  /** Every 25 ms, with what has happened since the last time. Never throws, which would shut the machine down. */
  tick(events: readonly TimedEvent[], rows: Float64Array, image: ProcessImage): Observed {
    try {
      const nowMs = this.link.nowMs();
      this.scans.add(rows);
      if (nowMs >= this.nextLookMs) this.look(image, nowMs);
      this.take(events, image);
      for (const saver of this.savers) saver.saveIfDue(nowMs);
      if (this.events.revision !== this.shownRevision)
        showEvents(this.image, this.events.entries, this.run.lastEnding);
      this.shownRevision = this.events.revision;
      const findings = this.monitor.watch(rows, image);
      for (const { text } of findings) this.warnHandshake(text);
      return { findings, recordingsChanged: this.recorder.tick(nowMs) };
    } catch (error) {
      this.warnFailure(printable(String(error), 300));
      return { findings: [], recordingsChanged: false };
    }
  }

  /** After the last tick. All but the recordings is on the disk when it returns. */
  finish(ending: Ending, image: ProcessImage): void {
    this.observeCondition(image);
    this.condition.store();
    this.run.end(ending);
    for (const saver of this.savers) saver.saveAll(this.link.nowMs());
  }

  async close(): Promise<void> {
    await Promise.all([this.recorder.close(), this.comparing]);
    for (const saver of this.savers) saver.saveAll(this.link.nowMs());
  }

  private look(image: ProcessImage, nowMs: number): void {
    this.nextLookMs = nowMs + LOOK_INTERVAL_MS;
    this.run.tick();
    this.observeCondition(image);
    showCondition(this.image, this.condition.axes, this.warnings);
    if (nowMs < this.nextStoreMs) return;
    this.nextStoreMs = nowMs + CONDITION_INTERVAL_MS;
    this.condition.store();
  }

  private observeCondition(image: ProcessImage): void {
    this.condition.observe(image, localTime(this.events.computer.wallMs()).slice(0, 10));
  }

  private take(events: readonly TimedEvent[], image: ProcessImage): void {
    for (const event of events) {
      // A warning has no moment that a recording would explain.
      if (event.kind === "fault" && event.fault.stage !== "D") this.recorder.onFault(event);
      if (event.kind === "identified") {
        // The run's own sums belong to the identification before.
        this.observeCondition(image);
        this.condition.onIdentified(event.axis, event.measurements);
      }
      const happening = happeningOf(event);
      if (!happening) continue;
      // First, so that the entry comes after a change of the clock, whose time it has.
      this.run.tick();
      this.events.add(happening, this.events.stamp(this.link.nowMs() - event.timeMs));
      if (happening.kind === "settings" || happening.kind === "program") this.compareFiles();
    }
  }

  /** With the text of the start, differences are entered. Without, the panel has made them, and said so. */
  private compareFiles(settingsText?: string): void {
    const { project, retention } = this.link;
    if (!retention) return;
    this.comparing = this.comparing.then(async () =>
      this.run.compareFiles(await readFileTexts(project, settingsText), settingsText === undefined),
    );
  }
}
