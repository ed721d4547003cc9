// Identifies one seeded plant under one condition, and notes what went wrong.
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { Identification, type IdentificationOutcome } from "../../spc200/motion/identify/identification.ts";
import { HARSH_CASES } from "../motion/plants/harsh.ts";
import { drawPlant, type Physics, type PlantSpec } from "../motion/plants/matrix.ts";
import { ORDINARY_LINK, ordinaryPlant } from "../motion/plants/ordinary.ts";
import { type LoopOptions, Rig } from "../motion/rig.ts";

export interface Condition extends LoopOptions {
  /** Default: the clean matrix. */
  readonly plant?: (seed: number, physics: Physics) => PlantSpec;
  /** Default 1000 mm/s, with five times that in mm/s². */
  readonly maxSpeedMmS?: number;
  readonly onEndStop?: boolean;
  // Only the built-in plant has these two.
  readonly empty?: boolean;
  readonly swapped?: boolean;
}

/** Those that identification meets: the others begin after it. */
const HARSH = Object.values(HARSH_CASES).filter((harsh) => !harsh("built-in").later);

export const CONDITIONS: Readonly<Record<string, Condition>> = {
  plain: {},
  fast: { maxSpeedMmS: 3000 },
  slow: { maxSpeedMmS: 300 },
  "5ms": { scanMs: 5 },
  "10ms-12bit": { scanMs: 10, sensorBits: 12 },
  link: { link: { cycleMs: 10, delayMs: 10 } },
  "end-stop": { onEndStop: true },
  empty: { empty: true },
  "empty-end-stop": { empty: true, onEndStop: true },
  swapped: { swapped: true },
  "swapped-end-stop": { swapped: true, onEndStop: true },
  ordinary: { plant: ordinaryPlant },
  "ordinary-fast": { plant: ordinaryPlant, maxSpeedMmS: 3000 },
  "ordinary-link": { plant: ordinaryPlant, ...ORDINARY_LINK },
  harsh: { plant: (seed, physics) => HARSH[seed % HARSH.length](physics, seed), maxSpeedMmS: 3000 },
};

export function plantFor({ plant = drawPlant }: Condition, seed: number, physics: Physics): PlantSpec {
  return plant(seed, physics);
}

export interface Run {
  readonly rig: Rig;
  readonly outcome: IdentificationOutcome | undefined;
  /** A limit that was reached, the maximum speed passed, or a fault raised. */
  readonly problems: string[];
}

const LONGEST_S = 180;

export function identifyUnder(
  spec: PlantSpec,
  condition: Condition,
  afterScan?: (rig: Rig, stage: string) => void,
): Run {
  const { maxSpeedMmS = 1000, empty, onEndStop, swapped = false } = condition;
  const { strokeMm, angleDeg } = spec.truth;
  // Without air, a vertical load lies at the bottom.
  const startMm = empty && angleDeg !== 0 ? 0 : onEndStop ? (spec.seed % 2) * strokeMm : spec.truth.startMm;
  const settings = { ...spec.settings, maxSpeedMmS, maxAccelMmS2: Math.max(5 * maxSpeedMmS, 2000) };
  const rig = new Rig({ ...spec, settings, truth: { ...spec.truth, startMm } }, condition);
  const { axis, plant } = rig;
  if (plant instanceof PneumaticCylinder) {
    plant.hosesSwapped = swapped;
    if (empty) plant.setChambers(0, 0);
  }
  rig.run(0.1);
  const identification = new Identification(axis.servo, axis.channel, settings, rig.scanMs);
  rig.recover();
  if (axis.state === "ErrorStop") return { rig, outcome: undefined, problems: ["could not be enabled"] };
  axis.beginIdentification();
  rig.afterRegulator = () => identification.step();

  const problems = new Map<string, string>();
  const note = (what: string): void => {
    if (!problems.has(what))
      problems.set(what, `${what} at ${rig.timeS.toFixed(1)} s (${identification.stage})`);
  };
  let wasInside = false;
  while (!identification.outcome && rig.timeS < LONGEST_S && axis.state === "Identifying") {
    rig.sense();
    rig.act();
    afterScan?.(rig, identification.stage);
    const clearMm = Math.min(
      plant.positionMm - settings.limitsMm[0],
      settings.limitsMm[1] - plant.positionMm,
    );
    wasInside ||= clearMm > 1;
    if (wasInside && clearMm <= 0) note("reached a limit");
    if (Math.abs(plant.speedMmS) > maxSpeedMmS) note("too fast");
    if (rig.faults.length > 0) note(rig.faults[0].name);
  }
  return { rig, outcome: identification.outcome, problems: [...problems.values()] };
}
