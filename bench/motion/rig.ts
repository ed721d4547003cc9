// The product's axis in a loop with a plant, on virtual time, with the timing of a real scan or link.
import type { FaultCause } from "../../spc200/faults/faults.ts";
import { Axis } from "../../spc200/motion/axis/axis.ts";
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import { Identification } from "../../spc200/motion/identify/identification.ts";
import type { Tuning } from "../../spc200/motion/tuning.ts";
import { Draws } from "./plants/draws.ts";
import { FreeLink, type FreeLinkOptions } from "./plants/free-link.ts";
import { type BenchPlant, buildPlant, type PlantSpec } from "./plants/matrix.ts";

const LONGEST_IDENTIFICATION_S = 180;
const LONGEST_RECOVERY_S = 5;

export interface LoopOptions {
  /** Default 1. */
  readonly scanMs?: number;
  /** Default 16, or 12 over a link. */
  readonly sensorBits?: number;
  /** This share of the scans starts up to 0.9 of a period late. */
  readonly lateShare?: number;
  /** Before this share of the scans, 1 to `mostMissed` (default 5) scans are left out. */
  readonly missedShare?: number;
  readonly mostMissed?: number;
  /** One exchange a cycle. Half of the delay, from a sample to the valve's answer, passes on each way. Whole scans. */
  readonly link?: { readonly cycleMs: number; readonly delayMs: number; readonly jitterMs?: number };
  /** In place of `link`: one that is not in step with the scan. */
  readonly freeLink?: FreeLinkOptions;
  /** The watchdog of the link's coupler, as the axis is told it. */
  readonly watchdogMs?: number;
  readonly tuning?: Tuning;
}

export class Rig {
  readonly axis: Axis;
  readonly plant: BenchPlant;
  readonly scanMs: number;
  readonly faults: FaultCause[] = [];
  timeS = 0;
  enabled = false;
  /** Runs after the regulator, so it may set the valve in its place. */
  afterRegulator: (() => void) | undefined;

  private readonly options: LoopOptions;
  private readonly draws: Draws;
  private readonly freeLink: FreeLink | undefined;
  private scans = 0;
  private lateS = 0;
  private valveVolts = SAFE_VALVE_VOLTS;
  /** What is on its way over the link, by the scan in which it arrives. */
  private readonly samples = new Map<number, number>();
  private readonly commands = new Map<number, number>();

  constructor(spec: PlantSpec, options: LoopOptions = {}) {
    const { scanMs = 1, link, freeLink, sensorBits = link ? 12 : spec.truth.sensorBits } = options;
    this.options = options;
    this.scanMs = scanMs;
    this.draws = new Draws(90_000 + spec.seed);
    this.plant = buildPlant(spec.physics, {
      ...spec.truth,
      sensorBits,
      delayScans: freeLink ? 0 : spec.truth.delayScans,
    });
    this.freeLink =
      freeLink && new FreeLink(freeLink, this.plant, spec.truth.delayScans * scanMs, this.draws);
    this.axis = new Axis(
      "X",
      spec.settings,
      scanMs,
      {
        report: () => {},
        raise: (fault) => {
          this.faults.push(fault);
          this.axis.onFault(fault);
          this.axis.cut();
        },
      },
      options.tuning,
    );
    this.axis.channel.linkCycleS = (link?.cycleMs ?? 0) / 1000;
    this.axis.channel.linkDelayS = (link?.delayMs ?? 0) / 1000;
    this.axis.channel.linkHoldS = (options.watchdogMs ?? 0) / 1000;
    this.axis.channel.sensorVolts = this.plant.sensorVolts();
  }

  /** The first half of a scan: orders are given between it and `act`. */
  sense(): void {
    const { axis, plant, draws } = this;
    const { lateShare, missedShare, mostMissed = 5, link } = this.options;
    const scanS = this.scanMs / 1000;
    const missed = missedShare && draws.chance(missedShare) ? Math.ceil(draws.between(0, mostMissed)) : 0;
    const lateS = lateShare && draws.chance(lateShare) ? draws.between(0, 0.9 * scanS) : 0;
    const lastStepS = scanS + lateS - this.lateS;
    this.lateS = lateS;
    axis.channel.stepS = missed * scanS + lastStepS;
    this.timeS += axis.channel.stepS;
    this.scans++;
    if (this.freeLink) {
      this.freeLink.commandVolts = this.valveVolts;
      this.freeLink.sense(axis.channel);
    } else {
      for (let scan = 0; scan < missed; scan++) plant.advance(this.valveVolts, scanS);
      plant.advance(this.valveVolts, lastStepS);
      if (link) this.receive(link.cycleMs, link.delayMs);
      else axis.channel.sensorVolts = plant.sensorVolts();
    }
    axis.sense();
    this.beforeMonitoring();
    axis.monitor(this.enabled ? "move" : "off");
  }

  protected beforeMonitoring(): void {}

  /** As an operator would: acknowledges a fault, enables the axis, and waits until it stands. */
  recover(): void {
    this.enabled = true;
    for (
      const endS = this.timeS + LONGEST_RECOVERY_S;
      this.axis.state !== "Standstill" && this.timeS < endS;
    ) {
      this.axis.acknowledge();
      this.run(0.05);
    }
  }

  act(): void {
    const { channel } = this.axis;
    const { link } = this.options;
    this.axis.regulate();
    this.afterRegulator?.();
    if (!link) {
      this.valveVolts = channel.valveVolts;
      return;
    }
    if (channel.sampleIsNew)
      this.commands.set(this.scans + Math.ceil(link.delayMs / this.scanMs / 2), channel.valveVolts);
    this.valveVolts = this.commands.get(this.scans) ?? this.valveVolts;
    this.commands.delete(this.scans);
  }

  run(seconds: number): void {
    for (const endS = this.timeS + seconds; this.timeS < endS; ) {
      this.sense();
      this.act();
    }
  }

  /** Returns why it failed, if it did. */
  identify(): string | undefined {
    const { axis } = this;
    const identification = new Identification(axis.servo, axis.channel, axis.settings, this.scanMs);
    this.recover();
    axis.beginIdentification();
    this.afterRegulator = () => identification.step();
    const endS = this.timeS + LONGEST_IDENTIFICATION_S;
    while (!identification.outcome && this.timeS < endS) this.run(1e-6);
    if (!identification.outcome) identification.abort();
    this.afterRegulator = undefined;
    axis.endIdentification(true);
    const { outcome } = identification;
    if (outcome?.kind === "failed") return outcome.detail;
    if (!outcome || !("measurements" in outcome)) return `stuck in ${identification.stage}`;
    axis.servo.setMeasurements(outcome.measurements);
    return undefined;
  }

  /** As it was up to `jitterMs` ago. */
  private staleVolts(): number {
    const { jitterMs } = this.options.link ?? {};
    const behindMm = jitterMs ? (this.plant.speedMmS * this.draws.between(0, jitterMs)) / 1000 : 0;
    return this.plant.sensorVolts() - (FULL_SCALE_VOLTS * behindMm) / this.axis.settings.strokeMm;
  }

  private receive(cycleMs: number, delayMs: number): void {
    const { channel } = this.axis;
    if (this.scans % Math.round(cycleMs / this.scanMs) === 0)
      this.samples.set(this.scans + Math.floor(delayMs / this.scanMs / 2), this.staleVolts());
    channel.sensorVolts = this.samples.get(this.scans) ?? channel.sensorVolts;
    channel.sampleIsNew = this.samples.delete(this.scans);
  }
}
