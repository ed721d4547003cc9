// Keeps the controller's plan for one record up to date while its view is in sight.
import type { RecordAnswer } from "../../server/commissioning/record-protocol.ts";
import type { Station } from "../frame/station.ts";

export type Plan = NonNullable<RecordAnswer["plan"]>;

export interface RecordChoice {
  readonly program: number;
  readonly record: number;
}

/** A running program changes its registers all the time. */
const LEAST_INTERVAL_MS = 200;

export class PlanWatch {
  /** Undefined while nothing is chosen, or the answer for this choice has not come. */
  plan: Plan | undefined;
  private readonly station: Station;
  private readonly onChange: () => void;
  private chosen: RecordChoice | undefined;
  private isStale = false;
  private askedAtMs = Number.NEGATIVE_INFINITY;
  private targets = "";

  constructor(station: Station, shownIn: HTMLElement, onChange: () => void) {
    this.station = station;
    this.onChange = onChange;
    for (const kind of ["memory", "programs"] as const) station.on(kind, () => this.distrust());
    station.stops.addEventListener("lost", () => this.set(undefined));
    station.on("live", ({ axes }) => {
      const targets = axes.map(({ targetMm }) => Math.round(100 * targetMm)).join();
      if (targets !== this.targets) this.distrust();
      this.targets = targets;
      // The plan of a move that is under way stays up until that has ended.
      const waits = this.plan !== undefined && axes.some(({ state }) => state.endsWith("Motion"));
      const isDue = performance.now() > this.askedAtMs + LEAST_INTERVAL_MS;
      if (this.isStale && isDue && !waits && shownIn.offsetParent !== null) void this.ask();
    });
  }

  choose(choice: RecordChoice | undefined): void {
    if (choice?.program === this.chosen?.program && choice?.record === this.chosen?.record) return;
    this.chosen = choice;
    this.set(undefined);
    this.distrust();
  }

  distrust(): void {
    this.isStale = true;
  }

  private async ask(): Promise<void> {
    const { chosen } = this;
    this.isStale = false;
    if (!chosen) return;
    this.askedAtMs = performance.now();
    const { plan } = await this.station.connection.ask({ kind: "plan-record", ...chosen });
    if (chosen === this.chosen && plan?.id !== this.plan?.id) this.set(plan);
  }

  private set(plan: Plan | undefined): void {
    this.plan = plan;
    this.onChange();
  }
}
