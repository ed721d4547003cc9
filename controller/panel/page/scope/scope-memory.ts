// What the scope shows, kept for a page that is built anew or reloaded.
import type { Recording } from "../../protocol.ts";
import type { RecordingLink } from "./recording-links.ts";

const KEY = "scope";

/** Scans that stand still: paused, or a recording's, whose time counts from its fault of this number. */
export interface Still {
  readonly rows: Float64Array;
  readonly recording?: Recording;
  readonly fault?: number;
}

/** A recording that is to be shown. */
export interface Wanted extends RecordingLink {
  /** Of one that was shown before: a controller with no state folder numbers them anew in each run. */
  readonly time?: string;
  /** Likewise. It then keeps its axis too. */
  readonly stretch?: { readonly spanMs: number; readonly toMs: number };
}

export interface ScopeState {
  /** Its place in a row. */
  readonly axis: string;
  readonly liveSpanMs: number;
  readonly spanMs: number;
  readonly toMs: number;
  readonly wanted?: Wanted;
}

/** Too large to store, so a pause outlasts a rebuilt page, but not a reload. */
let lastStill: Still | undefined;

export function rememberScope(state: ScopeState, still: Still | undefined): void {
  lastStill = still;
  sessionStorage.setItem(KEY, JSON.stringify(state));
}

export function recallScope(): Partial<ScopeState> & { readonly still: Still | undefined } {
  return { ...JSON.parse(sessionStorage.getItem(KEY) ?? "{}"), still: lastStill };
}
