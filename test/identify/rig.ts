// Identification in a loop with a simulated cylinder, on virtual time.
import { idealMeasurements } from "../../bench/motion/plants/ideal-measurements.ts";
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { type CylinderParameters, nameplateParameters } from "../../io/simulated/cylinder-parameters.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { Identification } from "../../spc200/motion/identify/identification.ts";
import { Servo } from "../../spc200/motion/servo.ts";
import type { AxisSettings } from "../../spc200/settings.ts";
import { DEFAULT_AXIS } from "../motion/rig.ts";

export interface Setup {
  axis?: Partial<AxisSettings>;
  plant?: Partial<CylinderParameters>;
  scanMs?: number;
  /** Scans from one sample to the next. */
  sampleEvery?: number;
  /** Every so many scans, one comes three scans late. */
  lateEvery?: number;
}

export class IdentifyRig {
  readonly channel = new AxisChannel();
  readonly settings: AxisSettings;
  readonly cylinder: PneumaticCylinder;
  readonly servo: Servo;
  readonly scanMs: number;
  identification: Identification | undefined;
  timeS = 0;
  lowestMm = Infinity;
  highestMm = -Infinity;
  fastestMmS = 0;
  private readonly setup: Setup;
  private scans = 0;

  constructor(setup: Setup = {}) {
    this.setup = setup;
    this.scanMs = setup.scanMs ?? 1;
    this.settings = { ...DEFAULT_AXIS, ...setup.axis };
    this.cylinder = new PneumaticCylinder({ ...nameplateParameters(this.settings, 100, 1), ...setup.plant });
    this.servo = new Servo(this.settings, this.scanMs, this.channel);
    this.run(0.1);
  }

  scan() {
    const { channel, cylinder } = this;
    const { sampleEvery = 1, lateEvery = Infinity } = this.setup;
    channel.stepS = (this.scanMs / 1000) * (++this.scans % lateEvery === 0 ? 4 : 1);
    this.timeS += channel.stepS;
    cylinder.advance(channel.valveVolts, channel.stepS);
    channel.sampleIsNew = this.scans % sampleEvery === 0;
    if (sampleEvery > 1) channel.linkCycleS = (sampleEvery * this.scanMs) / 1000;
    if (channel.sampleIsNew) channel.sensorVolts = cylinder.sensorVolts();
    this.servo.sense();
    this.servo.regulate();
    this.identification?.step();
    this.lowestMm = Math.min(this.lowestMm, cylinder.positionMm - this.settings.zeroMm);
    this.highestMm = Math.max(this.highestMm, cylinder.positionMm - this.settings.zeroMm);
    this.fastestMmS = Math.max(this.fastestMmS, Math.abs(cylinder.speedMmS));
  }

  run(seconds: number) {
    for (const endS = this.timeS + seconds; this.timeS < endS; ) this.scan();
  }

  start() {
    this.servo.switchOn();
    this.identification = new Identification(this.servo, this.channel, this.settings, this.scanMs);
    return this.identification;
  }

  identify(afterScan = (_: Identification) => {}) {
    const identification = this.start();
    while (!identification.outcome) {
      if (this.timeS > 200) throw new Error(`Stuck in ${identification.stage}`);
      this.scan();
      afterScan(identification);
    }
    return identification.outcome;
  }

  truth() {
    const { settings, scanMs, cylinder } = this;
    return idealMeasurements(
      { seed: 1, physics: "built-in", settings, truth: cylinder.parameters },
      { scanMs },
    );
  }
}
