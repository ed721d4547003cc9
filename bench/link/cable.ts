// What a pulled cable does to ordinary axes behind a coupler, in virtual time: `bench:cable [-- EK9000|WAGO]`.
import { judge } from "../figures.ts";
import { physicsOf } from "../motion/plants/matrix.ts";
import { linkedPlant } from "../motion/plants/ordinary.ts";
import { COUPLERS, type Coupler, PulledCableRig } from "./pulled-cable.ts";

/** No constant was chosen on these. */
const SEEDS = Array.from({ length: 24 }, (_, index) => 5001 + index);

class Tally {
  private readonly impactsMmS: number[] = [];
  private readonly movesS: number[] = [];
  private pullCount = 0;
  private faultCount = 0;

  get isHarmless(): boolean {
    return this.impactsMmS.length === 0;
  }

  /** Takes what the rig has seen since the last time. */
  add(rig: PulledCableRig, movesS: readonly number[] = []): void {
    this.pullCount += rig.impactsMmS.length;
    this.impactsMmS.push(...rig.impactsMmS.splice(0).filter((mmS) => mmS > 0));
    this.faultCount += rig.faults.splice(0).length;
    this.movesS.push(...movesS);
  }

  toString(): string {
    const { impactsMmS, movesS } = this;
    const pulls = `${impactsMmS.length} of ${this.pullCount} pulls end on a stop, at up to ${Math.max(0, ...impactsMmS).toFixed(0)} mm/s`;
    if (movesS.length === 0) return pulls;
    const meanS = movesS.reduce((sum, seconds) => sum + seconds) / movesS.length;
    return `${pulls}; ${this.faultCount} of ${movesS.length} moves fault; a move takes ${meanS.toFixed(2)} s`;
  }
}

function measure(name: string, coupler: Coupler): void {
  const [untold, raw, identifying, identified] = Array.from({ length: 4 }, () => new Tally());
  const unidentifiable: string[] = [];
  for (const seed of SEEDS) {
    const spec = linkedPlant(seed, physicsOf(seed));
    const rig = new PulledCableRig(spec, coupler);
    raw.add(rig, rig.visitLimits());
    const failure = rig.identify();
    identifying.add(rig);
    if (failure) {
      unidentifiable.push(`seed ${seed}: ${failure}`);
      continue;
    }
    identified.add(rig, rig.visitLimits());
    const unaware = new PulledCableRig(spec, coupler, false);
    unaware.axis.servo.setMeasurements(rig.axis.servo.measurements);
    untold.add(unaware, unaware.visitLimits());
  }
  console.log(`\n${name}, ${SEEDS.length} axes`);
  console.log(`        Not identified: ${raw}`);
  console.log(`        During identification: ${identifying}`);
  for (const failure of unidentifiable) console.log(`          ${failure}`);
  judge(`Identified: ${identified}`, "no end stop", identified.isHarmless);
  console.log(`        Identified, but not told of the watchdog: ${untold}`);
}

const wanted = process.argv.slice(2);
for (const [name, coupler] of Object.entries(COUPLERS))
  if (wanted.length === 0 || wanted.includes(name)) measure(name, coupler);
