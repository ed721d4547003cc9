// One plant: identified once, then moved about, and judged on its true position.
import { monitoringTimeMs } from "../../spc200/motion/axis/arrival.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import type { MoveOrder } from "../../spc200/motion/servo.ts";
import { type Ability, drawMoves, nominalS } from "./moves.ts";
import { Pid, type PidGains } from "./pid.ts";
import { Upsets } from "./plants/later.ts";
import type { PlantSpec } from "./plants/matrix.ts";
import { type LoopOptions, Rig } from "./rig.ts";
import type { MoveRecord } from "./summary.ts";

export { summarise } from "./summary.ts";

const LONGEST_MOVE_S = 60;
/** From a change of load to the next move. */
const LOADING_S = 0.3;

export interface TrialOptions extends LoopOptions {
  /** How many seeded moves (default 100), or the moves themselves. */
  readonly moves?: number | readonly MoveOrder[];
  /** After each move. Default 2. */
  readonly watchS?: number;
  /** False: the axis runs on its nameplate. */
  readonly identify?: boolean;
  /** Taken in place of an identification. */
  readonly measurements?: Measurements;
  /** Reached by the last move, in even steps from the first. */
  readonly drift?: { readonly centreVolts: number; readonly frictionFactor: number };
  /** The baseline takes the regulator's place. */
  readonly pid?: PidGains;
  /** After each scan of a move and of its watch. */
  readonly onScan?: (rig: Rig, moveIndex: number) => void;
}

export interface TrialResult {
  readonly records: MoveRecord[];
  readonly measurements: Measurements | undefined;
  /** The moves then ran on the nameplate. */
  readonly identificationFailure: string | undefined;
}

export function runTrial(spec: PlantSpec, options: TrialOptions = {}): TrialResult {
  const { moves = 100, identify = true, measurements, drift } = options;
  const rig = new Rig(spec, options);
  const { servo } = rig.axis;
  // The regulator comes on at 0.1 s, once it has its samples.
  rig.run(0.0935);
  rig.enabled = true;
  rig.run(0.2055);
  if (measurements) servo.setMeasurements(measurements);
  const identificationFailure = identify && !measurements ? rig.identify() : undefined;
  rig.recover();
  if (options.pid) {
    const pid = new Pid(rig.axis, options.pid);
    rig.afterRegulator = () => pid.step();
    // Monitoring expects the product's own loop, so it may watch only the sensor. Timeouts still count.
    const { monitoring } = rig.axis;
    const check = monitoring.check.bind(monitoring);
    monitoring.check = (state, hasMove) => check(state === "ErrorStop" ? state : "Identifying", hasMove);
  }
  rig.faults.length = 0;
  const upsets = spec.later && new Upsets(spec.later, rig.plant);
  rig.run(0.5);

  const orders =
    typeof moves === "number" ? drawMoves(spec.settings, spec.truth.startMm, moves, spec.seed) : moves;
  const records = orders.map((order, index) => {
    if (drift) {
      const share = (index + 1) / orders.length;
      const factor = 1 + share * (drift.frictionFactor - 1);
      Object.assign(rig.plant.parameters, {
        offsetVolts: spec.truth.offsetVolts + share * drift.centreVolts,
        slidingN: spec.truth.slidingN * factor,
        breakawayN: spec.truth.breakawayN * factor,
      });
    }
    return runMove(rig, order, index, options, upsets);
  });
  return { records, measurements: servo.measurements, identificationFailure };
}

function abilityOf({ axis: { servo } }: Rig): Ability {
  return servo.measurements ?? servo.modelled;
}

function runMove(
  rig: Rig,
  order: MoveOrder,
  index: number,
  { watchS = 2, onScan }: TrialOptions,
  upsets: Upsets | undefined,
): MoveRecord {
  const { axis, plant } = rig;
  const { servo, channel } = axis;
  // A fault that a change causes while the axis waits counts against the move that follows.
  const waitingFaults = upsets && index === 0 ? rig.faults.slice() : [];
  rig.recover();
  rig.faults.length = 0;
  plant.impactMmS = 0;
  if (upsets?.prepare(index, order.targetMm)) {
    rig.run(LOADING_S);
    waitingFaults.push(...rig.faults);
    rig.recover();
  }
  rig.sense();
  const [startS, fromMm] = [rig.timeS, plant.positionMm];
  const direction = Math.sign(order.targetMm - fromMm);
  const idealS = nominalS(order, Math.abs(order.targetMm - servo.commandedMm), abilityOf(rig));
  const move = {
    ...order,
    qualityClass: 3,
    place: { task: "A", program: 0, record: 0 },
    released: false,
  } as const;
  if (axis.prepare()) axis.start(move);
  rig.act();

  let overshootMm = 0;
  let followingMm = 0;
  let travelVolts = 0;
  const scan = (watchedShare: number): void => {
    upsets?.step(rig.timeS, watchedShare);
    const beforeVolts = channel.valveVolts;
    rig.sense();
    rig.act();
    travelVolts += Math.abs(channel.valveVolts - beforeVolts);
    overshootMm = Math.max(overshootMm, (plant.positionMm - order.targetMm) * direction);
    onScan?.(rig, index);
  };
  while (axis.move && rig.timeS < startS + LONGEST_MOVE_S) {
    scan(-1);
    followingMm = Math.max(followingMm, Math.abs(plant.positionMm - servo.referenceMm));
  }
  axis.cut();
  const durationS = rig.timeS - startS;
  const errorMm = plant.positionMm - order.targetMm;
  const movingVoltsS = travelVolts / (durationS || 1);

  travelVolts = 0;
  let watchedErrorMm = Math.abs(errorMm);
  for (const endS = rig.timeS + watchS; rig.timeS < endS; ) {
    scan(Math.max(1 - (endS - rig.timeS) / watchS, 0));
    watchedErrorMm = Math.max(watchedErrorMm, Math.abs(plant.positionMm - order.targetMm));
  }
  const fault = waitingFaults.at(0) ?? rig.faults.at(0);
  const monitoringMs = monitoringTimeMs(axis.settings.strokeMm);
  return {
    order,
    fromMm,
    toleranceMm: axis.settings.toleranceMm,
    forceStep: upsets?.forceStep,
    fault: fault ? `${fault.name}: ${fault.detail}` : move.released ? undefined : "unfinished",
    errorMm,
    watchedErrorMm,
    overshootMm,
    impactMmS: plant.impactMmS,
    durationS,
    extraMs: idealS === undefined ? undefined : 1000 * (durationS - idealS) - monitoringMs,
    followingMm,
    movingVoltsS,
    restingVoltsS: travelVolts / (watchS || 1),
  };
}
