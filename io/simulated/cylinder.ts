// The physics of a pneumatic cylinder with its 5/3 proportional valve and position sensor. SI units inside.
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../spc200/motion/channel.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import {
  type CylinderParameters,
  LOAD_TAKEOVER_S,
  nameplateParameters,
  SEAL_SETTLING_S,
  SEAL_WETTING_MM,
} from "./cylinder-parameters.ts";
import { DelayLine } from "./effects/delay-line.ts";
import { Interference } from "./effects/interference.ts";
import type { RecurringUpsets } from "./effects/recurring-upsets.ts";
import { Transducer } from "./effects/transducer.ts";
import { deadVolumeM3, TUBE_DELAY_S_PER_M, tubeThrottling } from "./effects/tubes.ts";
import { CENTRE_ENTRY, ENTRIES_PER_VOLT, flowTable } from "./flow-table.ts";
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
  /** The truth, from the axis zero. */
  positionMm: number;
  speedMmS = 0;
  /** The highest speed at which the piston has struck either end of the cylinder. */
  impactMmS = 0;

  /** Fault: a rigid stop, from the axis zero. It blocks the piston from the side that it is on. */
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
  private loadN: number;
  /** The mass whose weight the piston bears or is taking over, the weight still to come, and how fast it comes. */
  private weighedKg: number;
  private comingN = 0;
  private takeoverNS = 0;
  /** The sprung part of the load: how far it is ahead of where it would rest, and its speed. */
  private stretchMm = 0;
  private sprungMmS = 0;
  /** From 0, just moved, to 1, after a long rest. */
  private restedShare = 1;
  private readonly deadVolumeM3: number;
  private readonly throttling: number;
  /** The valve's curve is static, so delaying the spool delays the flow. */
  private readonly tubeDelay: DelayLine | undefined;
  private readonly flows: Float64Array | undefined;
  private readonly upsets: RecurringUpsets | undefined;
  private readonly transducer: Transducer;
  private readonly interference: Interference;
  private readonly sensorSteps: number;
  private readonly noise: Noise;
  private readonly waitingVolts: Float64Array;
  private nextWaiting = 0;
  private coilVolts = SAFE_VALVE_VOLTS;
  private spoolVolts = SAFE_VALVE_VOLTS;
  private spoolVoltsS = 0;
  private valveVolts = SAFE_VALVE_VOLTS;
  private stepS = 0;
  private outputVolts = Number.NaN;
  private substepS = 0;
  private readingVolts = Number.NaN;
  /** From 0, open, to 1, shut. The jaws touch the rod only in the last part. */
  private clampTravel = 0;
  private clampReleased: boolean | undefined = undefined;
  private gripN = 0;
  private belowObstacle = true;
  private knownObstacleMm: number | undefined = undefined;

  constructor(parameters: CylinderParameters, upsets?: RecurringUpsets) {
    const { boreMm, rodMm, massKg, angleDeg, supplyBar, startMm, strokeMm } = parameters;
    this.parameters = parameters;
    this.upsets = upsets;
    this.positionMm = Math.min(Math.max(startMm, 0), strokeMm);
    this.lowerAreaM2 = (Math.PI / 4) * boreMm ** 2 * 1e-6;
    this.upperAreaM2 = this.lowerAreaM2 - (Math.PI / 4) * rodMm ** 2 * 1e-6;
    this.loadN =
      massKg * GRAVITY_M_S2 * Math.sin((angleDeg * Math.PI) / 180) +
      ATMOSPHERE_PA * (this.lowerAreaM2 - this.upperAreaM2);
    this.weighedKg = massKg;
    this.deadVolumeM3 = deadVolumeM3(parameters);
    this.throttling = tubeThrottling(parameters);
    const tubeDelayS = TUBE_DELAY_S_PER_M * parameters.tubeLengthM;
    this.tubeDelay = tubeDelayS > 0 ? new DelayLine(tubeDelayS, SAFE_VALVE_VOLTS) : undefined;
    this.flows = parameters.valveCurve === "straight" ? undefined : flowTable(parameters.valveCurve);
    this.transducer = new Transducer(parameters, this.positionMm);
    this.interference = new Interference(parameters);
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
    this.lower.volumeM3 = this.deadVolumeM3 + this.lowerAreaM2 * this.positionMm * 1e-3;
    this.upper.volumeM3 = this.deadVolumeM3 + this.upperAreaM2 * (strokeMm - this.positionMm) * 1e-3;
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

  // These two are small enough to be inlined: a fraction that passes through a real call is allocated.
  advance(valveVolts: number, seconds: number): void {
    this.valveVolts = valveVolts;
    this.stepS = seconds;
    this.step();
  }

  sensorVolts(): number {
    this.readSensor();
    return this.outputVolts;
  }

  private step(): void {
    const { stepS: seconds } = this;
    if (!(seconds > 0)) return;
    if (Number.isNaN(this.valveVolts)) this.valveVolts = SAFE_VALVE_VOLTS;
    const volts = Math.min(Math.max(this.valveVolts, 0), FULL_SCALE_VOLTS);
    let dueVolts = volts;
    if (this.waitingVolts.length > 0) {
      dueVolts = this.waitingVolts[this.nextWaiting] as number;
      this.waitingVolts[this.nextWaiting] = volts;
      this.nextWaiting = (this.nextWaiting + 1) % this.waitingVolts.length;
    }
    const slackVolts = this.parameters.hysteresisVolts / 2;
    this.coilVolts = Math.min(Math.max(this.coilVolts, dueVolts - slackVolts), dueVolts + slackVolts);
    if (this.parameters.massKg !== this.weighedKg) this.beginTakeover();
    if (this.obstacleMm !== this.knownObstacleMm) {
      this.knownObstacleMm = this.obstacleMm;
      this.belowObstacle = this.obstacleMm === undefined || this.positionMm <= this.obstacleMm;
    }

    // The margin keeps a rounding error in `seconds` from adding a substep.
    const substeps = Math.max(1, Math.ceil(seconds / LONGEST_SUBSTEP_S - 1e-6));
    this.substepS = seconds / substeps;
    const { transducer } = this;
    transducer.stepS = this.substepS;
    this.interference.timeS += seconds;
    if (this.upsets) {
      this.upsets.timeS += seconds;
      this.upsets.apply();
    }
    for (let substep = 0; substep < substeps; substep++) {
      this.moveSpool();
      this.openPaths();
      if (this.comingN !== 0) this.takeOverWeight();
      if (this.clampReleased !== undefined) this.moveClamp();
      this.exchangeAir(this.lower);
      this.exchangeAir(this.upper);
      this.accelerate();
      this.movePiston();
      transducer.trueMm = this.positionMm;
      transducer.follow();
    }
  }

  private readSensor(): void {
    this.noise.draw();
    const { noiseMm, strokeMm } = this.parameters;
    const { transducer, interference } = this;
    transducer.trueMm = this.positionMm;
    transducer.read();
    interference.read();
    const seenMm =
      (this.sensorReversed ? strokeMm - transducer.outputMm : transducer.outputMm) + this.sensorOffsetMm;
    const share = (seenMm + this.noise.value * noiseMm) / strokeMm + interference.volts / FULL_SCALE_VOLTS;
    const steps = Math.round(Math.min(Math.max(share, 0), 1) * this.sensorSteps);
    if (!this.sensorFrozen || Number.isNaN(this.readingVolts))
      this.readingVolts = (steps / this.sensorSteps) * FULL_SCALE_VOLTS;
    this.outputVolts = this.readingVolts;
    if (this.sensorForcedVolts !== undefined) this.outputVolts = this.sensorForcedVolts;
    if (this.sensorWireBroken) this.outputVolts = Number.NaN;
  }

  private beginTakeover(): void {
    const { massKg, angleDeg } = this.parameters;
    this.comingN += (massKg - this.weighedKg) * GRAVITY_M_S2 * Math.sin((angleDeg * Math.PI) / 180);
    this.takeoverNS = Math.abs(this.comingN) / LOAD_TAKEOVER_S;
    this.weighedKg = massKg;
  }

  private takeOverWeight(): void {
    const mostN = this.takeoverNS * this.substepS;
    const takenN = Math.min(Math.max(this.comingN, -mostN), mostN);
    this.loadN += takenN;
    this.comingN -= takenN;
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
    const { spoolHz, spoolDamping } = this.parameters;
    const rate = 2 * Math.PI * spoolHz;
    const turn = rate * this.substepS;
    // The trapezoidal rule is stable for a spool of any stiffness.
    const drag = spoolDamping * turn + (turn * turn) / 4;
    const before = this.spoolVoltsS;
    this.spoolVoltsS = (before * (1 - drag) + rate * turn * (this.coilVolts - this.spoolVolts)) / (1 + drag);
    this.spoolVolts += ((before + this.spoolVoltsS) / 2) * this.substepS;
  }

  private openPaths(): void {
    const { offsetVolts, overlapVolts, leakShare } = this.parameters;
    const { tubeDelay, flows } = this;
    let feltVolts = this.spoolVolts;
    if (tubeDelay) {
      tubeDelay.input = feltVolts;
      tubeDelay.stepS = this.substepS;
      tubeDelay.step();
      feltVolts = tubeDelay.output;
    }
    const travelVolts = feltVolts - SAFE_VALVE_VOLTS - offsetVolts;
    let opening: number;
    if (flows) {
      const at = Math.min(Math.max(CENTRE_ENTRY + travelVolts * ENTRIES_PER_VOLT, 0), 2 * CENTRE_ENTRY);
      const entry = at | 0;
      opening = flows[entry] + (at - entry) * (flows[entry + 1] - flows[entry]);
    } else {
      const pastVolts = Math.max(Math.abs(travelVolts) - overlapVolts, 0);
      opening = Math.sign(travelVolts) * Math.min(pastVolts / (SAFE_VALVE_VOLTS - overlapVolts), 1);
    }
    if (tubeDelay) opening /= Math.sqrt(1 + this.throttling * opening * opening);
    if (this.hosesSwapped) opening = -opening;
    const raising = Math.max(opening, 0) + leakShare;
    const lowering = Math.max(-opening, 0) + leakShare;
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
    const { massKg, slidingN, viscousNsM, stribeckMmS, sprungShare, restedBreakawayFactor } = this.parameters;
    let drivingN =
      this.lower.pressurePa * this.lowerAreaM2 -
      this.upper.pressurePa * this.upperAreaM2 -
      this.loadN +
      this.parameters.outsideForceN;
    if (sprungShare > 0) {
      const rate = 2 * Math.PI * this.parameters.sprungHz;
      const partingMmS = this.sprungMmS - this.speedMmS;
      this.stretchMm += partingMmS * this.substepS;
      const pullMmS2 = rate * (rate * this.stretchMm + 2 * this.parameters.sprungDamping * partingMmS);
      this.sprungMmS -= pullMmS2 * this.substepS;
      drivingN += 1e-3 * sprungShare * massKg * pullMmS2;
    }
    let { breakawayN } = this.parameters;
    if (restedBreakawayFactor !== 1) {
      const settling = this.substepS / SEAL_SETTLING_S;
      const wetting = (Math.abs(this.speedMmS) * this.substepS) / SEAL_WETTING_MM;
      this.restedShare = (this.restedShare + settling) / (1 + settling + wetting);
      breakawayN *= 1 + (restedBreakawayFactor - 1) * this.restedShare;
    }
    const stribeck = (this.speedMmS / stribeckMmS) ** 2;
    const dryN = slidingN + (stribeck > 30 ? 0 : (breakawayN - slidingN) * Math.exp(-stribeck));
    const mmSPerN = (1000 * this.substepS) / (massKg * (1 - sprungShare));
    const freeMmS = this.speedMmS + drivingN * mmSPerN;
    // Dry friction takes speed away but never reverses it: that is true sticking.
    const keptMmS =
      Math.max(Math.abs(freeMmS) - (dryN + this.gripN) * mmSPerN, 0) / (1 + viscousNsM * mmSPerN * 1e-3);
    this.speedMmS = freeMmS < 0 ? 0 - keptMmS : keptMmS;
  }

  private movePiston(): void {
    const { strokeMm, polytropicIndex } = this.parameters;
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
      const volumeM3 = this.deadVolumeM3 + sweptM2Mm * 1e-3;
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
