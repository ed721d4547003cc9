// Each axis's identification report and last run, as the guide shows them.
import { FULL_SCALE_VOLTS } from "../../../../spc200/motion/channel.ts";
import { nameplateOf } from "../../../../spc200/motion/identify/nameplate.ts";
import { CELL, RUN_ROW_LENGTH } from "../../../../spc200/motion/identify/raw-run.ts";
import type { Measurements } from "../../../../spc200/motion/measurements.ts";
import { CURVE_OPENINGS, straightCurve } from "../../../../spc200/motion/valve-curve.ts";
import { AXIS_NAMES, type AxisName } from "../../../../spc200/names.ts";
import type { AxisSettings } from "../../../../spc200/settings.ts";
import { assess } from "../../../identification/assessment.ts";
import { remarksOn } from "../../../identification/remarks.ts";
import { measuredRows } from "../../../identification/report.ts";
import type { KeptRun } from "../../../identification/run-file.ts";
import type { PanelLink } from "../../link.ts";
import { thinOut } from "./curves.ts";
import type { GuideNotice } from "./guide-protocol.ts";

const PLOT_POINTS = 2000;

export class Identifications {
  private readonly project: PanelLink["project"];
  private readonly latest = new Map<string, GuideNotice>();

  constructor({ project, retention }: PanelLink) {
    this.project = project;
    for (const axis of AXIS_NAMES) {
      const measurements = retention?.measurements[axis];
      if (measurements) this.addResult(axis, measurements);
    }
  }

  get notices(): GuideNotice[] {
    return [...this.latest.values()];
  }

  addResult(axis: AxisName, found: Measurements): GuideNotice {
    const nameplate = nameplateOf(this.settingsOf(axis), this.project.scanMs);
    const assessment = assess(nameplate, found);
    const fullMmS = (found.flowSpeedUpMmS + found.flowSpeedDownMmS) / 2;
    return this.keep({
      kind: "identification",
      axis,
      measured: measuredRows(found),
      remarks: remarksOn(nameplate, found, assessment),
      holdableToleranceMm: assessment.holdableToleranceMm,
      valve: {
        volts: [...(found.curveVolts ?? straightCurve(found.lowerEdgeVolts, found.upperEdgeVolts))],
        speedMmS: Array.from(CURVE_OPENINGS, (opening) => opening * fullMmS),
      },
    });
  }

  addRun({ axis, ended, scans, cells }: KeptRun): GuideNotice {
    const { strokeMm, zeroMm } = this.settingsOf(axis);
    const column =
      (cell: number) =>
      (scan: number): number =>
        cells[scan * RUN_ROW_LENGTH + cell];
    const curves = thinOut(scans, PLOT_POINTS, {
      timeS: column(CELL.timeS),
      positionMm: (scan) => (column(CELL.sensorVolts)(scan) * strokeMm) / FULL_SCALE_VOLTS - zeroMm,
      valveVolts: column(CELL.valveVolts),
    });
    return this.keep({ kind: "identification-run", axis, ended, ...curves });
  }

  private keep(notice: GuideNotice): GuideNotice {
    this.latest.set(`${notice.kind} ${notice.axis}`, notice);
    return notice;
  }

  private settingsOf(axis: AxisName): AxisSettings {
    return this.project.axes[axis] as AxisSettings;
  }
}
