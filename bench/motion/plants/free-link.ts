// A Modbus link on its own clock, as the product's drive works it: read the sensor, wait for a scan, write the valve.
import type { Plant } from "../../../io/simulated/plant.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { Draws } from "./draws.ts";

const SCAN_WAIT_MS = 1;

export interface FreeLinkOptions {
  /** Each cycle's length is drawn anew between these two. */
  readonly cycleMs: readonly [shortest: number, longest: number];
  /** The coupler converts on its own, so a sample is up to this old when it is read. Nobody is told. */
  readonly sampleAgeMs: number;
}

export class FreeLink {
  /** The scan's latest. */
  commandVolts = SAFE_VALVE_VOLTS;

  private readonly options: FreeLinkOptions;
  private readonly plant: Plant;
  private readonly valveDelayMs: number;
  private readonly draws: Draws;
  /** The latest first. */
  private readonly events: { readonly atMs: number; readonly happen: () => void }[] = [];
  private nowMs = 0;
  private valveVolts = SAFE_VALVE_VOLTS;
  private postedVolts: number | undefined;

  /** The plant is stepped from event to event, so it must have no delay that counts steps: pass that here. */
  constructor(options: FreeLinkOptions, plant: Plant, valveDelayMs: number, draws: Draws) {
    this.options = options;
    this.plant = plant;
    this.valveDelayMs = valveDelayMs;
    this.draws = draws;
    this.planCycle(options.sampleAgeMs);
  }

  /** Lets the channel's step pass. The link's times are smoothed means, as the drive gives them. */
  sense(channel: AxisChannel): void {
    const endMs = this.nowMs + 1000 * channel.stepS;
    for (let next = this.events.at(-1); next && next.atMs <= endMs; next = this.events.at(-1)) {
      this.events.pop();
      this.runTo(next.atMs);
      next.happen();
    }
    this.runTo(endMs);
    const [shortestMs, longestMs] = this.options.cycleMs;
    channel.linkCycleS = (shortestMs + longestMs) / 2000;
    channel.linkDelayS = (channel.linkCycleS + SCAN_WAIT_MS / 1000) / 2;
    channel.sampleIsNew = this.postedVolts !== undefined;
    channel.sensorVolts = this.postedVolts ?? channel.sensorVolts;
    this.postedVolts = undefined;
  }

  private runTo(atMs: number): void {
    // A vanishing step would only amplify rounding.
    if (atMs - this.nowMs > 1e-6) this.plant.advance(this.valveVolts, (atMs - this.nowMs) / 1000);
    this.nowMs = Math.max(atMs, this.nowMs);
  }

  private at(atMs: number, happen: () => void): void {
    this.events.splice(this.events.findLastIndex((event) => event.atMs > atMs) + 1, 0, { atMs, happen });
  }

  private planCycle(startMs: number): void {
    const cycleMs = this.draws.between(...this.options.cycleMs);
    const requestMs = (cycleMs - SCAN_WAIT_MS) / 2;
    const writeMs = startMs + requestMs + SCAN_WAIT_MS;
    this.at(startMs + requestMs / 2 - this.draws.between(0, this.options.sampleAgeMs), () => {
      const sampleVolts = this.plant.sensorVolts();
      this.at(startMs + requestMs, () => {
        this.postedVolts = sampleVolts;
      });
      this.planCycle(startMs + cycleMs);
    });
    this.at(writeMs, () => {
      const sentVolts = this.commandVolts;
      this.at(writeMs + requestMs / 2 + this.valveDelayMs, () => {
        this.valveVolts = sentVolts;
      });
    });
  }
}
