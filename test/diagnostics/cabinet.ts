// The diagnostics on a real state folder, with a computer whose clocks and boots a test decides.
import { Diagnostics } from "../../controller/diagnostics/diagnostics.ts";
import { EventHistory } from "../../controller/diagnostics/events/event-history.ts";
import { realDisk } from "../../controller/retained/disk.ts";
import { readRetention } from "../../controller/retained/start-up.ts";
import { describeFault } from "../../spc200/faults/faults.ts";
import { SUM, SUM_COUNT } from "../../spc200/motion/condition/sums.ts";
import { axisIndex } from "../../spc200/names.ts";
import { ProcessImage } from "../../spc200/process-image.ts";

export const SATURDAY = Date.parse("2025-03-08T12:00:00Z");
export const SOUND = { settlingMs: 30, frictionN: 20, centreVolts: 5, noiseMm: 0.02, humMm: 0.03, loadKg: 5 };
const NO_ROWS = new Float64Array(0);

export class Cabinet {
  bootId = "first";
  wall = SATURDAY;
  uptime = 20;
  bytesWritten = 0;
  /** An error code, with which every write then fails. */
  failure = undefined;
  said = [];

  constructor(project) {
    this.project = project;
    const counted =
      (write) =>
      (...args) => {
        if (this.failure) throw Object.assign(new Error(this.failure), { code: this.failure });
        this.bytesWritten += args.find(Buffer.isBuffer).length;
        write(...args);
      };
    this.disk = { ...realDisk, create: counted(realDisk.create), overwrite: counted(realDisk.overwrite) };
  }

  wallMs = () => this.wall;
  uptimeS = () => this.uptime;

  /** What a reader of the folder finds. */
  get stored() {
    return new EventHistory(this.project.stateDir, this).entries;
  }

  get kinds() {
    return this.stored.map(({ kind }) => kind);
  }

  /** In place of the run before, which ends only if the test has said so. */
  start({ project = this.project, measurements = {}, settingsText } = {}) {
    const retention = { ...readRetention(project, project.stateDir, false), measurements };
    Object.assign(this, { nowMs: 0, pending: [], said: [], image: new ProcessImage() });
    this.diagnostics = new Diagnostics({
      ...{ project, retention, settingsText, computer: this, disk: this.disk },
      nowMs: () => this.nowMs,
      report: (event) => this.report(event),
    });
    return this.pass(0.1, 0.025);
  }

  stop(ending = { kind: "stop", message: "Stopped as asked." }) {
    this.pass(0.025, 0.025);
    this.diagnostics.finish(ending, this.image);
    return this;
  }

  /** A Pi wakes with the time that it last knew. */
  reboot(offS = 0) {
    Object.assign(this, { bootId: `${this.bootId}+`, uptime: 20, wall: this.wall + 1000 * offS });
    return this;
  }

  report(event) {
    this.pending.push({ ...event, timeMs: this.nowMs });
    this.said.push(event.message ?? event.fault?.message);
  }

  fault(name, detail = "as it goes") {
    this.report({ kind: "fault", fault: describeFault({ name, detail, axis: "X" }) });
  }

  pass(seconds, stepS = 1, each = () => {}) {
    for (let step = 0; step < Math.round(seconds / stepS); step++) {
      each(step);
      this.nowMs += 1000 * stepS;
      this.wall += 1000 * stepS;
      this.uptime += stepS;
      this.diagnostics.tick(this.pending.splice(0), NO_ROWS, this.image);
    }
    return this;
  }

  /** As if the scan had made these moves of 100 mm, one every 2 s, and had measured these figures. */
  work(moves, figures = {}, { axis = "X", perTick = 10 } = {}) {
    const { settlingMs, frictionN, centreVolts, noiseMm, humMm, loadKg } = { ...SOUND, ...figures };
    const perMove = {
      ...{ moves: 1, distanceMm: 100, regulatedS: 2, settledMoves: 1, settlingS: settlingMs / 1000 },
      ...{ slidingS: 0.5, frictionNS: frictionN / 2, centreVoltsS: centreVolts / 2, loadKgS: loadKg / 2 },
      ...{ noiseMmS: 2 * noiseMm, humMmS: 2 * humMm },
    };
    return this.pass(2 * moves, 2 * perTick, () => {
      for (const [name, value] of Object.entries(perMove))
        this.image.conditionSums[axisIndex(axis) * SUM_COUNT + SUM[name]] += perTick * value;
    });
  }
}
