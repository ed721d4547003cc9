// Runs the identification of one axis inside the scan, and brings the axis back to where it stood.

import type { FaultLog } from "../../spc200/faults/fault-log.ts";
import type { Axis } from "../../spc200/motion/axis/axis.ts";
import { Identification, STAGES } from "../../spc200/motion/identify/identification.ts";
import { NAMEPLATE_NAMES, nameplateOf } from "../../spc200/motion/identify/nameplate.ts";
import {
  EXTRA_NAMES,
  EXTRA_SLOTS,
  flatten,
  MEASUREMENT_NAMES,
} from "../../spc200/motion/measurement-table.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import {
  AXIS_STATUS,
  AXIS_STATUS_LENGTH,
  IDENTIFICATION,
  IDENTIFICATION_OUTCOMES,
} from "../../spc200/process-image.ts";
import type { KeptRun } from "../identification/run-file.ts";
import type { TaskSurroundings } from "./task.ts";

type Outcome = (typeof IDENTIFICATION_OUTCOMES)[number];
type Surroundings = TaskSurroundings & { readonly faults: FaultLog };

const RETURN_MM_S = 200;
const RETURN_MM_S2 = 1000;
const SETTLE_MS = 300;

interface Run {
  readonly axis: Axis;
  readonly identification: Identification;
  /** Set once the axis is ours, and its clamp open. */
  homeMm: number;
  stage: string;
  /** Set once it has measured, and is on its way back. */
  backAtMs?: number;
}

export class Identifier {
  /** Gets each run that ended by itself or in a fault, and may keep its cells. */
  onRun: ((run: KeptRun) => void) | undefined = undefined;
  private readonly device: Surroundings;
  private run: Run | undefined = undefined;

  constructor(device: Surroundings) {
    this.device = device;
  }

  get running(): boolean {
    return this.run !== undefined;
  }

  /** The run has ended by itself. */
  get finished(): boolean {
    return this.run?.backAtMs !== undefined && this.device.clock.nowMs >= this.run.backAtMs;
  }

  /** Also for results from an earlier run of the controller. */
  adopt(axis: Axis, measurements: Measurements): void {
    const { image, settings } = this.device;
    axis.servo.setMeasurements(measurements);
    image.identification[IDENTIFICATION.identifiedMask] |= 1 << axis.index;
    const values = { ...nameplateOf(axis.settings, settings.scanMs), ...flatten(measurements) } as Record<
      string,
      number
    >;
    const show = (block: Float32Array, names: readonly string[], slots = names.length): void =>
      block.set(
        names.map((name) => values[name] ?? Number.NaN),
        axis.index * slots,
      );
    show(image.measurements, MEASUREMENT_NAMES);
    show(image.nameplates, NAMEPLATE_NAMES);
    show(image.extraMeasurements, EXTRA_NAMES, EXTRA_SLOTS);
  }

  begin(axis: Axis): void {
    const { settings, image } = this.device;
    const identification = new Identification(axis.servo, axis.channel, axis.settings, settings.scanMs);
    this.run = { axis, identification, homeMm: Number.NaN, stage: "" };
    image.identification[IDENTIFICATION.axis] = axis.index + 1;
    image.identification[IDENTIFICATION.percent] = 0;
    image.identification[IDENTIFICATION.stage] = 0;
  }

  refuse(): void {
    this.note(
      "Identification refused: it needs READY = 1, STOP = 1, and no program or move under way.",
      "warning",
    );
    if (!this.run) this.conclude("refused");
  }

  /** Each scan, after each axis's regulator. */
  step(axis: Axis): void {
    const { run } = this;
    if (run?.axis !== axis || run.backAtMs !== undefined) return;
    if (axis.state !== "Identifying") {
      if (!axis.prepare()) return;
      axis.beginIdentification();
      run.homeMm = axis.servo.commandedMm;
    }
    const { identification } = run;
    const { image, reporter } = this.device;
    identification.step();
    image.identification[IDENTIFICATION.percent] = Math.floor(100 * identification.progress);
    if (identification.stage !== run.stage) {
      run.stage = identification.stage;
      image.identification[IDENTIFICATION.stage] = (STAGES as readonly string[]).indexOf(run.stage);
      this.note(`Identifying ${axis.name}: ${run.stage}.`, "info");
    }
    const { outcome } = identification;
    if (outcome) this.handOver(run, outcome.kind === "failed" ? outcome.detail : outcome.kind);
    if (outcome?.kind === "failed") {
      const name = outcome.cause === "reversed" ? "wrong-direction" : "identification-failed";
      reporter.raise({ name, detail: outcome.detail, axis: axis.name });
    } else if (outcome) {
      this.adopt(axis, outcome.measurements);
      reporter.report({ kind: "identified", axis: axis.name, measurements: outcome.measurements });
      this.goHome(run);
    }
  }

  /** However the run ends. */
  end(): void {
    const { run } = this;
    if (!run) return;
    const { axis, identification } = run;
    if (!identification.outcome) {
      this.note(`The identification of ${axis.name} was cut short. Nothing has changed.`, "warning");
      const fault = this.device.faults.current;
      if (fault) this.handOver(run, `${fault.name}: ${fault.message}`);
    }
    if (!Number.isNaN(run.homeMm)) {
      identification.abort();
      if (!this.finished) axis.servo.brake();
      axis.endIdentification(this.finished);
    }
    this.run = undefined;
    const outcome = identification.outcome?.kind ?? "aborted";
    this.device.image.axisStatus[axis.index * AXIS_STATUS_LENGTH + AXIS_STATUS.identification] =
      IDENTIFICATION_OUTCOMES.indexOf(outcome);
    this.conclude(outcome);
  }

  private handOver({ axis, identification: { raw } }: Run, ended: string): void {
    if (raw.scans > 0) this.onRun?.({ ...raw, axis: axis.name, ended });
  }

  private goHome(run: Run): void {
    const { servo, settings } = run.axis;
    const [lowerMm, upperMm] = settings.limitsMm;
    const accelMmS2 = Math.min(RETURN_MM_S2, settings.maxAccelMmS2);
    servo.move({
      targetMm: Math.min(Math.max(run.homeMm, lowerMm), upperMm),
      shape: "trapezoid",
      speedMmS: Math.min(RETURN_MM_S, settings.maxSpeedMmS),
      accelMmS2,
      decelMmS2: accelMmS2,
    });
    run.backAtMs = this.device.clock.nowMs + 1000 * servo.plannedS + SETTLE_MS;
  }

  private conclude(outcome: Outcome): void {
    const { identification } = this.device.image;
    identification[IDENTIFICATION.axis] = 0;
    identification[IDENTIFICATION.outcome] = IDENTIFICATION_OUTCOMES.indexOf(outcome);
    identification[IDENTIFICATION.endedCount]++;
  }

  private note(message: string, level: "info" | "warning"): void {
    this.device.reporter.report({ kind: "note", level, message });
  }
}
