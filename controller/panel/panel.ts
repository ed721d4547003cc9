// The commissioning panel: joins its web server, its pages and the controller.

import type { WebSocket } from "ws";
import type { TimedEvent } from "../../spc200/events.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { printable } from "../../spc200/text/printable.ts";
import type { Diagnostics, Observed } from "../diagnostics/diagnostics.ts";
import type { KeptRun } from "../identification/run-file.ts";
import { ProgramEditor } from "./editor/program-editor.ts";
import { SettingsEditor } from "./editor/settings-editor.ts";
import type { PanelLink } from "./link.ts";
import type { Notice, Outcome, PanelRequest } from "./protocol.ts";
import { Client } from "./server/client.ts";
import { Identifications } from "./server/commissioning/identifications.ts";
import { RecordRunner } from "./server/commissioning/record-runner.ts";
import { TestMoves } from "./server/commissioning/test-moves.ts";
import { ControlOwnership } from "./server/control-ownership.ts";
import { helloOf } from "./server/hello.ts";
import { Journal } from "./server/journal.ts";
import { LiveView } from "./server/live.ts";
import { RequestReader } from "./server/requests.ts";
import { Downloads } from "./server/web/downloads.ts";
import { WebServer } from "./server/web/web-server.ts";

const TICKS_PER_LIVE = 2;
/** Each copies the whole history, so it counts as this many requests. */
const SCOPE_COST = 20;

export class Panel {
  private readonly link: PanelLink;
  private readonly clients = new Set<Client>();
  private readonly diagnostics: Diagnostics;
  private readonly journal: Journal;
  private readonly view: LiveView;
  private readonly requests: RequestReader;
  private readonly editor: ProgramEditor;
  private readonly ownership: ControlOwnership;
  private readonly settings: SettingsEditor;
  private readonly records: RecordRunner;
  private readonly testMoves: TestMoves;
  private readonly identifications: Identifications;
  private readonly server: WebServer;
  private hello = "";
  private tickCount = 0;
  private connectionCount = 0;

  constructor(link: PanelLink) {
    const { project, diagnostics } = link;
    this.link = link;
    this.diagnostics = diagnostics;
    this.journal = new Journal(link);
    this.view = new LiveView(project);
    this.requests = new RequestReader(project);
    this.editor = new ProgramEditor(link);
    this.ownership = new ControlOwnership(link);
    this.settings = new SettingsEditor(link, this.ownership, this.editor, (notice) => this.broadcast(notice));
    this.records = new RecordRunner(link, this.ownership, this.editor);
    this.testMoves = new TestMoves(link, this.ownership, diagnostics.scans);
    this.identifications = new Identifications(link);
    this.server = new WebServer({
      downloads: new Downloads(project, diagnostics),
      backups: this.settings.backups,
      logins: link.logins,
      accept: (socket, address) => this.accept(socket, address),
      nowMs: () => link.nowMs(),
      warn: (message) => this.journal.warn(message),
    });
  }

  /** Rejects with the cause and the remedy. */
  async open(): Promise<string> {
    const { project } = this.link;
    if (!project.panel) throw new Error('The project has no panel. Add "panel: {}" to it.');
    this.hello = JSON.stringify(helloOf(this.link));
    await Promise.all([this.editor.load(), this.settings.load()]);
    return `Panel on ${await this.server.open(project.panel)}`;
  }

  /** Every 25 ms, with what has happened since the last time. */
  tick(events: readonly TimedEvent[], rows: Float64Array, observed: Observed): void {
    try {
      this.showNews(events, observed);
      if (++this.tickCount % TICKS_PER_LIVE === 0 && this.clients.size > 0) this.showLive();
    } catch (error) {
      this.failed(error);
    }
    for (const client of this.clients) client.tick(rows, this.ownership.holder === client);
  }

  showRun(run: KeptRun): void {
    this.broadcast(this.identifications.addRun(run));
  }

  async close(): Promise<void> {
    for (const client of this.clients) client.close(1001, "the controller is ending");
    await Promise.all([this.server.close(), this.editor.close(), this.settings.close()]);
  }

  private showNews(events: readonly TimedEvent[], { findings, recordingsChanged }: Observed): void {
    this.testMoves.tick();
    for (const event of events)
      if (event.kind === "identified")
        this.broadcast(this.identifications.addResult(event.axis, event.measurements));
    const lines = this.journal.add(events, findings);
    if (lines.length > 0) this.broadcast({ kind: "log", lines });
    if (events.some(({ kind }) => kind === "fault"))
      this.broadcast({ kind: "faults", faults: this.journal.faults });
    if (recordingsChanged)
      this.broadcast({ kind: "recordings", recordings: this.diagnostics.recorder.list() });
  }

  private showLive(): void {
    const image = this.link.read();
    const memory = this.view.memoryText(image);
    const liveFor = this.view.liveTexts(image, this.journal.faults, this.diagnostics.warnings.all);
    const panelIsMaster = image.status[STATUS.panelIsMaster] !== 0;
    for (const client of this.clients)
      client.show(memory, liveFor(this.ownership.masterFor(client, panelIsMaster)));
  }

  private broadcast(notice: Notice): void {
    if (this.clients.size === 0) return;
    const text = JSON.stringify(notice);
    for (const client of this.clients) client.send(text);
  }

  private accept(socket: WebSocket, address: string): void {
    const client: Client = new Client(socket, `page ${++this.connectionCount} at ${address}`, {
      nowMs: () => this.link.nowMs(),
      onMessage: (text) => void this.answer(client, text),
      onGone: (reason) => {
        this.clients.delete(client);
        this.ownership.leave(client, reason).catch((error) => this.failed(error));
      },
    });
    this.clients.add(client);
    client.send(this.hello);
    client.notify({ kind: "programs", programs: this.editor.views() });
    this.settings.greet(client);
    for (const notice of this.identifications.notices) client.notify(notice);
    client.notify({ kind: "faults", faults: this.journal.faults });
    client.notify({ kind: "recordings", recordings: this.diagnostics.recorder.list() });
    client.notify({ kind: "log", lines: this.journal.recentLines });
  }

  /** Never rejects: an error that escaped this thread would shut the machine down. */
  private async answer(client: Client, text: string): Promise<void> {
    let id: number | undefined;
    let outcome: Outcome;
    try {
      const read = this.requests.read(text);
      if (!read) return client.close(1008, "it sent something that is not a request");
      id = read.id;
      outcome = "refusal" in read ? read : await this.carryOut(client, read);
    } catch (error) {
      this.failed(error);
      outcome = { refusal: "The panel failed to carry this out. See the controller's log." };
    }
    if (id !== undefined) client.notify({ kind: "answer", id, ...outcome });
  }

  private async carryOut(client: Client, request: PanelRequest): Promise<Outcome> {
    switch (request.kind) {
      case "scope":
        if (!request.on) client.stopRows();
        else if (client.spend(SCOPE_COST)) client.startRows(this.diagnostics.scans.rows());
        return {};
      case "check-program":
        return this.editor.check(request.program, request.text);
      case "save-program":
        return this.ownership.alone(client, async () => {
          const outcome = await this.editor.save(request, client.name);
          if (!outcome.refusal) this.broadcast({ kind: "programs", programs: this.editor.views() });
          return outcome;
        });
      case "check-settings":
      case "save-settings":
      case "restart":
      case "check-restore":
      case "restore":
        return this.settings.carryOut(client, request);
      case "plan-record":
      case "record":
        return this.records.carryOut(client, request);
      case "test-move":
        return this.testMoves.run(client, request);
      default: {
        const { id: _id, ...command } = request;
        return { refusal: await this.ownership.command(client, command) };
      }
    }
  }

  private failed(error: unknown): void {
    this.journal.warn(`internal error: ${printable(String(error), 300)}`);
  }
}
