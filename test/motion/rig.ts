// A servo in a loop with a simulated cylinder, on virtual time.
import { standardPlant } from "../../bench/motion/plants/matrix.ts";
import { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { type CylinderParameters, nameplateParameters } from "../../io/simulated/cylinder-parameters.ts";
import { SimulatedDrive } from "../../io/simulated/simulated-drive.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { type MoveOrder, Servo } from "../../spc200/motion/servo.ts";
import type { AxisSettings } from "../../spc200/settings.ts";

export const DEFAULT_AXIS = standardPlant("built-in", { maxSpeedMmS: 1000, maxAccelMmS2: 5000 }).settings;

export function order(targetMm: number, changes: Partial<MoveOrder> = {}): MoveOrder {
  return { targetMm, shape: "trapezoid", speedMmS: 1000, accelMmS2: 5000, decelMmS2: 5000, ...changes };
}

export class Rig {
  readonly channel = new AxisChannel();
  readonly settings: AxisSettings;
  readonly cylinder: PneumaticCylinder;
  readonly servo: Servo;
  timeS = 0;
  nextStepS = () => 0.001;
  private readonly drive: SimulatedDrive;

  /** Starts switched on, 100 mm from the project zero unless the plant says otherwise. */
  constructor(axis: Partial<AxisSettings> = {}, plant: Partial<CylinderParameters> = {}) {
    this.settings = { ...DEFAULT_AXIS, ...axis };
    this.cylinder = new PneumaticCylinder({ ...nameplateParameters(this.settings, 100, 1), ...plant });
    this.drive = new SimulatedDrive(this.cylinder);
    this.servo = new Servo(this.settings, 1, this.channel);
    this.run(0.05);
    this.servo.switchOn();
  }

  get trueMm() {
    return this.cylinder.positionMm - this.settings.zeroMm;
  }

  run(seconds: number, afterScan = () => {}) {
    const endS = this.timeS + seconds - 1e-9;
    while (this.timeS < endS) {
      this.channel.stepS = this.nextStepS();
      this.timeS += this.channel.stepS;
      this.drive.sense(this.channel);
      this.servo.sense();
      this.servo.regulate();
      this.drive.actuate(this.channel);
      afterScan();
    }
  }

  /** `settlingS`: from the profile's end until the true position is inside the tolerance for good. */
  move(move: MoveOrder, watchS = 1) {
    const direction = Math.sign(move.targetMm - this.servo.commandedMm);
    this.servo.move(move);
    const endS = this.timeS + this.servo.plannedS;
    const result = { overshootMm: 0, settlingS: 0 };
    this.run(this.servo.plannedS + watchS, () => {
      const errorMm = this.trueMm - move.targetMm;
      result.overshootMm = Math.max(result.overshootMm, errorMm * direction);
      if (Math.abs(errorMm) > this.settings.toleranceMm) result.settlingS = this.timeS - endS;
    });
    return result;
  }
}
