// Where an axis may truly be, given only what was asked of it.
import { ENABLE } from "./bench.ts";
import { LIMITS_MM } from "./programs.ts";

/** The tolerance of 0.2 mm, and the sensor's noise. */
const ARRIVED_MM = 0.25;
/** Overshoot, and hunting against friction. */
const STRAY_MM = 2;
/** After a cut, with the regulator on, the axis must have come to rest within this. */
const BRAKING_MS = 300;

export class AxisOracle {
  constructor(bench, name) {
    this.bench = bench;
    this.name = name;
    this.plant = bench.rig.plants[name];
    /** What a relative move counts from; undefined when the signals do not tell. */
    this.commandedMm = this.plant.positionMm;
    this.slackMm = ARRIVED_MM;
    /** The legs that were asked for and are not known to be over, oldest first. */
    this.legs = [];
    this.brakingMs = 0;
    this.previousMm = this.plant.positionMm;
    this.anchor();
  }

  anchor() {
    this.lowestMm = this.plant.positionMm;
    this.highestMm = this.plant.positionMm;
  }

  /** `refused`: true if it must be a fault, undefined if the signals do not tell. */
  plan({ mm }, relative) {
    const slackMm = relative ? this.slackMm : 0;
    if (relative && this.commandedMm === undefined) return { axis: this, slackMm };
    const targetMm = relative ? this.commandedMm + mm : mm;
    const insideMm = Math.min(targetMm - LIMITS_MM[0], LIMITS_MM[1] - targetMm);
    const refused = Math.abs(insideMm) < slackMm ? undefined : !(insideMm >= 0);
    return { axis: this, targetMm, slackMm, refused };
  }

  ask(leg) {
    Object.assign(leg, { arrived: false, fromMm: this.plant.positionMm });
    this.legs.push(leg);
    this.commandedMm = leg.targetMm;
    this.slackMm = leg.slackMm;
  }

  /** Legs before this one are over too. */
  finish(leg) {
    const { name, plant } = this;
    this.bench.check(
      leg.arrived,
      `done, but ${name} is at ${plant.positionMm} and never was at ${leg.targetMm}`,
    );
    this.legs.splice(0, this.legs.indexOf(leg) + 1);
    this.anchor();
  }

  cut() {
    if (this.legs.length > 0) this.brakingMs = BRAKING_MS;
    this.legs = [];
  }

  /** The regulator may have let go: the axis then holds where it is, near where it was. */
  loosen() {
    this.slackMm += ARRIVED_MM;
  }

  judge() {
    const { bench, legs, name } = this;
    const { positionMm } = this.plant;
    let [lowestMm, highestMm] = [this.lowestMm, this.highestMm];
    let earlierArrived = true;
    for (const leg of legs) {
      const there =
        leg.targetMm === undefined || Math.abs(positionMm - leg.targetMm) <= ARRIVED_MM + leg.slackMm;
      leg.arrived ||= earlierArrived && there;
      earlierArrived = leg.arrived;
      lowestMm = Math.min(lowestMm, (leg.targetMm ?? LIMITS_MM[0]) - leg.slackMm);
      highestMm = Math.max(highestMm, (leg.targetMm ?? LIMITS_MM[1]) + leg.slackMm);
    }
    // With no air or no regulator nothing holds the piston, and what is left in its chambers can shift it.
    const loose = this.plant.airLost || !(bench.levels & ENABLE);
    const driftMm = Math.abs(positionMm - this.previousMm);
    if (loose && driftMm > 0) this.brakingMs = BRAKING_MS;
    // A piston that is sliding when its regulator returns is held where it has been braked to.
    this.sliding = loose || (this.sliding && driftMm > 0 && legs.length === 0);
    if (this.sliding) this.slackMm += driftMm;
    this.previousMm = positionMm;
    if (this.brakingMs > 0) {
      // With no regulator or no air, nothing can brake it.
      if (bench.levels & ENABLE && bench.injection?.plant !== this.plant) this.brakingMs--;
      this.anchor();
      return;
    }
    if (positionMm < lowestMm - STRAY_MM || positionMm > highestMm + STRAY_MM)
      bench.check(false, `${name} moved unasked, to ${positionMm}; it may be at ${lowestMm} to ${highestMm}`);
  }
}
