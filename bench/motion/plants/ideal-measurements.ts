// What a faultless identification would find, worked out from a plant's truth before any later change.
import type { CylinderParameters } from "../../../io/simulated/cylinder-parameters.ts";
import { deadVolumeM3, TUBE_DELAY_S_PER_M, tubeThrottling } from "../../../io/simulated/effects/tubes.ts";
import { CENTRE_ENTRY, ENTRIES_PER_VOLT, flowTable } from "../../../io/simulated/flow-table.ts";
import { ATMOSPHERE_BAR, POLYTROPIC_INDEX } from "../../../spc200/motion/air.ts";
import { FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { Measurements } from "../../../spc200/motion/measurements.ts";
import { CURVE_OPENINGS } from "../../../spc200/motion/valve-curve.ts";
import type { LoopOptions } from "../rig.ts";
import type { PlantSpec } from "./matrix.ts";
import { ThermalCylinder } from "./thermal-cylinder.ts";
import type { ThermalValve } from "./thermal-valve.ts";

/** ISO 6358's reference density times R·T: a choked path clears this many m³/s for each m³/(s·Pa). */
const REFERENCE_PA = 1.185 * 287 * 293.15;
/** The thermal model's air has no time to exchange heat. */
const ADIABATIC_INDEX = 1.4;
/** The dead zone is where the straight line through these two openings ends. */
const EDGE_OPENINGS = [0.05, 0.35];

/** The flows are for a choked exhaust, through the tube. The noise is the white noise alone, without hum. */
export function idealMeasurements(spec: PlantSpec, loop: LoopOptions = {}): Measurements {
  const { truth, settings, physics } = spec;
  const { scanMs = 1, link, freeLink, sensorBits = link ? 12 : truth.sensorBits } = loop;
  const areaMm2 = (Math.PI / 4) * truth.boreMm ** 2;
  const ringMm2 = areaMm2 - (Math.PI / 4) * truth.rodMm ** 2;
  const thermal = physics === "thermal" ? new ThermalCylinder(truth).valve : undefined;
  const valve = thermal ? thermalCurve(thermal) : builtInCurve(truth);
  const passed: Curve = (volts) => valve(volts) / Math.sqrt(1 + tubeThrottling(truth) * valve(volts) ** 2);
  const fullShare = (passed(SAFE_VALVE_VOLTS) - passed(-SAFE_VALVE_VOLTS)) / 2;
  const sweptMm3S = truth.conductanceM3SPa * fullShare * REFERENCE_PA * 1e9;
  const voltsFor = (opening: number): number =>
    SAFE_VALVE_VOLTS + truth.offsetVolts + travelVoltsFor(passed, opening * fullShare);
  const [lowerEdgeVolts, upperEdgeVolts] = [-1, 1].map((sign) => {
    const [near, far] = EDGE_OPENINGS;
    return (far * voltsFor(sign * near) - near * voltsFor(sign * far)) / (far - near);
  });
  const springFactor =
    (((thermal ? ADIABATIC_INDEX : truth.polytropicIndex) / POLYTROPIC_INDEX) *
      ((truth.supplyBar + ATMOSPHERE_BAR) / (settings.supplyBar + ATMOSPHERE_BAR)) *
      (settings.massKg + settings.workpieceKg)) /
    truth.massKg;
  const linkMs = link
    ? link.delayMs
    : freeLink
      ? (freeLink.cycleMs[0] + freeLink.cycleMs[1]) / 4 + 0.5 + freeLink.sampleAgeMs / 2
      : 0;
  const found = {
    lowerEdgeVolts,
    upperEdgeVolts,
    flowSpeedUpMmS: sweptMm3S / ringMm2,
    flowSpeedDownMmS: sweptMm3S / areaMm2,
    springFactor,
    deadLengthMm: (2e9 * deadVolumeM3(truth)) / (areaMm2 + ringMm2),
    frictionMmS2: (1000 * truth.slidingN) / truth.massKg,
    breakawayMmS2: (1000 * truth.breakawayN) / truth.massKg,
    delayS:
      (truth.delayScans * scanMs + linkMs) / 1000 +
      truth.spoolDamping / (Math.PI * truth.spoolHz) +
      (thermal?.hoseLagS ?? 0) +
      TUBE_DELAY_S_PER_M * truth.tubeLengthM +
      truth.sensorLagS +
      truth.sensorUpdateS / 2,
    noiseMm: Math.hypot(
      truth.noiseMm,
      (truth.noiseMv * truth.strokeMm) / (1000 * FULL_SCALE_VOLTS),
      truth.strokeMm / 2 ** sensorBits / Math.sqrt(12),
    ),
    workpieceKg: settings.workpieceKg,
    curveVolts: Array.from(CURVE_OPENINGS, voltsFor),
    // A sliding piston swings against the sprung part, which raises the frequency.
    ...(truth.sprungShare > 0 && {
      resonanceHz: truth.sprungHz / Math.sqrt(1 - truth.sprungShare),
      resonantShare: truth.sprungShare,
    }),
  };
  return { ...found, ...limits(spec, found) };
}

type Limits = Pick<Measurements, "speedLimitMmS" | "accelLimitMmS2" | "decelLimitMmS2">;

/** With the reserves that identification leaves. */
function limits({ settings, truth }: PlantSpec, found: Omit<Measurements, keyof Limits>): Limits {
  const mmS2PerMm2 =
    (100 * settings.supplyBar * found.springFactor) / (settings.massKg + settings.workpieceKg);
  const raisingMmS2 = mmS2PerMm2 * (Math.PI / 4) * settings.boreMm ** 2;
  const loweringMmS2 = raisingMmS2 - mmS2PerMm2 * (Math.PI / 4) * settings.rodMm ** 2;
  const slope = Math.sin((settings.angleDeg * Math.PI) / 180);
  const spareMmS2 = Math.max(
    Math.min(raisingMmS2 - 9810 * slope, loweringMmS2 + 9810 * slope) - found.frictionMmS2,
    0.05 * loweringMmS2,
  );
  const rampMmS2 = 0.3 * spareMmS2 * Math.min(500 / settings.strokeMm, 1) * (1 - 0.4 * Math.abs(slope));
  const levelMmS = Math.min(
    0.6 * found.flowSpeedDownMmS,
    (0.42 * spareMmS2 * truth.massKg) / truth.viscousNsM,
  );
  return {
    speedLimitMmS: (1 - 0.2 * Math.abs(slope)) * levelMmS,
    accelLimitMmS2: rampMmS2,
    decelLimitMmS2: rampMmS2,
  };
}

/** The opening, as a signed share of the valve's conductance, this far from the centre. */
type Curve = (travelVolts: number) => number;

function builtInCurve({ valveCurve, overlapVolts }: CylinderParameters): Curve {
  if (valveCurve === "straight")
    return (volts) =>
      (Math.sign(volts) * Math.max(Math.abs(volts) - overlapVolts, 0)) / (SAFE_VALVE_VOLTS - overlapVolts);
  const flows = flowTable(valveCurve);
  return (volts) => {
    const at = CENTRE_ENTRY + volts * ENTRIES_PER_VOLT;
    const entry = Math.floor(at);
    return flows[entry] + (at - entry) * (flows[entry + 1] - flows[entry]);
  };
}

/** The mean of inlet and exhaust. */
function thermalCurve(valve: ThermalValve): Curve {
  return (volts) =>
    [1, -1, -1, 1].reduce((sum, sign, path) => sum + (sign * valve.steadyOpening(path, volts)) / 2, 0);
}

/** For no opening, the middle of the dead zone. */
function travelVoltsFor(curve: Curve, share: number): number {
  if (share === 0) return (travelVoltsFor(curve, -1e-9) + travelVoltsFor(curve, 1e-9)) / 2;
  let [lowVolts, highVolts] = [-SAFE_VALVE_VOLTS, SAFE_VALVE_VOLTS];
  while (highVolts - lowVolts > 1e-9) {
    const middleVolts = (lowVolts + highVolts) / 2;
    if (curve(middleVolts) < share) lowVolts = middleVolts;
    else highVolts = middleVolts;
  }
  return (lowVolts + highVolts) / 2;
}
