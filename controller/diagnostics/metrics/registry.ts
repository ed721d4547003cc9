// The metrics, in Prometheus's names and base units. Each is read when it is asked for.
import { Counter, Gauge, Registry } from "prom-client";
import type { TimedEvent } from "../../../spc200/events.ts";
import { FAULT_KINDS, type FaultName, faultCode } from "../../../spc200/faults/faults.ts";
import { WARNINGS, warningBit } from "../../../spc200/faults/warnings.ts";
import type { FigureName } from "../../../spc200/motion/condition/figures.ts";
import { SUM, SUM_COUNT } from "../../../spc200/motion/condition/sums.ts";
import { WEAR_NAMES } from "../../../spc200/motion/condition/wear-watch.ts";
import { AXIS_NAMES, axisIndex } from "../../../spc200/names.ts";
import { HEALTH, type ProcessImage, STATUS } from "../../../spc200/process-image.ts";
import { READY } from "../../../spc200/signals.ts";
import type { Project } from "../../project/project.ts";
import { VERSION } from "../../version.ts";
import type { AxisCondition } from "../condition/condition-view.ts";
import type { Diagnostics } from "../diagnostics.ts";

export interface MetricsSource {
  readonly project: Project;
  readonly diagnostics: Diagnostics;
  /** Kept up by its owner. */
  readonly image: ProcessImage;
  nowMs(): number;
}

/** A null leaves its series out. */
type Sample = readonly [labels: Record<string, string>, value: number | null | undefined];

const FIGURES: Readonly<
  Record<FigureName, readonly [name: string, unit: string, perUnit: number, help: string]>
> = {
  settlingMs: ["settling", "seconds", 1000, "Mean time from the end of a move's profile until it is done"],
  frictionN: ["friction", "newtons", 1, "Sliding friction, as estimated"],
  centreVolts: ["valve_centre", "volts", 1, "The voltage at which the valve is shut, as estimated"],
  noiseMm: ["sensor_noise", "meters", 1000, "Standard deviation of the sensor's noise"],
  humMm: ["sensor_hum", "meters", 1000, "Amplitude of the mains hum on the sensor"],
  loadKg: ["load", "grams", 0.001, "The moving mass, as estimated; a low supply reads as more"],
};

export class Metrics {
  readonly registry = new Registry();
  private readonly source: MetricsSource;
  private readonly faults = new Counter({
    name: "spc200_faults_total",
    help: "Faults since the start, without the standing warnings.",
    labelNames: ["name", "axis"],
    registers: [this.registry],
  });

  constructor(source: MetricsSource) {
    this.source = source;
    this.addController();
    this.addScan();
    this.addAxes();
  }

  count(events: readonly TimedEvent[]): void {
    for (const event of events) {
      if (event.kind !== "fault" || event.fault.stage === "D") continue;
      const { name, code } = event.fault;
      this.faults.inc({ name, axis: AXIS_NAMES.find((axis) => faultCode(name, axis) === code) ?? "" });
    }
  }

  private addController(): void {
    const { project, image, diagnostics, nowMs } = this.source;
    const axes = AXIS_NAMES.filter((axis) => project.axes[axis]);
    // A series that first appears at 1 shows no increase, so the first fault would be missed.
    for (const name of Object.keys(FAULT_KINDS) as FaultName[])
      if (FAULT_KINDS[name].stage !== "D")
        for (const axis of ["", ...axes]) this.faults.inc({ name, axis }, 0);
    this.add("info", "The release and the mode.", ["version", "mode"], () => [
      [{ version: VERSION, mode: project.mode }, 1],
    ]);
    this.addOne("start_time_seconds", "When this run began, from 1970.", () =>
      Math.round((Date.now() - nowMs()) / 1000),
    );
    this.addOne("resident_memory_bytes", "Of the controller's process.", () => process.memoryUsage.rss());
    this.addOne("ready", "The READY output.", () => Number((image.outputs[0] & READY) !== 0));
    this.addOne("faulted", "1 while a fault stands.", () => Number(image.status[STATUS.faultCode] !== 0));
    this.add("warning", "1 while this warning stands.", ["name", "axis"], () =>
      WARNINGS.flatMap((name) =>
        (WEAR_NAMES.some((wear) => wear === name) ? axes : [undefined]).map(
          (axis): Sample => [
            { name, axis: axis ?? "" },
            Number((diagnostics.warnings.bits(axis) & warningBit(name)) !== 0),
          ],
        ),
      ),
    );
  }

  private addScan(): void {
    const { health } = this.source.image;
    const spread = (median: number, p99: number, longest: number) => (): Sample[] =>
      Object.entries({ median, p99, longest }).map(([statistic, at]) => [{ statistic }, health[at] / 1e6]);
    this.addOne("scan_overruns_total", "Scans that were left out.", () => health[HEALTH.overruns]);
    this.add(
      "scan_work_seconds",
      "The work of a scan, since the self-test.",
      ["statistic"],
      spread(HEALTH.workMedianUs, HEALTH.workP99Us, HEALTH.workLongestUs),
    );
    this.add(
      "scan_lateness_seconds",
      "How late a scan began, since the self-test.",
      ["statistic"],
      spread(HEALTH.lateMedianUs, HEALTH.lateP99Us, HEALTH.lateLongestUs),
    );
  }

  /** The counters begin at 0 in each run: a power cut sets a retained total back, which Prometheus would take for a reset. */
  private addAxes(): void {
    const { image, diagnostics } = this.source;
    const byAxis = (name: string, help: string, read: (axis: AxisCondition) => Sample[1]): void =>
      this.add(name, help, ["axis"], () =>
        diagnostics.condition.axes.map((one) => [{ axis: one.axis }, read(one)]),
      );
    const sum = ({ axis }: AxisCondition, at: number): number =>
      image.conditionSums[axisIndex(axis) * SUM_COUNT + at];
    byAxis("moves_total", "Moves done since the start.", (axis) => sum(axis, SUM.moves));
    byAxis("distance_meters_total", "Travelled since the start.", (axis) => sum(axis, SUM.distanceMm) / 1000);
    byAxis("regulated_seconds_total", "With the regulator on, since the start.", (axis) =>
      sum(axis, SUM.regulatedS),
    );
    byAxis("lifetime_moves", "Moves done in all runs.", ({ moves }) => moves);
    byAxis("lifetime_distance_meters", "Travelled in all runs.", ({ distanceMm }) => distanceMm / 1000);
    byAxis(
      "lifetime_regulated_seconds",
      "With the regulator on, in all runs.",
      ({ regulatedS }) => regulatedS,
    );
    byAxis(
      "link_cycle_seconds",
      "The cycle of a Modbus drive.",
      ({ axis }) => image.linkCycleUs[axisIndex(axis)] / 1e6 || null,
    );
    for (const [figure, [name, unit, perUnit, help]] of Object.entries(FIGURES)) {
      const inUnit = (value: Sample[1]): Sample[1] => value && value / perUnit;
      byAxis(`${name}_${unit}`, `${help}.`, ({ figures }) => inUnit(figures[figure as FigureName]));
      byAxis(`${name}_reference_${unit}`, `${help}, at identification.`, ({ reference }) =>
        inUnit(reference?.[figure as FigureName]),
      );
    }
  }

  private addOne(name: string, help: string, read: () => number): void {
    this.add(name, help, [], () => [[{}, read()]]);
  }

  /** A counter, if its name says so. */
  private add(name: string, help: string, labelNames: string[], read: () => readonly Sample[]): void {
    const collect = (): void => {
      metric.reset();
      for (const [labels, value] of read()) if (typeof value === "number") metric.inc(labels, value);
    };
    const settings = { name: `spc200_${name}`, help, labelNames, registers: [this.registry], collect };
    const metric = name.endsWith("_total") ? new Counter(settings) : new Gauge(settings);
  }
}
