// What a step of the guide is made of, and what the steps of one axis share.
import type { Hello, Live } from "../../protocol.ts";
import type { Child } from "../frame/dom.ts";
import type { Station } from "../frame/station.ts";
import type { Need } from "./motion-bar.ts";

export interface Verdict {
  readonly look: "good" | "warning";
  readonly text: string;
}

export interface GuideStep {
  /** Its name in the address. */
  readonly key: string;
  readonly title: string;
  readonly need: Need | undefined;
  readonly content: readonly Child[];
  /** Below the finding, which a long report would push out of sight. */
  readonly details?: readonly Child[];
  /** What to do now, once its need is met. */
  next(live: Live): string;
  found(live: Live): Verdict | undefined;
}

export const good = (text: string): Verdict => ({ look: "good", text });
export const warning = (text: string): Verdict => ({ look: "warning", text });

/** What has been found. It outlasts the restart by which it is kept, in this tab. */
interface Notes {
  /** On the wire, at the lower and the upper end stop. */
  endVolts?: readonly [number, number];
  /** What the drive needs, given those ends. */
  invertValve?: boolean;
  sensor?: Verdict;
  switchedInputs?: readonly number[];
  forcedOutputs?: readonly number[];
}

export class GuidedAxis {
  readonly station: Station;
  /** Among the axes of `hello` and of `live`. */
  readonly place: number;
  readonly axis: Hello["axes"][number];
  notes: Notes;
  private readonly storageKey: string;

  constructor(station: Station, place: number) {
    this.station = station;
    this.place = place;
    this.axis = station.hello.axes[place];
    // What was found on one kind of drive says nothing of another.
    this.storageKey = `guide ${station.hello.name} ${this.axis.name} ${this.axis.drive}`;
    this.notes = JSON.parse(sessionStorage.getItem(this.storageKey) ?? "{}");
  }

  of(live: Live): Live["axes"][number] {
    return live.axes[this.place];
  }

  note(found: Notes): void {
    const before = JSON.stringify(this.notes);
    this.notes = { ...this.notes, ...found };
    const after = JSON.stringify(this.notes);
    if (after !== before) sessionStorage.setItem(this.storageKey, after);
  }
}
