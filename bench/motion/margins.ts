// The linear loop's margins, measured as a network analyser would: on the product's own estimator and regulator, with
// the built-in plant sliding through mid-stroke, from the answer to a small pulse at the valve.
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { Sample } from "../../spc200/motion/conditioning/sample.ts";
import { Regulator } from "../../spc200/motion/control/regulator.ts";
import { Estimator } from "../../spc200/motion/estimation/estimator.ts";
import type { Measurements } from "../../spc200/motion/measurements.ts";
import { identifiedModel } from "../../spc200/motion/model.ts";
import { Reference } from "../../spc200/motion/trajectory/reference.ts";
import { TUNING, type Tuning } from "../../spc200/motion/tuning.ts";
import type { PlantSpec } from "./plants/matrix.ts";

const SCAN_S = 0.001;
const SPEED_MM_S = 100;
const RAMP_S = 0.2;
const [SETTLING_SCANS, ANSWER_SCANS] = [700, 600];
const PULSE_VOLTS = 1e-4;
const FREQUENCIES_HZ = Array.from({ length: 120 }, (_, index) => 3 * 1.035 ** index);

export interface Margins {
  /** The factors by which the gain may rise and fall before the loop rings. */
  readonly gainUp: number;
  readonly gainDown: number;
  readonly phaseDeg: number;
  readonly crossoverHz: number;
  /** The largest |1 / (1 + L)|. */
  readonly peakSensitivity: number;
}

/** The regulator's voltages after the pulse. It is told of the sensor's noise, but gets none. */
function answerVolts(
  { settings, truth }: PlantSpec,
  found: Measurements,
  tuning: Tuning,
  pulseVolts: number,
): Float64Array {
  const startMm = truth.strokeMm / 2 - SPEED_MM_S * SETTLING_SCANS * SCAN_S;
  const smooth = { noiseMm: 0, noiseMv: 0, humMv: 0, spikesPerS: 0, sensorUpdateS: 0, sensorBits: 48 };
  const plant = new PneumaticCylinder({
    ...truth,
    ...smooth,
    rippleMm: 0,
    playMm: 0,
    hysteresisVolts: 0,
    startMm,
  });
  const model = identifiedModel(settings, 1000 * SCAN_S, found);
  const channel = Object.assign(new AxisChannel(), { stepS: SCAN_S });
  const sample = Object.assign(new Sample(), { isNew: true, stepS: SCAN_S, noiseMm: found.noiseMm });
  const estimator = new Estimator(model, tuning, settings, 1000 * SCAN_S, channel, sample);
  const regulator = new Regulator(
    model,
    tuning,
    settings,
    settings.toleranceMm,
    estimator.estimate,
    sample,
    channel,
  );
  const reference = Object.assign(new Reference(), { positionMm: startMm, standing: false });
  const volts = new Float64Array(ANSWER_SCANS);
  for (let scan = -SETTLING_SCANS; scan < ANSWER_SCANS; scan++) {
    sample.mm = (plant.sensorVolts() * truth.strokeMm) / 10;
    estimator.update("moving");
    estimator.predict();
    reference.speedMmS = Math.min(reference.speedMmS + (SPEED_MM_S * SCAN_S) / RAMP_S, SPEED_MM_S);
    reference.positionMm += reference.speedMmS * SCAN_S;
    regulator.follow(reference);
    channel.valveVolts = regulator.volts;
    if (scan >= 0) volts[scan] = regulator.volts;
    plant.advance(regulator.volts + (scan === 0 ? pulseVolts : 0), SCAN_S);
  }
  return volts;
}

export function measureMargins(spec: PlantSpec, found: Measurements, tuning: Tuning = TUNING): Margins {
  const [calm, pulsed] = [0, PULSE_VOLTS].map((pulseVolts) => answerVolts(spec, found, tuning, pulseVolts));
  // The valve's whole answer is the sensitivity S, and the open loop is L = 1 / S − 1.
  const loop = FREQUENCIES_HZ.map((hz) => {
    let [real, imaginary] = [1, 0];
    for (let scan = 0; scan < ANSWER_SCANS; scan++) {
      const answer = (pulsed[scan] - calm[scan]) / PULSE_VOLTS;
      real += answer * Math.cos(2 * Math.PI * hz * scan * SCAN_S);
      imaginary -= answer * Math.sin(2 * Math.PI * hz * scan * SCAN_S);
    }
    const power = real * real + imaginary * imaginary;
    return { hz, real: real / power - 1, imaginary: -imaginary / power, sensitivity: Math.sqrt(power) };
  });

  const margins = { gainUp: Infinity, gainDown: Infinity, phaseDeg: 180, crossoverHz: 0 };
  loop.slice(1).forEach((point, index) => {
    const before = loop[index];
    const [from, to] = [before, point].map(({ real, imaginary }) => Math.hypot(real, imaginary));
    if (before.imaginary * point.imaginary < 0 && point.real < 0) {
      const size = from + ((to - from) * before.imaginary) / (before.imaginary - point.imaginary);
      if (size < 1) margins.gainUp = Math.min(margins.gainUp, 1 / size);
      else margins.gainDown = Math.min(margins.gainDown, size);
    }
    const phaseDeg = (Math.abs(Math.atan2(point.imaginary, -point.real)) * 180) / Math.PI;
    if ((from - 1) * (to - 1) < 0 && phaseDeg < margins.phaseDeg)
      Object.assign(margins, { phaseDeg, crossoverHz: point.hz });
  });
  return { ...margins, peakSensitivity: Math.max(...loop.map(({ sensitivity }) => sensitivity)) };
}
