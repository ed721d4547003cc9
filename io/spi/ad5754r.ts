// The AD5754R: four valve outputs of 0–10 V, in 16 bits.
import { type AxisChannel, FULL_SCALE_VOLTS } from "../../spc200/motion/channel.ts";
import { type SpiDevice, type SpiFrame, type SpiMessage, throwIfFailed } from "./device.ts";

const OUTPUTS = [0, 1, 2, 3];
const CODES_PER_VOLT = 65_536 / FULL_SCALE_VOLTS;
const MIDSCALE = 0x8000;

/** In the power register: the four outputs and the reference. */
const POWERED = 0x1f;
/** With a bit that always reads 0, so that a data line stuck high does not pass. */
const POWERED_MASK = 0x5f;
/** Output A's; those of B to D follow. Each is set for as long as its output is at the current limit. */
const OVERCURRENT_BIT = 7;
const POWER_UP_US = 10;

const NO_OP = [0x18, 0, 0];
const RANGE_10_VOLTS = [0x0c, 0, 0x01];
/** A shorted output stays powered, CLR means midscale, and SDO leaves MISO to the ADC except for a read. */
const CONTROL = [0x19, 0, 0x07];
const POWER_UP = [0x10, 0, POWERED];
const ALL_TO_MIDSCALE = [0x04, MIDSCALE >> 8, 0];
/** Whichever way the LDAC pin is tied, the outputs have followed after this, unless CLR is low. */
const LOAD = [0x1d, 0, 0];
/** The answer comes during the next frame. */
const READ_POWER = [[0x90, 0, 0], NO_OP];

/**
 * An output ignores values until it has been powered for 10 µs. Nothing is cleared or powered down, so the same
 * frames suit a cold chip and a live one. The first frame after power-on may be lost, hence the first no-op.
 */
const SETUP = [NO_OP, RANGE_10_VOLTS, CONTROL, POWER_UP, NO_OP, ALL_TO_MIDSCALE, LOAD, ...READ_POWER];
const SETUP_PAUSES_US = { [SETUP.indexOf(POWER_UP) + 1]: POWER_UP_US };

/** The power register is read with every write, since a reset chip and a shorted output hold a valve wide open. */
export const writeFrames = (output: number): SpiFrame[] => [[output, 0, 0], LOAD, ...READ_POWER];

/** Good writes before the valves count as back. More than one scan's, so that every axis learns of the loss. */
const RECOVERY_WRITES = 20;

export class Ad5754r {
  readonly device: SpiDevice;
  private readonly setup: SpiMessage;
  private readonly writes: readonly SpiMessage[];
  private writesUntilRecovered = 0;
  /** As last read. 0 if the chip did not answer. */
  private powerRegister = 0;

  constructor(device: SpiDevice) {
    this.device = device;
    this.setup = device.prepare(SETUP, SETUP_PAUSES_US);
    this.writes = OUTPUTS.map((output) => device.prepare(writeFrames(output)));
  }

  get isLost(): boolean {
    return this.writesUntilRecovered > 0;
  }

  isShorted(output: number): boolean {
    return (this.powerRegister & (1 << (OVERCURRENT_BIT + output))) !== 0;
  }

  /** Leaves all outputs at 5 V. False: the chip does not answer. Throws if a transfer fails. */
  start(): boolean {
    throwIfFailed(this.setup.transfer());
    return this.takeAnswer(this.setup);
  }

  write(output: number, channel: AxisChannel): void {
    if (this.isLost) {
      this.recover();
      return;
    }
    const code = Number.isNaN(channel.valveVolts)
      ? MIDSCALE
      : Math.min(Math.max(Math.round(channel.valveVolts * CODES_PER_VOLT), 0), 0xffff);
    const message = this.writes[output];
    message.sent[0][1] = code >> 8;
    message.sent[0][2] = code & 0xff;
    if (this.confirms(message)) return;
    this.writesUntilRecovered = RECOVERY_WRITES;
    this.recover();
  }

  private recover(): void {
    this.writesUntilRecovered = this.confirms(this.setup) ? this.writesUntilRecovered - 1 : RECOVERY_WRITES;
  }

  private confirms(message: SpiMessage): boolean {
    this.powerRegister = 0;
    return message.transfer() === 0 && this.takeAnswer(message);
  }

  private takeAnswer({ received }: SpiMessage): boolean {
    const answer = received[received.length - 1];
    const isPowered = (answer[2] & POWERED_MASK) === POWERED;
    this.powerRegister = isPowered ? (answer[1] << 8) | answer[2] : 0;
    return isPowered;
  }
}
