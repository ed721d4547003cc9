// One ordinary axis through its life: identified, then worked while it wears or stays sound, with the product's watch on it.
import type { CylinderParameters } from "../../io/simulated/cylinder-parameters.ts";
import { type WearName, WearWatch } from "../../spc200/motion/condition/wear-watch.ts";
import { drawMoves } from "../motion/moves.ts";
import { Draws } from "../motion/plants/draws.ts";
import { physicsOf } from "../motion/plants/matrix.ts";
import { ordinaryPlant } from "../motion/plants/ordinary.ts";
import { Rig } from "../motion/rig.ts";

const PAUSE_S = 0.3;
const LONGEST_MOVE_S = 60;
export const UNWORN_MOVES = 300;
/** A sound axis gets another load, supply pressure, noise and hum this often. */
const MOVES_PER_SHIFT = 1000;

type Changes = Partial<CylinderParameters>;

interface Wear {
  readonly warning: WearName;
  /** The plant when `share` of the wear has come. */
  at(share: number, fresh: CylinderParameters): Changes;
}

export const WEARS = {
  friction: {
    warning: "friction-high",
    at: (share, { slidingN, breakawayN }) => ({
      slidingN: (1 + share) * slidingN,
      breakawayN: (1 + share) * breakawayN,
    }),
  },
  centre: {
    warning: "valve-drift",
    at: (share, { offsetVolts, seed }) => ({
      offsetVolts: offsetVolts + (seed % 4 < 2 ? 0.3 : -0.3) * share,
    }),
  },
  noise: {
    warning: "sensor-noisy",
    at: (share, { noiseMv }) => ({ noiseMv: noiseMv + (3 - noiseMv) * share }),
  },
} as const satisfies Record<string, Wear>;

export interface Life {
  readonly seed: number;
  readonly kind: keyof typeof WEARS | "sound" | "unchanged";
  /** The wear comes evenly over all but the first few. */
  readonly moves: number;
}

export interface Incident {
  readonly move: number;
  readonly name: string;
}

export interface Outcome extends Life {
  readonly identificationFailure?: string;
  /** Each when it was first raised. */
  readonly warnings: Incident[];
  /** The moves that ended in a fault. */
  readonly failures: Incident[];
}

/** A worn axis's life ends with the warning that names its part. */
export function live(life: Life): Outcome {
  const { seed, kind, moves } = life;
  const spec = ordinaryPlant(seed, physicsOf(seed));
  const rig = new Rig(spec);
  const { axis, plant } = rig;
  const draws = new Draws(110_000 + seed);
  rig.run(0.1);
  const identificationFailure = rig.identify();
  const watch = new WearWatch(spec.settings);
  const outcome: Outcome = { ...life, identificationFailure, warnings: [], failures: [] };
  const wear = kind === "sound" || kind === "unchanged" ? undefined : WEARS[kind];
  let before = axis.meter.sums.slice();
  for (const [move, order] of drawMoves(spec.settings, spec.truth.startMm, moves, seed).entries()) {
    if (wear) Object.assign(plant.parameters, wear.at(wornShare(move, moves), spec.truth));
    else if (kind === "sound" && move > 0 && move % MOVES_PER_SHIFT === 0)
      Object.assign(plant.parameters, anotherShift(spec.truth, draws));
    const failure = failureOf(rig, order);
    if (failure) outcome.failures.push({ move, name: failure });
    watch.add(axis.meter.sums.map((sum, at) => sum - before[at]));
    before = axis.meter.sums.slice();
    for (const name of watch.state.standing)
      if (!outcome.warnings.some((earlier) => earlier.name === name)) outcome.warnings.push({ move, name });
    if (wear && watch.state.standing.includes(wear.warning)) break;
  }
  return outcome;
}

/** Makes the move, after a pause. Undefined if it was done. */
export function failureOf(rig: Rig, order: ReturnType<typeof drawMoves>[number]): string | undefined {
  const { axis, faults } = rig;
  faults.length = 0;
  rig.run(PAUSE_S);
  rig.recover();
  rig.sense();
  if (axis.prepare())
    axis.start({ ...order, qualityClass: 3, place: { task: "A", program: 0, record: 0 }, released: false });
  rig.act();
  for (const endS = rig.timeS + LONGEST_MOVE_S; axis.move && rig.timeS < endS; ) rig.run(1e-6);
  axis.cut();
  return faults[0]?.name ?? (axis.lastMove.outcome === "done" ? undefined : "unfinished");
}

export function wornShare(move: number, moves: number): number {
  return Math.max(move - UNWORN_MOVES, 0) / (moves - UNWORN_MOVES);
}

/** Within the ordinary ranges. */
function anotherShift({ massKg, noiseMv }: CylinderParameters, draws: Draws): Changes {
  return {
    massKg: draws.between(0.75, 1.3) * massKg,
    supplyBar: draws.between(5.3, 6.5),
    noiseMv: draws.between(1, 1.5) * noiseMv,
    humMv: draws.between(0, 2),
  };
}
