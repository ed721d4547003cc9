// Holds an axis's condition figures against those that it had when identified, and names the part that has worn.
import type { FaultFinding } from "../../faults/faults.ts";
import type { AxisSettings } from "../../settings.ts";
import { FULL_SCALE_VOLTS } from "../channel.ts";
import { type FigureName, type Figures, figuresOf, mapFigures } from "./figures.ts";
import { SUM, SUM_COUNT } from "./sums.ts";

export const WEAR_NAMES = ["friction-high", "valve-drift", "sensor-noisy"] as const;
export type WearName = (typeof WEAR_NAMES)[number];

/** Work is judged in periods that have this many moves, or as much sliding on a path, and last this long. */
const PERIOD = { moves: 50, slidingS: 60, regulatedS: 60 };
const REFERENCE_PERIODS = 4;
/** Their median counts, so a drift has to last through five. Over fewer, a sound axis's friction can read a quarter high. */
export const JUDGED_PERIODS = 9;
/** The sensor's figures do not wander with the load, and a growing noise soon fails moves. */
const SENSOR_PERIODS = 5;
const judgedPeriods = (figure: FigureName): number =>
  figure === "noiseMm" || figure === "humMm" ? SENSOR_PERIODS : JUDGED_PERIODS;
/** Of the way from the reference to the limit. Nearer the reference than that, a warning ends. */
const CLEARING_SHARE = 0.6;

// Another load or supply pressure moves a sound axis's valve's centre by 0.06 V. Its friction may read higher in step
// with its load, and up to 18 % beyond that.
const FRICTION_FACTOR = 1.25;
const CENTRE_VOLTS = 0.1;
/** A sound sensor's noise may grow by half. */
const NOISE_FACTOR = 1.7;
/** Less harms no move. */
const NOISE_SHARE_OF_TOLERANCE = 0.1;
const HUM_FACTOR = 2;
const HUM_GROWTH_VOLTS = 0.003;

/** Plain data, to be retained. */
export interface WearState {
  /** Of the period under way. */
  sums: number[];
  /** Taken by the same means as the later figures, and so with the same errors, unlike the identification's own. */
  reference?: Figures;
  /** Oldest first. */
  periods: Figures[];
  standing: WearName[];
}

/** The figures beyond which a warning is raised. */
export type Limits = Partial<Record<FigureName, readonly number[]>>;

interface Symptom {
  readonly warning: WearName;
  readonly figure: FigureName;
  describe(now: number, then: number): string;
}

// biome-ignore format: a table
const SYMPTOMS: readonly Symptom[] = [
  { warning: "friction-high", figure: "frictionN", describe: (now, then) =>
    `friction has risen from ${then.toFixed(1)} N to ${now.toFixed(1)} N, so the seals or the guide are likely worn or dry` },
  { warning: "valve-drift", figure: "centreVolts", describe: (now, then) =>
    `the valve's centre has moved from ${then.toFixed(2)} V to ${now.toFixed(2)} V, so the valve is likely worn or dirty` },
  { warning: "sensor-noisy", figure: "noiseMm", describe: (now, then) =>
    `the sensor's noise has grown from ${then.toFixed(3)} mm to ${now.toFixed(3)} mm, so the sensor or its cable is likely worn` },
  { warning: "sensor-noisy", figure: "humMm", describe: (now, then) =>
    `the mains hum on the sensor has grown from ${then.toFixed(3)} mm to ${now.toFixed(3)} mm, so its cable's shield has likely come loose` },
];

export class WearWatch {
  readonly state: WearState;
  private readonly settings: AxisSettings;

  constructor(
    settings: AxisSettings,
    state: WearState = { sums: Array(SUM_COUNT).fill(0), periods: [], standing: [] },
  ) {
    this.settings = settings;
    this.state = state;
  }

  /** Those that are judged; until there are any, those of the period under way. */
  get figures(): Figures {
    const { periods, reference, sums } = this.state;
    if (periods.length === 0) return reference ?? figuresOf(sums);
    return mapFigures((name) => median(this.judged(name).flatMap((period) => period[name] ?? [])));
  }

  get limits(): Limits {
    return this.limitsWith(this.figures.loadKg);
  }

  get findings(): (FaultFinding & { readonly name: WearName })[] {
    return this.state.standing.map((name) => {
      const { figure, describe } = this.worstSymptom(name);
      return { name, detail: describe(this.figures[figure] ?? 0, this.state.reference?.[figure] ?? 0) };
    });
  }

  /** Takes what the sums have grown by. True if a period has ended. */
  add(growth: ArrayLike<number>): boolean {
    const { state } = this;
    const { sums } = state;
    for (let at = 0; at < SUM_COUNT; at++) sums[at] += growth[at];
    const worked = Math.max(sums[SUM.moves] / PERIOD.moves, sums[SUM.slidingS] / PERIOD.slidingS);
    if (
      Math.min(worked, sums[SUM.regulatedS] / PERIOD.regulatedS) < (state.reference ? 1 : REFERENCE_PERIODS)
    )
      return false;
    const period = figuresOf(sums);
    sums.fill(0);
    if (state.reference) state.periods = [...state.periods, period].slice(-JUDGED_PERIODS);
    state.reference = mapFigures((name) => state.reference?.[name] ?? period[name]);
    state.standing = WEAR_NAMES.filter((name) => {
      const limit = state.standing.includes(name) ? CLEARING_SHARE : 1;
      return this.drift(this.worstSymptom(name).figure) >= limit;
    });
    return true;
  }

  private limitsWith(presentLoadKg: number | null): Limits {
    const { toleranceMm, strokeMm } = this.settings;
    const { frictionN, centreVolts, noiseMm, humMm, loadKg } = this.state.reference ?? {};
    const heavier = presentLoadKg && loadKg ? Math.max(presentLoadKg / loadKg, 1) : 1;
    const humGrowthMm = (HUM_GROWTH_VOLTS * strokeMm) / FULL_SCALE_VOLTS;
    return {
      ...(frictionN != null && { frictionN: [FRICTION_FACTOR * heavier * frictionN] }),
      ...(centreVolts != null && { centreVolts: [centreVolts - CENTRE_VOLTS, centreVolts + CENTRE_VOLTS] }),
      ...(noiseMm != null && {
        noiseMm: [Math.max(NOISE_FACTOR * noiseMm, NOISE_SHARE_OF_TOLERANCE * toleranceMm)],
      }),
      ...(humMm != null && { humMm: [Math.max(HUM_FACTOR * humMm, humMm + humGrowthMm)] }),
    };
  }

  private judged(figure: FigureName): Figures[] {
    return this.state.periods.slice(-judgedPeriods(figure));
  }

  private worstSymptom(name: WearName): Symptom {
    const symptoms = SYMPTOMS.filter(({ warning }) => warning === name);
    return symptoms.reduce((worst, next) =>
      this.drift(next.figure) > this.drift(worst.figure) ? next : worst,
    );
  }

  /** As a share of the way to the limit. Periods that are yet to come count as sound. */
  private drift(figure: FigureName): number {
    const then = this.state.reference?.[figure] ?? 0;
    const shares = this.judged(figure).map((period) => {
      const limits = this.limitsWith(period.loadKg)[figure] ?? [];
      return Math.max(0, ...limits.map((limit) => ((period[figure] ?? then) - then) / (limit - then) || 0));
    });
    return median(Array.from({ length: judgedPeriods(figure) }, (_, at) => shares[at] ?? 0)) ?? 0;
  }
}

function median(values: readonly number[]): number | null {
  return [...values].sort((a, b) => a - b)[values.length >> 1] ?? null;
}
