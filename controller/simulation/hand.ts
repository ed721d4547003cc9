// Stands in for someone who shuts off the air and pushes a simulated slide along.
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";

const MEAN_MM_S = 400;
const SHORTEST_MS = 300;

export class Hand {
  private readonly cylinder: PneumaticCylinder;
  private readonly fromMm: number;
  private readonly toMm: number;
  private readonly fromMs: number;
  private readonly durationMs: number;
  private readonly chambersBar: readonly [number, number];

  /** `share`: of the stroke. */
  constructor(cylinder: PneumaticCylinder, share: number, nowMs: number) {
    this.cylinder = cylinder;
    this.fromMm = cylinder.positionMm;
    this.toMm = share * cylinder.parameters.strokeMm;
    this.fromMs = nowMs;
    this.durationMs = Math.max((1000 * Math.abs(this.toMm - this.fromMm)) / MEAN_MM_S, SHORTEST_MS);
    this.chambersBar = [cylinder.lowerChamberBar, cylinder.upperChamberBar];
  }

  /** Each scan. False once it has let go. The chambers keep their pressures, so the slide stays where it is left. */
  push(nowMs: number): boolean {
    const { cylinder } = this;
    const progress = Math.min((nowMs - this.fromMs) / this.durationMs, 1);
    cylinder.positionMm = this.fromMm + ((this.toMm - this.fromMm) * (1 - Math.cos(Math.PI * progress))) / 2;
    cylinder.speedMmS = 0;
    cylinder.setChambers(...this.chambersBar);
    return progress < 1;
  }
}
