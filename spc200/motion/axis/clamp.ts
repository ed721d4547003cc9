// The sequence of an axis's clamp: the load passes between it and the regulator without being dropped.
import type { ClampSettings } from "../../settings.ts";
import type { AxisChannel } from "../channel.ts";
import type { Servo } from "../servo.ts";
import type { LoadTakeUp } from "./load-take-up.ts";

/** "loading": still shut, while the valve builds up the force that carries the load. */
export type ClampState = "shut" | "loading" | "releasing" | "open" | "engaging";

/** "stand": regulated, with nothing to do. "drop": the regulator is off already. */
export type ClampDemand = "open" | "stand" | "shut" | "drop";

/** An axis that has not stopped by then has no air to brake with. */
const LONGEST_BRAKING_S = 0.4;
/** For the regulator to balance a piston that has come free. */
const FREE_S = 0.05;

export class Clamp {
  state: ClampState = "shut";
  /** Set before each update, where the PLC works the clamp: the level of its input. */
  releasedByHost = false;
  /** For how long a move has been waiting for the PLC to release it. */
  withheldS = 0;
  readonly settings: ClampSettings;

  private readonly servo: Servo;
  private readonly channel: AxisChannel;
  private readonly load: LoadTakeUp;
  private inStateS = 0;
  private demand: ClampDemand = "drop";
  private demandedS = 0;
  private requested = false;
  private awaitsOrder = false;
  /** For how long the PLC has had it released with the regulator off. */
  private hangingS = 0;

  constructor(settings: ClampSettings, load: LoadTakeUp, servo: Servo, channel: AxisChannel) {
    this.settings = settings;
    this.servo = servo;
    this.channel = channel;
    this.load = load;
  }

  /** We work it, and the PLC does not. */
  get isOurs(): boolean {
    return this.settings.outputPin !== undefined;
  }

  /** It holds the rod, so the regulator must be off. */
  get holds(): boolean {
    return this.state === "shut" || this.state === "loading";
  }

  /** The level on its coil. */
  get released(): boolean {
    return this.isOurs ? this.state === "releasing" || this.state === "open" : this.releasedByHost;
  }

  /** In each scan in which a move waits for it. */
  request(): void {
    this.requested = true;
  }

  /** After a fault the air may be gone, and each release would drop the load further. */
  awaitOrder(): void {
    this.awaitsOrder = true;
  }

  /** Once a scan. */
  update(byState: ClampDemand): void {
    const { stepS } = this.channel;
    const demand = byState === "stand" && this.requested ? "open" : byState;
    this.withheldS = this.requested && !this.isOurs && !this.releasedByHost ? this.withheldS + stepS : 0;
    this.awaitsOrder &&= demand !== "open";
    this.requested = false;
    this.inStateS += stepS;
    this.demandedS = demand === this.demand ? this.demandedS + stepS : 0;
    this.demand = demand;
    this.hangingS = demand === "drop" && this.releasedByHost ? this.hangingS + stepS : 0;
    // A load that hangs on the air is balanced by itself.
    if (this.hangingS > this.settings.releaseMs / 1000) this.load.handOver();
    else if (this.state === "shut") this.load.leak();
    const next = this.next(this.isOurs ? this.wantsOpen() : this.releasedByHost && demand !== "drop");
    if (next === this.state) return;
    if (next === "loading") this.load.begin();
    else if (next === "shut" && this.state !== "loading") this.load.handOver();
    this.state = next;
    this.inStateS = 0;
  }

  /** After the regulator, whose voltage it overwrites. */
  drive(): void {
    if (this.state === "loading") this.load.drive();
  }

  private wantsOpen(): boolean {
    const { afterMs } = this.settings;
    if (this.demand === "open") return true;
    if (this.demand === "drop") return false;
    if (this.demand === "stand")
      return afterMs === undefined ? !this.awaitsOrder : this.released && this.demandedS < afterMs / 1000;
    // Only a rod that has been free shows the force on it: a release that broke off would leave that unknown.
    const justFreed = this.state === "releasing" || this.inStateS < FREE_S;
    return (
      this.released && (justFreed || this.servo.phase === "braking") && this.demandedS < LONGEST_BRAKING_S
    );
  }

  private next(wantsOpen: boolean): ClampState {
    const { releaseMs, engageMs } = this.settings;
    if (this.demand === "drop") return "shut";
    switch (this.state) {
      case "shut":
        return wantsOpen ? "loading" : "shut";
      case "loading":
        if (!wantsOpen) return "shut";
        return this.load.carried ? "releasing" : "loading";
      case "releasing":
        if (!wantsOpen) return "engaging";
        return this.inStateS >= releaseMs / 1000 ? "open" : "releasing";
      case "open":
        return wantsOpen ? "open" : "engaging";
      case "engaging":
        if (wantsOpen) return "releasing";
        return this.inStateS >= engageMs / 1000 ? "shut" : "engaging";
    }
  }
}
