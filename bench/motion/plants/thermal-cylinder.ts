// A second cylinder that shares no equation's code with the built-in one: air with a temperature, and LuGre seals.
import {
  type CylinderParameters,
  LOAD_TAKEOVER_S,
  SEAL_SETTLING_S,
  SEAL_WETTING_MM,
} from "../../../io/simulated/cylinder-parameters.ts";
import { Interference } from "../../../io/simulated/effects/interference.ts";
import { Transducer } from "../../../io/simulated/effects/transducer.ts";
import { Noise } from "../../../io/simulated/noise.ts";
import type { Plant } from "../../../io/simulated/plant.ts";
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import { Draws } from "./draws.ts";
import { ThermalValve } from "./thermal-valve.ts";

const AMBIENT_PA = 101_325;
const AMBIENT_K = 293.15;
const GAS_J_KG_K = 287;
const HEAT_RATIO = 1.4;
const REFERENCE_KG_M3 = 1.185;
/** Rounds off the flow law's infinite slope where the pressures meet. */
const LAMINAR_BAND = 0.01;
/** The supply sags by this share when an inlet is wide open. */
const SUPPLY_SAG = 0.08;
/** The mean chamber pressure, gauge, at which the seals rub as the parameters state. */
const RATED_SEAL_PA = 4.5e5;
/** The piston seal's added friction, as a share of the force that the pressure difference puts on it. */
const SEAL_LOAD_SHARE = 0.03;
/** Of its grip. LuGre nears the whole only asymptotically. */
const BROKEN_AWAY_SHARE = 0.95;
const BORE_WAVINESS = 0.1;
/** Darcy's friction factor of a smooth tube at a Reynolds number near 50,000, and the loss in its two fittings. */
const [TUBE_FRICTION, FITTINGS_LOSS] = [0.021, 2];

class Air {
  readonly areaM2: number;
  /** Absolute. */
  pressurePa = 0;
  massKg = 0;
  volumeM3 = 0;

  constructor(areaM2: number) {
    this.areaM2 = areaM2;
  }
}

export class ThermalCylinder implements Plant {
  readonly parameters: CylinderParameters;
  /** The truth, from the sensor's zero. */
  positionMm: number;
  speedMmS = 0;
  /** The highest speed at which the piston has struck either end. */
  impactMmS = 0;

  readonly valve: ThermalValve;
  private readonly lower: Air;
  private readonly upper: Air;
  private readonly noise: Noise;
  private readonly waitingVolts: number[];
  private readonly longestStepS: number;
  private readonly transducer: Transducer;
  private readonly interference: Interference;
  private readonly deadM3: number;
  /** The tube alone passes ṁ² = (p₁² − p₂²) / (this · T). */
  private readonly tubeResistance: number;
  private weightN: number;
  /** A change of load: the weight before it, the mass after it, and how far it has come. */
  private formerWeightN = 0;
  private loadedKg: number;
  private takenShare = 1;
  /** The sprung part of the load. Its own weight's sag is left out of its position. */
  private sprungMm: number;
  private sprungMS = 0;
  /** How much of the grease under the seals is squeezed out. */
  private dryness = 1;
  private readonly wallWM2K: number;
  /** How far the seals bend before they slide. */
  private readonly preslidingM: number;
  private readonly waveMm: number;
  private bendM = 0;
  private waviness = 1;
  private stepS = 0;

  constructor(parameters: CylinderParameters, longestStepS = 0.00025) {
    const { boreMm, rodMm, massKg, angleDeg, supplyBar, seed } = parameters;
    const draws = new Draws(30_000 + seed);
    this.parameters = parameters;
    this.longestStepS = longestStepS;
    this.positionMm = parameters.startMm;
    this.valve = new ThermalValve(parameters, draws);
    this.noise = new Noise(seed);
    this.waitingVolts = new Array<number>(parameters.delayScans).fill(SAFE_VALVE_VOLTS);
    this.weightN = massKg * 9.81 * Math.sin((angleDeg * Math.PI) / 180);
    this.loadedKg = massKg;
    this.sprungMm = this.positionMm;
    this.transducer = new Transducer(parameters, this.positionMm);
    this.interference = new Interference(parameters);
    const { tubeLengthM, tubeBoreMm } = parameters;
    const tubeM2 = (Math.PI * tubeBoreMm ** 2) / 4e6;
    this.deadM3 = parameters.deadVolumeCm3 / 1e6 + tubeM2 * tubeLengthM;
    const tubeLoss = (TUBE_FRICTION * 1000 * tubeLengthM) / tubeBoreMm + FITTINGS_LOSS;
    this.tubeResistance = tubeLengthM > 0 ? (tubeLoss * GAS_J_KG_K) / tubeM2 ** 2 : 0;
    this.wallWM2K = draws.logBetween(20, 150);
    this.preslidingM = draws.logBetween(20e-6, 100e-6);
    this.waveMm = draws.between(60, 200);

    const lower = new Air((Math.PI * boreMm ** 2) / 4e6);
    const upper = new Air((Math.PI * (boreMm ** 2 - rodMm ** 2)) / 4e6);
    [this.lower, this.upper] = [lower, upper];
    // In balance, with the two gauge pressures adding up to 1.4 times the supply.
    const sumPa = 1.4e5 * supplyBar;
    const lowerGaugePa = (this.weightN + sumPa * upper.areaM2) / (lower.areaM2 + upper.areaM2);
    lower.pressurePa = AMBIENT_PA + lowerGaugePa;
    upper.pressurePa = AMBIENT_PA + sumPa - lowerGaugePa;
    lower.volumeM3 = this.deadM3 + (lower.areaM2 * this.positionMm) / 1000;
    upper.volumeM3 = this.deadM3 + (upper.areaM2 * (parameters.strokeMm - this.positionMm)) / 1000;
    for (const air of [lower, upper]) air.massKg = (air.pressurePa * air.volumeM3) / (GAS_J_KG_K * AMBIENT_K);
  }

  advance(valveVolts: number, seconds: number): void {
    if (!(seconds > 0)) return;
    this.waitingVolts.push(Math.min(Math.max(valveVolts, 0), FULL_SCALE_VOLTS));
    this.valve.coilVolts = this.waitingVolts.shift() as number;
    this.waviness = 1 + BORE_WAVINESS * Math.sin((2 * Math.PI * this.positionMm) / this.waveMm);
    const steps = Math.max(1, Math.ceil(seconds / this.longestStepS - 1e-6));
    this.stepS = seconds / steps;
    this.transducer.stepS = this.stepS;
    this.interference.timeS += seconds;
    for (let step = 0; step < steps; step++) {
      this.bearLoad();
      this.valve.step(this.stepS);
      this.movePiston();
      this.balanceEnergy(this.lower, 0);
      this.balanceEnergy(this.upper, 2);
      this.transducer.trueMm = this.positionMm;
      this.transducer.follow();
    }
  }

  sensorVolts(): number {
    const { noiseMm, strokeMm, sensorBits } = this.parameters;
    const topCount = (1 << sensorBits) - 1;
    this.noise.draw();
    this.transducer.read();
    this.interference.read();
    const seenMm = this.transducer.outputMm + (this.interference.volts * strokeMm) / FULL_SCALE_VOLTS;
    const count = Math.round((topCount * (seenMm + noiseMm * this.noise.value)) / strokeMm);
    return (FULL_SCALE_VOLTS * Math.min(Math.max(count, 0), topCount)) / topCount;
  }

  private bearLoad(): void {
    const { massKg, angleDeg } = this.parameters;
    if (massKg !== this.loadedKg)
      [this.loadedKg, this.formerWeightN, this.takenShare] = [massKg, this.weightN, 0];
    if (this.takenShare === 1) return;
    this.takenShare = Math.min(this.takenShare + this.stepS / LOAD_TAKEOVER_S, 1);
    const eased = (1 - Math.cos(Math.PI * this.takenShare)) / 2;
    const fullN = massKg * 9.81 * Math.sin((angleDeg * Math.PI) / 180);
    this.weightN = this.formerWeightN + eased * (fullN - this.formerWeightN);
  }

  /** Moves the sprung part on by a step, and gives its pull on the piston. */
  private swingN(): number {
    const { massKg, sprungShare, sprungHz, sprungDamping } = this.parameters;
    const sprungKg = sprungShare * massKg;
    const springNM = sprungKg * (2 * Math.PI * sprungHz) ** 2;
    const damperNsM = 4 * Math.PI * sprungHz * sprungDamping * sprungKg;
    const pullN =
      (springNM * (this.sprungMm - this.positionMm)) / 1000 +
      damperNsM * (this.sprungMS - this.speedMmS / 1000);
    this.sprungMS -= (pullN * this.stepS) / sprungKg;
    this.sprungMm += 1000 * this.sprungMS * this.stepS;
    return pullN;
  }

  private movePiston(): void {
    const { breakawayN, slidingN, viscousNsM, stribeckMmS, strokeMm } = this.parameters;
    const { sprungShare, restedBreakawayFactor, outsideForceN } = this.parameters;
    const massKg = this.parameters.massKg * (1 - sprungShare);
    const restedN = breakawayN * (1 + (restedBreakawayFactor - 1) * this.dryness);
    const { lower, upper, stepS } = this;
    const lowerPa = lower.pressurePa - AMBIENT_PA;
    const upperPa = upper.pressurePa - AMBIENT_PA;
    const speedMS = this.speedMmS / 1000;
    const slowness = 1 / (1 + (this.speedMmS / stribeckMmS) ** 2);
    const squeeze = this.waviness * (0.5 + (lowerPa + upperPa) / (4 * RATED_SEAL_PA));
    const gripN =
      squeeze * (slidingN + (restedN - slidingN) * slowness) +
      SEAL_LOAD_SHARE * Math.abs(lowerPa - upperPa) * upper.areaM2;

    // LuGre, stepped implicitly: at speed the bend settles far faster than one step.
    const stiffnessNM = breakawayN / this.preslidingM;
    const bendM = (this.bendM + speedMS * stepS) / (1 + (stiffnessNM * Math.abs(speedMS) * stepS) / gripN);
    // The seals' damping fades with speed, or it could feed energy in.
    const dampingNsM = 0.5 * Math.sqrt(stiffnessNM * massKg) * slowness;
    const frictionN =
      stiffnessNM * bendM + (dampingNsM * (bendM - this.bendM)) / stepS + viscousNsM * speedMS;
    if (restedBreakawayFactor !== 1) {
      // Only a seal that has broken away gets grease back; one that bends and creeps stays dry.
      const slipMm =
        stiffnessNM * Math.abs(bendM) > BROKEN_AWAY_SHARE * gripN ? Math.abs(this.speedMmS) * stepS : 0;
      this.dryness += ((1 - this.dryness) * stepS) / SEAL_SETTLING_S;
      this.dryness /= 1 + slipMm / SEAL_WETTING_MM;
    }
    this.bendM = bendM;

    const addedN = outsideForceN + (sprungShare > 0 ? this.swingN() : 0);
    const forceN = lowerPa * lower.areaM2 - upperPa * upper.areaM2 - this.weightN - frictionN + addedN;
    this.speedMmS += (1000 * forceN * stepS) / massKg;
    this.positionMm += this.speedMmS * stepS;
    if (this.positionMm < 0 || this.positionMm > strokeMm) {
      this.positionMm = this.positionMm < 0 ? 0 : strokeMm;
      this.impactMmS = Math.max(this.impactMmS, Math.abs(this.speedMmS));
      this.speedMmS = 0;
    }
  }

  /** The first law for one chamber: enthalpy through its two paths, heat from the wall, work on the piston. */
  private balanceEnergy(air: Air, inlet: number): void {
    const { conductanceM3SPa, criticalRatio, supplyBar, boreMm, strokeMm } = this.parameters;
    const { openings } = this.valve;
    const { stepS } = this;
    const kelvin = (air.pressurePa * air.volumeM3) / (air.massKg * GAS_J_KG_K);
    let energyJ = (air.pressurePa * air.volumeM3) / (HEAT_RATIO - 1);
    for (let path = inlet; path < inlet + 2; path++) {
      const portPa = AMBIENT_PA + (path === inlet ? 1e5 * supplyBar * (1 - SUPPLY_SAG * openings[path]) : 0);
      const filling = portPa > air.pressurePa;
      const highPa = filling ? portPa : air.pressurePa;
      const ratio = (filling ? air.pressurePa : portPa) / highPa;
      const subsonic = Math.max(ratio - criticalRatio, 0) / (1 - criticalRatio);
      const drive = 1 - subsonic * subsonic;
      const sourceK = filling ? AMBIENT_K : kelvin;
      const flowShare =
        drive * Math.sqrt(((1 + LAMINAR_BAND) * AMBIENT_K) / ((drive + LAMINAR_BAND) * sourceK));
      let passedKg =
        (filling ? stepS : -stepS) * conductanceM3SPa * openings[path] * REFERENCE_KG_M3 * highPa * flowShare;
      if (this.tubeResistance > 0 && ratio < 1) {
        // Valve and tube share the drop in p², each in proportion to the square of the flow.
        const tubeKg2 = ((highPa * stepS) ** 2 * (1 - ratio * ratio)) / (this.tubeResistance * sourceK);
        passedKg /= Math.sqrt(1 + (passedKg * passedKg) / tubeKg2);
      }
      air.massKg += passedKg;
      energyJ += (passedKg * sourceK * GAS_J_KG_K * HEAT_RATIO) / (HEAT_RATIO - 1);
    }
    const wallM2 = 2 * air.areaM2 + (4000 * air.volumeM3) / boreMm;
    // A moving piston stirs the air.
    energyJ += this.wallWM2K * (1 + Math.abs(this.speedMmS) / 500) * wallM2 * (AMBIENT_K - kelvin) * stepS;

    const columnMm = inlet === 0 ? this.positionMm : strokeMm - this.positionMm;
    const volumeM3 = this.deadM3 + (air.areaM2 * columnMm) / 1000;
    // The work is done at the mean of the old and the new pressure.
    const halfGrowthM3 = (volumeM3 - air.volumeM3) / 2;
    air.pressurePa = (energyJ - air.pressurePa * halfGrowthM3) / (volumeM3 / (HEAT_RATIO - 1) + halfGrowthM3);
    air.volumeM3 = volumeM3;
  }
}
