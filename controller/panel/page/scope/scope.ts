// The scope: its toolbar, and which stretch of which scans it shows.
import "./scope.css";
import type { Hello, Recording } from "../../protocol.ts";
import { setText } from "../frame/dom.ts";
import { listenForGestures } from "./scope-gestures.ts";
import { part, ScopePlots } from "./scope-plots.ts";
import { lastTimeMs, ROW, RowStore } from "./scope-rows.ts";

const WINDOWS_S = [0.2, 0.5, 1, 2, 5, 10, 20];
const SHORTEST_SPAN_MS = 10;
const LIVE_FRAME_MS = 60;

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
  private still: { readonly rows: Float64Array; readonly recording?: Recording } | undefined;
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

  constructor(container: HTMLElement, hello: Hello) {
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
    this.source = choice("Show", [new Option("Live", "")], () => void this.openSource());
    const axes = hello.axes.map(({ name, index }) => new Option(name, String(index)));
    this.axis = choice("Axis", axes, () => this.redraw());
    const windows = WINDOWS_S.map(
      (s) => new Option(`${s} s`, String(1000 * s), false, 1000 * s === this.spanMs),
    );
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
  }

  addRows(rows: Float64Array): void {
    this.store.add(rows);
    if (!this.still) this.redraw(this.drawnAtMs + LIVE_FRAME_MS - performance.now());
  }

  setRecordings(list: readonly Recording[]): void {
    const chosen = this.recordings.find(({ id }) => id === this.source.value);
    // One that is open stays, although it has gone from the disk.
    this.recordings = chosen && !list.some(({ id }) => id === chosen.id) ? [chosen, ...list] : list;
    const options = this.recordings.map(
      ({ id, time, faultName }) => new Option(`${new Date(time).toLocaleString()} ${faultName}`, id),
    );
    this.source.replaceChildren(new Option("Live", ""), ...options.reverse());
    this.source.value = chosen?.id ?? "";
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.redraw();
  }

  destroy(): void {
    this.visible = false;
    this.resizing.disconnect();
    this.plots.destroy();
  }

  private async openSource(): Promise<void> {
    const recording = this.recordings.find(({ id }) => id === this.source.value);
    if (!recording) return this.goLive();
    const rows = await fetch(`${pathOf(recording)}.rows`)
      .then(async (response) => (response.ok ? new Float64Array(await response.arrayBuffer()) : undefined))
      .catch(() => undefined);
    if (this.source.value !== recording.id) return;
    if (rows?.length) {
      this.still = { rows, recording };
      this.problem = "";
      this.setSpan(Number.POSITIVE_INFINITY, 0.5);
    } else {
      this.goLive();
      this.problem = `Recording ${recording.id} could not be read; see the log. `;
    }
  }

  private goLive(): void {
    this.still = undefined;
    this.problem = this.source.value = "";
    this.setSpan(this.liveSpanMs, 1);
  }

  private pause(): void {
    this.still ??= { rows: this.store.rows.slice() };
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
    const faultPlace = 1 - (this.toMs - (this.still.recording?.faultMs ?? Number.NaN)) / this.spanMs;
    return faultPlace >= 0 && faultPlace <= 1 ? faultPlace : 0.5;
  }

  /** The time at `place` stays there. */
  private setSpan(wantedMs: number, place: number): void {
    const rows = this.still?.rows;
    const longestMs = rows?.length ? lastTimeMs(rows) - rows[ROW.timeMs] : wantedMs;
    const spanMs = Math.max(SHORTEST_SPAN_MS, Math.min(wantedMs, longestMs));
    this.toMs += (1 - place) * (spanMs - this.spanMs);
    this.spanMs = spanMs;
    if (!this.still) this.liveSpanMs = spanMs;
    this.otherSpan.value = String(spanMs);
    this.otherSpan.text = `${Number((spanMs / 1000).toPrecision(2))} s`;
    this.window.value = String(spanMs);
    this.keepWithinRows();
  }

  private keepWithinRows(): void {
    const rows = this.still?.rows;
    if (rows?.length)
      this.toMs = Math.min(lastTimeMs(rows), Math.max(this.toMs, rows[ROW.timeMs] + this.spanMs));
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
    this.plots.show({ rows, fromMs: toMs - spanMs, toMs, axis, faultMs: recording?.faultMs });
    setText(this.pauseButton, this.still ? "Go live" : "Pause");
    setText(this.exportLabel, recording ? "This recording:" : "Latest 20 s:");
    for (const link of this.links)
      link.href = `${recording ? pathOf(recording) : "/scope"}.${link.text.toLowerCase()}`;
    this.showCursor();
  }

  /** Without a cursor, the readouts are those of the right edge. */
  private showCursor(): void {
    const { toMs, spanMs, cursorPlace } = this;
    const recording = this.still?.recording;
    const timeMs = this.plots.readAt(toMs - (1 - (cursorPlace ?? 1)) * spanMs);
    const place = timeMs === undefined ? (cursorPlace ?? 1) : 1 - (toMs - timeMs) / spanMs;
    this.cursor.hidden = cursorPlace === undefined;
    this.cursor.style.left = `${100 * place}%`;
    const at =
      timeMs === undefined
        ? "No scan here"
        : `At ${((timeMs - (recording?.faultMs ?? 0)) / 1000).toFixed(3)} s`;
    const what = recording
      ? `The red line, at 0 s, is fault ${recording.faultCode} (${recording.faultName})`
      : this.still
        ? "Paused: drag to pan, wheel or pinch to zoom"
        : "Live";
    setText(this.status, `${this.problem}${at} · ${Number(spanMs.toFixed(0))} ms shown · ${what}`);
  }
}

function pathOf({ id }: Recording): string {
  return `/recordings/${encodeURIComponent(id)}`;
}
