// The physics of a pneumatic cylinder with its 5/3 proportional valve and position sensor. SI units inside.
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { type CylinderParameters, nameplateParameters } from "./cylinder-parameters.ts";
import { Noise } from "./noise.ts";
import type { Plant } from "./plant.ts";

const ATMOSPHERE_PA = 101_325;
const PA_PER_BAR = 1e5;
const GRAVITY_M_S2 = 9.81;
/** ISO 6358's reference density times R·T at 20 °C: turns C·p into a flow of p·V. */
const REFERENCE_PA = 1.185 * 287 * 293.15;
/** Above this pressure ratio flow is linear, since the ellipse ends with an infinite slope. */
const LAMINAR_RATIO = 0.995;
/** Short against the spool, the fastest part. */
const LONGEST_SUBSTEP_S = 0.00025;
/** About where equal leaks from the supply and to the exhaust leave a shut chamber. */
const RESTING_SHARE_OF_SUPPLY = 0.8;
/** Of a clamp's travel. */
const GRIPPING_SHARE = 0.4;

class Chamber {
  /** Absolute. */
  pressurePa = ATMOSPHERE_PA;
  volumeM3 = 0;
  /** Shares of the valve's conductance. */
  inletShare = 0;
  outletShare = 0;
}

export class PneumaticCylinder implements Plant {
  readonly parameters: CylinderParameters;
  /** The truth, from the sensor's zero. */
  positionMm: number;
  speedMmS = 0;
  /** The highest speed at which the piston has struck either end of the cylinder. */
  impactMmS = 0;

  /** Fault: a rigid stop, from the sensor's zero. It blocks the piston from the side that it is on. */
  obstacleMm: number | undefined = undefined;
  /** Fault: the supply line is vented. */
  airLost = false;
  /** Fault: the sensor gives no samples. */
  sensorWireBroken = false;
  /** Fault: each valve port feeds the other chamber. */
  hosesSwapped = false;
  /** Fault: added to the reading, so a change is a jump. */
  sensorOffsetMm = 0;
  /** Fault: the sensor repeats its last reading. */
  sensorFrozen = false;
  /** Fault: the sensor gives this voltage, which may be outside its range. */
  sensorForcedVolts: number | undefined = undefined;
  /** Fault: the sensor counts from the other end. */
  sensorReversed = false;

  private readonly lower = new Chamber();
  private readonly upper = new Chamber();
  private readonly lowerAreaM2: number;
  private readonly upperAreaM2: number;
  /** Weight, and the atmosphere on the rod: both push toward lower positions. */
  private readonly loadN: number;
  private readonly sensorSteps: number;
  private readonly noise: Noise;
  private readonly waitingVolts: Float64Array;
  private nextWaiting = 0;
  private coilVolts = SAFE_VALVE_VOLTS;
  private spoolVolts = SAFE_VALVE_VOLTS;
  private spoolVoltsS = 0;
  private substepS = 0;
  private readingVolts = Number.NaN;
  /** From 0, open, to 1, shut. The jaws touch the rod only in the last part. */
  private clampTravel = 0;
  private clampReleased: boolean | undefined = undefined;
  private gripN = 0;
  private belowObstacle = true;
  private knownObstacleMm: number | undefined = undefined;

  constructor(parameters: CylinderParameters) {
    const { boreMm, rodMm, massKg, angleDeg, supplyBar, startMm, strokeMm } = parameters;
    this.parameters = parameters;
    this.positionMm = Math.min(Math.max(startMm, 0), strokeMm);
    this.lowerAreaM2 = (Math.PI / 4) * boreMm ** 2 * 1e-6;
    this.upperAreaM2 = this.lowerAreaM2 - (Math.PI / 4) * rodMm ** 2 * 1e-6;
    this.loadN =
      massKg * GRAVITY_M_S2 * Math.sin((angleDeg * Math.PI) / 180) +
      ATMOSPHERE_PA * (this.lowerAreaM2 - this.upperAreaM2);
    this.sensorSteps = 2 ** parameters.sensorBits - 1;
    this.noise = new Noise(parameters.seed);
    this.waitingVolts = new Float64Array(parameters.delayScans).fill(SAFE_VALVE_VOLTS);

    // It starts under pressure and in balance, as after a stop, as far as the supply can carry the load.
    const supplyPa = ATMOSPHERE_PA + supplyBar * PA_PER_BAR;
    const possible = (pressurePa: number): number => Math.min(Math.max(pressurePa, ATMOSPHERE_PA), supplyPa);
    const restingPa = RESTING_SHARE_OF_SUPPLY * supplyPa;
    const missingN = this.loadN - restingPa * (this.lowerAreaM2 - this.upperAreaM2);
    const upperPa = possible(restingPa - missingN / (this.lowerAreaM2 + this.upperAreaM2));
    this.lower.pressurePa = possible((upperPa * this.upperAreaM2 + this.loadN) / this.lowerAreaM2);
    this.upper.pressurePa = possible(
      (this.lower.pressurePa * this.lowerAreaM2 - this.loadN) / this.upperAreaM2,
    );
    this.lower.volumeM3 = parameters.deadVolumeCm3 * 1e-6 + this.lowerAreaM2 * this.positionMm * 1e-3;
    this.upper.volumeM3 =
      parameters.deadVolumeCm3 * 1e-6 + this.upperAreaM2 * (strokeMm - this.positionMm) * 1e-3;
  }

  /** Gauge pressure of the chamber that pushes toward higher positions. */
  get lowerChamberBar(): number {
    return (this.lower.pressurePa - ATMOSPHERE_PA) / PA_PER_BAR;
  }

  /** Gauge pressure of the chamber that pushes toward lower positions. */
  get upperChamberBar(): number {
    return (this.upper.pressurePa - ATMOSPHERE_PA) / PA_PER_BAR;
  }

  /** Gauge. 0 and 0 are the empty chambers of a machine that has stood without air. */
  setChambers(lowerBar: number, upperBar: number): void {
    this.lower.pressurePa = ATMOSPHERE_PA + lowerBar * PA_PER_BAR;
    this.upper.pressurePa = ATMOSPHERE_PA + upperBar * PA_PER_BAR;
  }

  /** A clamp that is shut before any time has passed was shut all along. */
  setClamp(released: boolean): void {
    if (this.substepS === 0) this.clampTravel = released ? 0 : 1;
    this.clampReleased = released;
  }

  advance(valveVolts: number, seconds: number): void {
    if (!(seconds > 0)) return;
    const volts = Number.isNaN(valveVolts)
      ? SAFE_VALVE_VOLTS
      : Math.min(Math.max(valveVolts, 0), FULL_SCALE_VOLTS);
    if (this.waitingVolts.length === 0) {
      this.coilVolts = volts;
    } else {
      this.coilVolts = this.waitingVolts[this.nextWaiting] as number;
      this.waitingVolts[this.nextWaiting] = volts;
      this.nextWaiting = (this.nextWaiting + 1) % this.waitingVolts.length;
    }
    if (this.obstacleMm !== this.knownObstacleMm) {
      this.knownObstacleMm = this.obstacleMm;
      this.belowObstacle = this.obstacleMm === undefined || this.positionMm <= this.obstacleMm;
    }

    // The margin keeps a rounding error in `seconds` from adding a substep.
    const substeps = Math.max(1, Math.ceil(seconds / LONGEST_SUBSTEP_S - 1e-6));
    this.substepS = seconds / substeps;
    for (let substep = 0; substep < substeps; substep++) {
      this.moveSpool();
      if (this.clampReleased !== undefined) this.moveClamp();
      this.exchangeAir(this.lower);
      this.exchangeAir(this.upper);
      this.accelerate();
      this.movePiston();
    }
  }

  sensorVolts(): number {
    this.noise.draw();
    const { noiseMm, strokeMm } = this.parameters;
    const seenMm = (this.sensorReversed ? strokeMm - this.positionMm : this.positionMm) + this.sensorOffsetMm;
    const share = (seenMm + this.noise.value * noiseMm) / strokeMm;
    const steps = Math.round(Math.min(Math.max(share, 0), 1) * this.sensorSteps);
    if (!this.sensorFrozen || Number.isNaN(this.readingVolts))
      this.readingVolts = (steps / this.sensorSteps) * FULL_SCALE_VOLTS;
    if (this.sensorWireBroken) return Number.NaN;
    return this.sensorForcedVolts === undefined ? this.readingVolts : this.sensorForcedVolts;
  }

  private moveClamp(): void {
    const { clampN, clampReleaseS, clampEngageS, clampShiftMm } = this.parameters;
    const before = this.clampTravel;
    const step = this.substepS / (this.clampReleased ? -clampReleaseS : clampEngageS);
    this.clampTravel = Math.min(Math.max(before + step, 0), 1);
    this.gripN = clampN * Math.max(1 - (1 - this.clampTravel) / GRIPPING_SHARE, 0);
    if (before < 1 && this.clampTravel === 1) this.positionMm += clampShiftMm;
  }

  private moveSpool(): void {
    const { spoolHz, spoolDamping, offsetVolts, overlapVolts, leakShare } = this.parameters;
    const rate = 2 * Math.PI * spoolHz;
    const turn = rate * this.substepS;
    // The trapezoidal rule is stable for a spool of any stiffness.
    const drag = spoolDamping * turn + (turn * turn) / 4;
    const before = this.spoolVoltsS;
    this.spoolVoltsS = (before * (1 - drag) + rate * turn * (this.coilVolts - this.spoolVolts)) / (1 + drag);
    this.spoolVolts += ((before + this.spoolVoltsS) / 2) * this.substepS;

    const travelVolts = (this.spoolVolts - SAFE_VALVE_VOLTS - offsetVolts) * (this.hosesSwapped ? -1 : 1);
    const spanVolts = SAFE_VALVE_VOLTS - overlapVolts;
    const raising = Math.min(Math.max((travelVolts - overlapVolts) / spanVolts, 0), 1) + leakShare;
    const lowering = Math.min(Math.max((-travelVolts - overlapVolts) / spanVolts, 0), 1) + leakShare;
    this.lower.inletShare = raising;
    this.upper.outletShare = raising;
    this.lower.outletShare = lowering;
    this.upper.inletShare = lowering;
  }

  /** ISO 6358 flow, in either direction, through the chamber's path to the supply and to the exhaust. */
  private exchangeAir(chamber: Chamber): void {
    const { conductanceM3SPa, criticalRatio, polytropicIndex, supplyBar } = this.parameters;
    const fullFlowShare =
      (polytropicIndex * REFERENCE_PA * conductanceM3SPa * this.substepS) / chamber.volumeM3;
    const chamberPa = chamber.pressurePa;
    for (let path = 0; path < 2; path++) {
      const portPa = ATMOSPHERE_PA + (path === 0 && !this.airLost ? supplyBar * PA_PER_BAR : 0);
      const upstreamPa = Math.max(portPa, chamberPa);
      const ratio = Math.min(portPa, chamberPa) / upstreamPa;
      let flowShare = path === 0 ? chamber.inletShare : chamber.outletShare;
      if (ratio > criticalRatio) {
        const subsonic = (Math.min(ratio, LAMINAR_RATIO) - criticalRatio) / (1 - criticalRatio);
        flowShare *= Math.sqrt(1 - subsonic * subsonic);
        if (ratio > LAMINAR_RATIO) flowShare *= (1 - ratio) / (1 - LAMINAR_RATIO);
      }
      // Flow ends when the pressures meet, however small the chamber.
      const changePa = Math.min(fullFlowShare * flowShare * upstreamPa, Math.abs(portPa - chamberPa));
      chamber.pressurePa += portPa > chamberPa ? changePa : -changePa;
    }
  }

  private accelerate(): void {
    const { massKg, breakawayN, slidingN, viscousNsM, stribeckMmS } = this.parameters;
    const drivingN =
      this.lower.pressurePa * this.lowerAreaM2 - this.upper.pressurePa * this.upperAreaM2 - this.loadN;
    const stribeck = (this.speedMmS / stribeckMmS) ** 2;
    const dryN = stribeck > 30 ? slidingN : slidingN + (breakawayN - slidingN) * Math.exp(-stribeck);
    const mmSPerN = (1000 * this.substepS) / massKg;
    const freeMmS = this.speedMmS + drivingN * mmSPerN;
    // Dry friction takes speed away but never reverses it: that is true sticking.
    const keptMmS =
      Math.max(Math.abs(freeMmS) - (dryN + this.gripN) * mmSPerN, 0) / (1 + viscousNsM * mmSPerN * 1e-3);
    this.speedMmS = freeMmS < 0 ? 0 - keptMmS : keptMmS;
  }

  private movePiston(): void {
    const { strokeMm, deadVolumeCm3, polytropicIndex } = this.parameters;
    const freeMm = this.positionMm + this.speedMmS * this.substepS;
    let reachedMm = Math.min(Math.max(freeMm, 0), strokeMm);
    if (reachedMm !== freeMm) this.impactMmS = Math.max(this.impactMmS, Math.abs(this.speedMmS));
    if (this.obstacleMm !== undefined) {
      reachedMm = this.belowObstacle
        ? Math.min(reachedMm, this.obstacleMm)
        : Math.max(reachedMm, this.obstacleMm);
    }
    if (reachedMm !== freeMm) this.speedMmS = 0;
    this.positionMm = reachedMm;

    for (let side = 0; side < 2; side++) {
      const chamber = side === 0 ? this.lower : this.upper;
      const sweptM2Mm = side === 0 ? this.lowerAreaM2 * reachedMm : this.upperAreaM2 * (strokeMm - reachedMm);
      const volumeM3 = deadVolumeCm3 * 1e-6 + sweptM2Mm * 1e-3;
      // p·Vⁿ stays constant, to second order in the change of volume.
      const growth = (polytropicIndex * (volumeM3 - chamber.volumeM3)) / (volumeM3 + chamber.volumeM3);
      chamber.pressurePa *= Math.max(1 - growth, 0.01) / Math.max(1 + growth, 0.01);
      chamber.volumeM3 = volumeM3;
    }
  }
}

/** A mid-range plant for this nameplate. `startMm` counts from the project zero. */
export function nameplateCylinder(settings: AxisSettings, startMm: number, seed: number): PneumaticCylinder {
  return new PneumaticCylinder(nameplateParameters(settings, startMm, seed));
}
