// The scan's side of a project's drives.
import { CalibratedDrive } from "../../io/calibrated-drive.ts";
import type { Drive } from "../../io/drive.ts";
import { DriveMailbox } from "../../io/modbus/drive/drive-mailbox.ts";
import { ModbusDrive } from "../../io/modbus/drive/modbus-drive.ts";
import type { PneumaticCylinder } from "../../io/simulated/cylinder.ts";
import { SimulatedDrive } from "../../io/simulated/simulated-drive.ts";
import { SpiDrives } from "../../io/spi/spi-drives.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { AXIS_NAMES, type AxisName } from "../../spc200/names.ts";
import type { Project } from "../project/project.ts";
import { simulatedCylinder } from "../simulation/simulated-axis.ts";

/** Of the axes that have a Modbus drive. */
export type Mailboxes = Partial<Record<AxisName, SharedArrayBuffer>>;

/** While a laptop is busy or asleep, a simulated axis's time stands still: its valve must not stay open. */
const LONGEST_SIMULATED_STEP_S = 0.012;

/** A simulated drive whose physics run before the scan, so that they do not count as the scan's work. */
class AdvancedDrive implements Drive {
  readonly ahead = new AxisChannel();
  readonly drive: Drive;

  constructor(drive: Drive) {
    this.drive = drive;
  }

  sense(channel: AxisChannel): void {
    channel.sensorVolts = this.ahead.sensorVolts;
    channel.stepS = this.ahead.stepS;
  }

  actuate(channel: AxisChannel): void {
    this.drive.actuate(channel);
  }
}

export class ScanDrives {
  readonly cylinders = new Map<AxisName, PneumaticCylinder>();
  private readonly spi = new SpiDrives();
  private readonly drives = new Map<AxisName, Drive>();
  private readonly simulated: AdvancedDrive[] = [];
  private plantsAtMs = -1;

  /** Throws with the cause and the remedy. */
  constructor(project: Project, mailboxes: Mailboxes) {
    try {
      for (const name of AXIS_NAMES) this.add(project, name, mailboxes[name]);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get areReal(): boolean {
    return this.simulated.length < this.drives.size;
  }

  of(name: AxisName): Drive {
    return this.drives.get(name) as Drive;
  }

  /** False: there are none. */
  advancePlants(nowMs: number): boolean {
    for (let i = 0; i < this.simulated.length; i++) {
      const { drive, ahead } = this.simulated[i];
      ahead.stepS =
        this.plantsAtMs < 0 ? 0 : Math.min((nowMs - this.plantsAtMs) / 1000, LONGEST_SIMULATED_STEP_S);
      drive.sense(ahead);
    }
    this.plantsAtMs = nowMs;
    return this.simulated.length > 0;
  }

  /** Every valve to 5 V. Returns the problem, if a converter did not confirm that. */
  close(): string | undefined {
    const closed = new AxisChannel();
    for (const drive of this.drives.values()) drive.actuate(closed);
    return closeSpi(this.spi);
  }

  private add(project: Project, name: AxisName, mailbox: SharedArrayBuffer | undefined): void {
    const settings = project.axes[name]?.drive;
    if (!settings) return;
    if (settings.type === "simulated") {
      const cylinder = simulatedCylinder(project, name);
      this.cylinders.set(name, cylinder);
      const drive = new AdvancedDrive(new SimulatedDrive(cylinder));
      this.simulated.push(drive);
      this.drives.set(name, drive);
      return;
    }
    const raw =
      settings.type === "spi" ? this.spi.add(settings) : new ModbusDrive(settings, new DriveMailbox(mailbox));
    this.drives.set(name, new CalibratedDrive(raw, settings));
  }
}

export function closeSpi(spi: SpiDrives): string | undefined {
  try {
    spi.close();
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}
