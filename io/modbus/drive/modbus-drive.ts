// The scan's side of a drive on analogue Modbus modules. It only ever touches the mailbox.
import { type AxisChannel, FULL_SCALE_VOLTS, SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { Drive } from "../../drive.ts";
import { type DriveMailbox, NO_READING, SLOT } from "./drive-mailbox.ts";

export class ModbusDrive implements Drive {
  private readonly mailbox: DriveMailbox;
  private readonly timeoutS: number;
  private readonly holdS: number;
  private sampleNumber = 0;
  private lossNumber = 0;
  private lost = true;
  private sampleVolts = Number.NaN;
  private sampleAgeS = Infinity;

  constructor(settings: { readonly timeoutMs: number; readonly watchdogMs?: number }, mailbox: DriveMailbox) {
    this.mailbox = mailbox;
    this.timeoutS = settings.timeoutMs / 1000;
    this.holdS = (settings.watchdogMs ?? 0) / 1000;
  }

  sense(channel: AxisChannel): void {
    const { slots } = this.mailbox;
    // First: a link that is up has posted a sample since it came up.
    const linkUp = Atomics.load(slots, SLOT.linkUp) === 1;
    const sampleNumber = Atomics.load(slots, SLOT.sampleNumber);
    // Last: whoever sees a sample from after a loss sees that loss.
    const lossNumber = Atomics.load(slots, SLOT.lossNumber);
    const isNew = sampleNumber !== this.sampleNumber;
    this.sampleAgeS += channel.stepS;
    if (isNew) {
      this.sampleNumber = sampleNumber;
      const microvolts = Atomics.load(slots, SLOT.sensorMicrovolts);
      this.sampleVolts = microvolts / 1e6;
      if (microvolts === NO_READING) this.sampleVolts = Number.NaN;
      this.sampleAgeS = 0;
    }
    channel.linkCycleS = Atomics.load(slots, SLOT.cycleUs) / 1e6;
    channel.linkDelayS = Atomics.load(slots, SLOT.delayUs) / 1e6;
    channel.linkHoldS = this.holdS;
    // The age is judged here too, since a pump that hangs cannot report it.
    const lost =
      !linkUp || lossNumber !== this.lossNumber || this.sampleAgeS > this.timeoutS + channel.linkCycleS;
    this.lossNumber = lossNumber;
    this.lost = lost;
    channel.linkLost = lost;
    channel.valveLost = lost;
    channel.sampleIsNew = isNew || lost;
    channel.sensorVolts = this.sampleVolts;
    if (lost) channel.sensorVolts = Number.NaN;
  }

  actuate(channel: AxisChannel): void {
    const { slots } = this.mailbox;
    const volts = this.lost ? SAFE_VALVE_VOLTS : Math.min(Math.max(channel.valveVolts, 0), FULL_SCALE_VOLTS);
    // NaN becomes 0, which is 5 V.
    Atomics.store(slots, SLOT.openingMicrovolts, Math.round((volts - SAFE_VALVE_VOLTS) * 1e6) | 0);
    Atomics.store(slots, SLOT.answeredSample, this.sampleNumber);
    this.mailbox.countUp(SLOT.commandNumber);
  }
}
