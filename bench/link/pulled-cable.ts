// An axis behind a coupler, in virtual time. Every few scans, a copy of its plant finds out what a pulled cable would do.

import { SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import { neededRoomMm } from "../../spc200/motion/control/run-on-limit.ts";
import { nameplateFlowSpeedMmS } from "../../spc200/motion/model.ts";
import { fastestOrder } from "../motion/moves.ts";
import type { BenchPlant, PlantSpec } from "../motion/plants/matrix.ts";
import { ORDINARY_LINK } from "../motion/plants/ordinary.ts";
import { Rig } from "../motion/rig.ts";

const PULL_EVERY_SCANS = 11;
const STEP_MS = 2;
/** For the command on its way, and for the relay. */
const LATE_MS = 2;
/** Until the piston turns. Any later, it is only a leak that moves it. */
const COASTING_MS = { least: 40, most: 500 };
const LONGEST_MOVE_S = 20;
const PLACE = { task: "A", program: 1, record: 0 } as const;

export interface Coupler {
  readonly watchdogMs: number;
  /** Its valves get 0 V until the relay has dropped. */
  readonly fallsToZero: boolean;
}

export const COUPLERS = {
  EK9000: { watchdogMs: 50, fallsToZero: false },
  WAGO: { watchdogMs: 100, fallsToZero: true },
} as const;

export class PulledCableRig extends Rig {
  /** Of each pull: the speed at which the piston struck an end stop, or 0. */
  readonly impactsMmS: number[] = [];
  private readonly coupler: Coupler;
  private scanCount = 0;

  /** The limits are those that `check` asks for. `isTold`: the axis knows of the watchdog. */
  constructor(spec: PlantSpec, coupler: Coupler, isTold = true) {
    const roomMm = neededRoomMm(nameplateFlowSpeedMmS(spec.settings), coupler.watchdogMs / 1000);
    const { strokeMm } = spec.settings;
    super(
      {
        ...spec,
        settings: { ...spec.settings, limitsMm: [roomMm, strokeMm - roomMm] },
        truth: { ...spec.truth, startMm: strokeMm / 2 },
      },
      { ...ORDINARY_LINK, watchdogMs: isTold ? coupler.watchdogMs : 0 },
    );
    this.coupler = coupler;
    this.run(0.3);
  }

  override act(): void {
    super.act();
    if (this.scanCount++ % PULL_EVERY_SCANS === 0) this.impactsMmS.push(this.pull());
  }

  /** Rapid moves to each limit, from afar and from nearby, and away again. Returns how long each took. */
  visitLimits(): number[] {
    const [lowerMm, upperMm] = this.axis.settings.limitsMm;
    const around = (limitMm: number, inward: number): number[] =>
      [0, 60, 0, 10, 0].map((awayMm) => limitMm + inward * awayMm);
    return [...around(upperMm, -1), ...around(lowerMm, 1), upperMm].map((mm) => this.moveTo(mm));
  }

  private moveTo(targetMm: number): number {
    const { axis } = this;
    this.recover();
    const startS = this.timeS;
    axis.start({ ...fastestOrder(axis.settings, targetMm), qualityClass: 3, place: PLACE, released: false });
    while (axis.move && this.timeS < startS + LONGEST_MOVE_S) this.run(1e-6);
    const tookS = this.timeS - startS;
    this.run(0.2);
    return tookS;
  }

  private pull(): number {
    const { watchdogMs, fallsToZero } = this.coupler;
    const plant = copyOf(this.plant);
    plant.impactMmS = 0;
    hold(plant, this.axis.channel.valveVolts, LATE_MS + watchdogMs);
    if (fallsToZero) hold(plant, 0, LATE_MS);
    hold(plant, SAFE_VALVE_VOLTS, COASTING_MS.least);
    const way = Math.sign(plant.speedMmS);
    for (let ms = COASTING_MS.least; ms < COASTING_MS.most && plant.speedMmS * way > 0; ms += STEP_MS)
      hold(plant, SAFE_VALVE_VOLTS, STEP_MS);
    return plant.impactMmS;
  }
}

function hold(plant: BenchPlant, volts: number, forMs: number): void {
  for (let ms = 0; ms < forMs; ms += STEP_MS) plant.advance(volts, STEP_MS / 1000);
}

/** Deep, and with its methods. A plant only reads its parameters. */
function copyOf<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return (value as unknown as Float64Array).slice() as Value;
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  const copy = Object.create(Object.getPrototypeOf(value));
  for (const key in value) copy[key] = key === "parameters" ? value[key] : copyOf(value[key]);
  return copy;
}
