// The pump's side of one drive's mailbox: posts samples, and judges whether the scan's command still counts.
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { AxisName } from "../../../spc200/names.ts";
import type { ModbusDevice } from "../client/client.ts";
import { type DriveMailbox, SLOT } from "./drive-mailbox.ts";
import type { AnalogueRegister } from "./drive-registers.ts";

const COMMAND_LIFE_MS = 50;
/** Far outside any sensor's range, and well inside a slot's. */
const LARGEST_VOLTS = 1000;

export interface ModbusDriveSettings extends ModbusDevice {
  readonly timeoutMs: number;
  readonly sensor: AnalogueRegister & { readonly table: "input-registers" | "holding-registers" };
  readonly valve: AnalogueRegister;
}

export interface PumpedDrive {
  readonly axis: AxisName;
  readonly settings: ModbusDriveSettings;
  readonly mailbox: DriveMailbox;
}

export class DriveSlot {
  readonly settings: ModbusDriveSettings;
  private readonly mailbox: DriveMailbox;
  private readonly slots: Int32Array;
  private commandNumber = 0;
  private refreshedAtMs = -Infinity;
  /** The scan has answered a sample of this connection; an older command belongs to a move that is over. */
  private inStep = false;

  constructor({ settings, mailbox }: PumpedDrive) {
    this.settings = settings;
    this.mailbox = mailbox;
    this.slots = mailbox.slots;
  }

  postSample(volts: number): void {
    const bounded = Math.min(Math.max(volts, -LARGEST_VOLTS), LARGEST_VOLTS);
    Atomics.store(this.slots, SLOT.sensorMicrovolts, Math.round(bounded * 1e6));
    this.mailbox.countUp(SLOT.sampleNumber);
    Atomics.store(this.slots, SLOT.linkUp, 1);
  }

  postTiming(cycleMs: number, delayMs: number): void {
    Atomics.store(this.slots, SLOT.cycleUs, Math.round(1000 * cycleMs));
    Atomics.store(this.slots, SLOT.delayUs, Math.round(1000 * delayMs));
  }

  postLoss(): void {
    Atomics.store(this.slots, SLOT.linkUp, 0);
    this.inStep = false;
  }

  /** Looks at what the scan has posted. True if that answers the last sample. */
  collect(): boolean {
    const { slots } = this;
    const answered = Atomics.load(slots, SLOT.answeredSample) === Atomics.load(slots, SLOT.sampleNumber);
    const commandNumber = Atomics.load(slots, SLOT.commandNumber);
    if (commandNumber !== this.commandNumber) this.refreshedAtMs = performance.now();
    this.commandNumber = commandNumber;
    this.inStep ||= answered;
    return answered;
  }

  get valveVolts(): number {
    if (!this.inStep || performance.now() - this.refreshedAtMs > COMMAND_LIFE_MS) return SAFE_VALVE_VOLTS;
    return SAFE_VALVE_VOLTS + Atomics.load(this.slots, SLOT.openingMicrovolts) / 1e6;
  }
}
