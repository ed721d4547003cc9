// The scope: its toolbar, and which stretch of which scans it shows.
import "./scope.css";
import { axisOfFault, faultsIn, type RecordedFault } from "../../../diagnostics/recorder/recording.ts";
import type { Hello, Recording } from "../../protocol.ts";
import { setText } from "../frame/dom.ts";
import type { RecordingLink } from "./recording-links.ts";
import { listenForGestures } from "./scope-gestures.ts";
import { recallScope, rememberScope, type Still, type Wanted } from "./scope-memory.ts";
import { part, ScopePlots } from "./scope-plots.ts";
import { lastTimeMs, RowStore, SCOPE_ROW } from "./scope-rows.ts";

const WINDOWS_S = [0.2, 0.5, 1, 2, 5, 10, 20];
const SHORTEST_SPAN_MS = 10;
const LIVE_FRAME_MS = 60;
const GONE = "gone";

export class Scope {
  private readonly store = new RowStore();
  private readonly plots: ScopePlots;
  private readonly resizing = new ResizeObserver(() => this.redraw());
  private readonly source: HTMLSelectElement;
  private readonly axis: HTMLSelectElement;
  private readonly window: HTMLSelectElement;
  private readonly pauseButton: HTMLButtonElement;
  private readonly status: HTMLElement;
  private readonly exportLabel: HTMLElement;
  private readonly links: readonly HTMLAnchorElement[];
  private readonly cursor: HTMLElement;
  private recordings: readonly Recording[] = [];
  /** Undefined while live. */
  private still: Still | undefined;
  private wanted: Wanted | undefined;
  private toMs = 0;
  private spanMs = 5000;
  /** To come back to after zooming. */
  private liveSpanMs = this.spanMs;
  private readonly otherSpan = Object.assign(new Option(), { hidden: true });
  private cursorPlace: number | undefined;
  private problem = "";
  private visible = false;
  private framePending = false;
  private drawnAtMs = 0;

  constructor(container: HTMLElement, hello: Hello, ended: AbortSignal) {
    const root = part(container, "div", "scope card");
    const bar = part(root, "div", "scope-bar");
    const choice = (label: string, options: HTMLOptionElement[], onChange: () => void): HTMLSelectElement => {
      const select = part(part(bar, "label", "", label), "select");
      select.ariaLabel = label;
      select.append(...options);
      select.addEventListener("change", onChange);
      return select;
    };
    const button = (parent: HTMLElement, text: string, label: string, act: () => void): HTMLButtonElement => {
      const element = Object.assign(part(parent, "button", "", text), { type: "button", onclick: act });
      if (label) element.title = element.ariaLabel = label;
      return element;
    };
    this.source = choice("Show", [new Option("Live", "")], () => this.onSource());
    const axes = hello.axes.map(({ name, index }) => new Option(name, String(index)));
    this.axis = choice("Axis", axes, () => this.redraw());
    const windows = WINDOWS_S.map((s) => new Option(`${s} s`, String(1000 * s)));
    this.window = choice("Window", [...windows, this.otherSpan], () =>
      this.setSpan(Number(this.window.value), this.focus()),
    );
    this.pauseButton = button(bar, "Pause", "", () => (this.still ? this.goLive() : this.pause()));
    const steps = part(bar, "span", "scope-steps");
    button(steps, "‹", "Earlier", () => this.pan(-0.25));
    button(steps, "+", "Zoom in", () => this.zoom(0.5, this.focus()));
    button(steps, "−", "Zoom out", () => this.zoom(2, this.focus()));
    button(steps, "›", "Later", () => this.pan(0.25));
    const exports = part(bar, "span", "scope-exports");
    this.exportLabel = part(exports, "span");
    this.links = ["CSV", "VCD"].map((text) => Object.assign(part(exports, "a", "", text), { download: "" }));

    this.status = part(root, "p", "scope-status");
    const host = part(root, "div", "scope-plots");
    this.plots = new ScopePlots(host, hello);
    const surface = part(host, "div", "scope-surface");
    this.cursor = part(surface, "div", "scope-cursor");
    listenForGestures(surface, {
      point: (place) => {
        this.cursorPlace = place;
        this.showCursor();
      },
      pan: (distance) => this.pan(distance),
      zoom: (factor, place) => this.zoom(factor, place),
      isLive: () => !this.still,
    });
    this.resizing.observe(host);
    this.restore();
    addEventListener("pagehide", () => this.remember(), { signal: ended });
    ended.addEventListener("abort", () => this.destroy());
  }

  addRows(rows: Float64Array): void {
    this.store.add(rows);
    if (!this.still) this.redraw(this.drawnAtMs + LIVE_FRAME_MS - performance.now());
  }

  /** With each connection: the controller may have restarted, and its clock with it. */
  forgetRows(): void {
    this.store.clear();
  }

  setRecordings(list: readonly Recording[]): void {
    this.recordings = list;
    this.offerSources();
    // After a restart the list is short until the controller has read its folder.
    if (this.wanted) void this.load(this.wanted);
  }

  /** At one of its faults, with that fault's axis. */
  open(link: RecordingLink): void {
    this.wanted = link;
    void this.load(link);
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.redraw();
  }

  private destroy(): void {
    this.remember();
    this.visible = false;
    this.resizing.disconnect();
    this.plots.destroy();
  }

  private restore(): void {
    const { axis, liveSpanMs = this.spanMs, spanMs, toMs = 0, wanted, still } = recallScope();
    this.chooseAxis(axis);
    this.liveSpanMs = liveSpanMs;
    this.still = still;
    this.showSpan(still && spanMs ? spanMs : liveSpanMs);
    this.toMs = toMs;
    if (!still) this.wanted = wanted;
  }

  private remember(): void {
    const { recording, fault = 0 } = this.still ?? {};
    const { liveSpanMs, spanMs, toMs } = this;
    const link = recording && { id: recording.id, time: recording.time, fault };
    const opened = link && { ...link, stretch: { spanMs, toMs } };
    // One that is still on its way counts, unless it is known to be missing.
    const awaited = this.problem === "" ? this.wanted : undefined;
    rememberScope({ axis: this.axis.value, liveSpanMs, spanMs, toMs, wanted: awaited ?? opened }, this.still);
  }

  private chooseAxis(value: string | undefined): void {
    const option = [...this.axis.options].find((each) => each.value === value || each.text === value);
    if (option) option.selected = true;
  }

  private isListed({ id, time }: Recording): boolean {
    return this.recordings.some((listed) => listed.id === id && listed.time === time);
  }

  /** One that is open stays on offer, although the controller no longer has it. */
  private offerSources(): void {
    const open = this.still?.recording;
    const options = this.recordings.map((recording) => new Option(labelOf(recording), recording.id));
    const isGone = open && !this.isListed(open);
    if (isGone) options.unshift(new Option(labelOf(open), GONE));
    this.source.replaceChildren(new Option("Live", ""), ...options.reverse());
    this.source.value = isGone ? GONE : (open?.id ?? "");
    this.redraw();
  }

  private onSource(): void {
    const id = this.source.value;
    if (id === "") this.goLive();
    else if (id !== GONE) this.open({ id, fault: 0 });
  }

  private async load(wanted: Wanted): Promise<void> {
    const recording = this.recordings.find(
      ({ id, time }) => id === wanted.id && time === (wanted.time ?? time),
    );
    this.problem = recording ? "" : `The controller does not have recording ${wanted.id}. `;
    this.redraw();
    if (!recording) return;
    const rows = await fetch(`${pathOf(recording)}.rows`)
      .then(async (response) => (response.ok ? new Float64Array(await response.arrayBuffer()) : undefined))
      .catch(() => undefined);
    if (this.wanted !== wanted) return;
    this.wanted = undefined;
    if (rows?.length) this.showRecording(rows, recording, wanted);
    else this.problem = `Recording ${recording.id} could not be read. Try again, or see the log. `;
    this.offerSources();
  }

  private showRecording(rows: Float64Array, recording: Recording, { fault, stretch }: Wanted): void {
    const faults = faultsIn(recording);
    this.still = { rows, recording, fault: fault < faults.length ? fault : 0 };
    if (stretch) {
      this.showSpan(stretch.spanMs);
      this.toMs = stretch.toMs;
    } else {
      this.chooseAxis(axisOfFault(faults[fault] ?? recording));
      this.setSpan(Number.POSITIVE_INFINITY, 0.5);
    }
  }

  /** The one that the time counts from. */
  private get fault(): RecordedFault | undefined {
    const { recording, fault = 0 } = this.still ?? {};
    return recording && faultsIn(recording)[fault];
  }

  private goLive(): void {
    this.still = this.wanted = undefined;
    this.problem = "";
    this.offerSources();
    this.setSpan(this.liveSpanMs, 1);
  }

  private pause(): void {
    this.still ??= { rows: this.store.rows.slice() };
    this.wanted = undefined;
    this.problem = "";
    this.redraw();
  }

  private pan(distance: number): void {
    this.pause();
    this.toMs += distance * this.spanMs;
    this.keepWithinRows();
  }

  private zoom(factor: number, place: number): void {
    this.pause();
    this.setSpan(factor * this.spanMs, place);
  }

  /** Where the toolbar zooms: on the present, on a fault that is in view, or else on the middle. */
  private focus(): number {
    if (!this.still) return 1;
    const faultPlace = 1 - (this.toMs - (this.fault?.faultMs ?? Number.NaN)) / this.spanMs;
    return faultPlace >= 0 && faultPlace <= 1 ? faultPlace : 0.5;
  }

  /** The time at `place` stays there. */
  private setSpan(wantedMs: number, place: number): void {
    const rows = this.still?.rows;
    const longestMs = rows?.length ? lastTimeMs(rows) - rows[SCOPE_ROW.timeMs] : wantedMs;
    const spanMs = Math.max(SHORTEST_SPAN_MS, Math.min(wantedMs, longestMs));
    this.toMs += (1 - place) * (spanMs - this.spanMs);
    if (!this.still) this.liveSpanMs = spanMs;
    this.showSpan(spanMs);
    this.keepWithinRows();
  }

  private showSpan(spanMs: number): void {
    this.spanMs = spanMs;
    this.otherSpan.value = String(spanMs);
    this.otherSpan.text = `${Number((spanMs / 1000).toPrecision(2))} s`;
    this.window.value = String(spanMs);
  }

  private keepWithinRows(): void {
    const rows = this.still?.rows;
    if (rows?.length)
      this.toMs = Math.min(lastTimeMs(rows), Math.max(this.toMs, rows[SCOPE_ROW.timeMs] + this.spanMs));
    this.redraw();
  }

  private redraw(delayMs = 0): void {
    if (!this.visible || this.framePending) return;
    this.framePending = true;
    // A tab in the background gets no animation frames.
    setTimeout(() => requestAnimationFrame(() => this.draw()), delayMs);
  }

  private draw(): void {
    this.framePending = false;
    if (!this.visible) return;
    this.drawnAtMs = performance.now();
    const { rows, recording } = this.still ?? { rows: this.store.rows };
    if (!this.still) this.toMs = lastTimeMs(rows);
    const { toMs, spanMs } = this;
    const axis = Number(this.axis.value);
    const faultsMs = recording ? faultsIn(recording).map(({ faultMs }) => faultMs) : [];
    this.plots.show({ rows, fromMs: toMs - spanMs, toMs, axis, zeroMs: this.fault?.faultMs ?? 0, faultsMs });
    const isGone = recording !== undefined && !this.isListed(recording);
    setText(this.pauseButton, this.still ? "Go live" : "Pause");
    const exported = recording ? "This recording:" : "Latest 20\u00a0s:";
    setText(this.exportLabel, isGone ? "The controller no longer has it." : exported);
    for (const link of this.links) {
      link.href = `${recording ? pathOf(recording) : "/scope"}.${link.text.toLowerCase()}`;
      link.hidden = isGone;
    }
    this.showCursor();
  }

  /** Without a cursor, the readouts are those of the right edge. */
  private showCursor(): void {
    const { toMs, spanMs, cursorPlace, fault } = this;
    const timeMs = this.plots.readAt(toMs - (1 - (cursorPlace ?? 1)) * spanMs);
    const place = timeMs === undefined ? (cursorPlace ?? 1) : 1 - (toMs - timeMs) / spanMs;
    this.cursor.hidden = cursorPlace === undefined;
    this.cursor.style.left = `${100 * place}%`;
    const at =
      timeMs === undefined ? "No scan here" : `At ${((timeMs - (fault?.faultMs ?? 0)) / 1000).toFixed(3)} s`;
    const others = this.still?.recording?.laterFaults ? "; the thin ones are other faults" : "";
    const what = fault
      ? `The red line, at 0 s, is fault ${fault.faultCode} (${nameOf(fault)})${others}`
      : this.still
        ? "Paused: drag to pan, wheel or pinch to zoom"
        : "Live";
    setText(this.status, `${this.problem}${at} · ${Number(spanMs.toFixed(0))} ms shown · ${what}`);
  }
}

function nameOf(fault: RecordedFault): string {
  const axis = axisOfFault(fault);
  return axis ? `${fault.faultName} on ${axis}` : fault.faultName;
}

function labelOf(recording: Recording): string {
  const more = recording.laterFaults ? ` +${recording.laterFaults.length}` : "";
  return `${nameOf(recording)}${more}, ${new Date(recording.time).toLocaleString()}`;
}

function pathOf({ id }: Recording): string {
  return `/recordings/${encodeURIComponent(id)}`;
}
