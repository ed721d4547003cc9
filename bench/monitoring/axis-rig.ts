// The motion rig with the hardware watch added, and the true piston's motion on record.
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { HardwareWatch } from "../../spc200/faults/hardware-watch.ts";
import type { MoveShape } from "../../spc200/language/instruction.ts";
import type { AxisMove } from "../../spc200/motion/axis/travel.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { Draws } from "../motion/plants/draws.ts";
import type { PlantSpec } from "../motion/plants/matrix.ts";
import { type LoopOptions, Rig } from "../motion/rig.ts";

export class AxisRig extends Rig {
  readonly settings: AxisSettings;
  readonly dice: Draws;
  // Since `mark`.
  fastestMmS = 0;
  lowestMm = 0;
  highestMm = 0;

  private readonly hardware: HardwareWatch;

  constructor(spec: PlantSpec, options?: LoopOptions) {
    super(spec, options);
    this.settings = spec.settings;
    this.dice = new Draws(spec.seed);
    this.hardware = new HardwareWatch([this.axis], new Uint16Array(0), undefined, {
      report: () => {},
      raise: (fault) => {
        this.faults.push(fault);
        this.axis.onFault(fault);
        this.axis.cut();
      },
    });
    this.mark();
  }

  get cylinder(): PneumaticCylinder {
    if (this.plant instanceof PneumaticCylinder) return this.plant;
    throw new Error("Only the built-in plant takes faults");
  }

  get travelMm(): number {
    return this.highestMm - this.lowestMm;
  }

  protected override beforeMonitoring(): void {
    this.hardware.watch();
    this.fastestMmS = Math.max(this.fastestMmS, Math.abs(this.plant.speedMmS));
    this.lowestMm = Math.min(this.lowestMm, this.plant.positionMm);
    this.highestMm = Math.max(this.highestMm, this.plant.positionMm);
  }

  mark(): void {
    this.fastestMmS = 0;
    if (this.plant instanceof PneumaticCylinder) this.plant.impactMmS = 0;
    this.lowestMm = this.plant.positionMm;
    this.highestMm = this.plant.positionMm;
  }

  pick<Value>(...values: Value[]): Value {
    return values[Math.floor(this.dice.between(0, values.length))];
  }

  enable(): this {
    this.run(0.3);
    this.enabled = true;
    return this;
  }

  order(targetMm: number, speedMmS: number, accelMmS2 = 5000, shape: MoveShape = "trapezoid"): AxisMove {
    const place = { task: "A", program: 1, record: 0 } as const;
    const rates = { speedMmS, accelMmS2, decelMmS2: accelMmS2, shape };
    return { targetMm, ...rates, qualityClass: 3, place, released: false };
  }

  /** Starts a move to this share of the stroke, unless a fault has come first. */
  start(share: number, speedMmS: number): void {
    this.runUntil(2, () => this.axis.prepare());
    if (this.axis.prepare() && this.faults.length === 0)
      this.axis.start(this.order(share * this.settings.strokeMm, speedMmS));
  }

  finish(): void {
    this.runUntil(30, () => !this.axis.move);
  }

  runUntil(seconds: number, done: () => boolean): void {
    for (const endS = this.timeS + seconds; this.timeS < endS && !done(); ) {
      this.sense();
      this.act();
    }
  }
}
