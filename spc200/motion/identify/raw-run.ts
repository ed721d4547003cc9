// What passed between an axis and its hardware in a run, scan by scan, and how to fit it again.
import { AxisChannel } from "../channel.ts";
import { Conditioner } from "../conditioning/conditioner.ts";
import { Analysis } from "./fit/analysis.ts";
import { Log, PARTS, type Part } from "./log.ts";
import { type Nameplate, settingsOf } from "./nameplate.ts";
import { Failure, type IdentificationOutcome } from "./outcome.ts";
import type { Scans } from "./scans.ts";

/** A row's cells. `new` is 0 or 1, and `part` an index into `PARTS`. */
export const CELL = {
  timeS: 0,
  sensorVolts: 1,
  valveVolts: 2,
  new: 3,
  part: 4,
  linkCycleS: 5,
  linkDelayS: 6,
};
export const RUN_ROW_LENGTH = Object.keys(CELL).length;

/** Plain data: it crosses threads, and its cells are handed over without a copy. */
export interface RawRun {
  readonly nameplate: Nameplate;
  scans: number;
  readonly cells: Float64Array<ArrayBuffer>;
}

export function emptyRun(nameplate: Nameplate, capacity: number): RawRun {
  return { nameplate, scans: 0, cells: new Float64Array(capacity * RUN_ROW_LENGTH) };
}

/** At the end of a scan. A run that is full stays as it is. */
export function addScan(run: RawRun, channel: AxisChannel, part: Part): void {
  const { cells } = run;
  const row = run.scans * RUN_ROW_LENGTH;
  if (row === cells.length) return;
  run.scans++;
  cells[row + CELL.timeS] = (row === 0 ? 0 : cells[row - RUN_ROW_LENGTH + CELL.timeS]) + channel.stepS;
  cells[row + CELL.sensorVolts] = channel.sensorVolts;
  cells[row + CELL.valveVolts] = channel.valveVolts;
  cells[row + CELL.new] = channel.sampleIsNew ? 1 : 0;
  cells[row + CELL.part] = PARTS.indexOf(part);
  cells[row + CELL.linkCycleS] = channel.linkCycleS;
  cells[row + CELL.linkDelayS] = channel.linkDelayS;
}

/** Through the controller's own conditioning and fit, all at once. */
export function fitAgain(run: RawRun): IdentificationOutcome {
  const { nameplate } = run;
  const analysis = new Analysis(replay(run), settingsOf(nameplate), nameplate.scanMs);
  try {
    return { kind: "measured", measurements: finish(analysis.measurements(finish(analysis.model()))) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { kind: "failed", cause: error.cause, detail: error.detail };
  }
}

function replay({ nameplate, scans, cells }: RawRun): Log {
  const channel = new AxisChannel();
  const conditioner = new Conditioner(nameplate.strokeMm, channel);
  const log = new Log(scans);
  for (let row = 0; row < scans * RUN_ROW_LENGTH; row += RUN_ROW_LENGTH) {
    channel.stepS = row === 0 ? 0 : cells[row + CELL.timeS] - cells[row - RUN_ROW_LENGTH + CELL.timeS];
    channel.sensorVolts = cells[row + CELL.sensorVolts];
    channel.sampleIsNew = cells[row + CELL.new] === 1;
    channel.linkCycleS = cells[row + CELL.linkCycleS];
    channel.linkDelayS = cells[row + CELL.linkDelayS];
    conditioner.update();
    channel.valveVolts = cells[row + CELL.valveVolts];
    log.record(channel, conditioner.sample, PARTS[cells[row + CELL.part]]);
  }
  return log;
}

function finish<Result>(work: Scans<Result>): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}
