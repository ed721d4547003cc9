// The ADS8684: four sensor inputs of 0–10.24 V, in 16 bits.
import type { AxisChannel } from "../../spc200/motion/channel.ts";
import { type SpiDevice, type SpiFrame, type SpiMessage, throwIfFailed } from "./device.ts";

const INPUTS = [0, 1, 2, 3];
export const HIGHEST_VOLTS = 10.24;
export const VOLTS_PER_CODE = HIGHEST_VOLTS / 65_536;
const UNIPOLAR_RANGE = 0x05;
const NO_OP = [0, 0, 0, 0];
const RESET = [0x85, 0, 0, 0];

const select = (input: number): number[] => [0xc0 + 4 * input, 0, 0, 0];
const readRange = (input: number): number[] => [(0x05 + input) << 1, 0, 0];
const writeRange = (input: number): number[] => [((0x05 + input) << 1) | 1, UNIPOLAR_RANGE, 0];

/**
 * A frame converts the input that the frame before selected, so a fresh sample takes two.
 * The range is read with every sample: after a reset it is ±10.24 V, and codes would be plausible but wrong.
 */
export const sampleFrames = (input: number): SpiFrame[] => [select(input), NO_OP, readRange(input)];

export class Ads8684 {
  readonly device: SpiDevice;
  private readonly setup: SpiMessage;
  private readonly ranges: SpiMessage;
  private readonly samples: readonly SpiMessage[];

  constructor(device: SpiDevice) {
    this.device = device;
    this.setup = device.prepare([RESET, ...INPUTS.map(writeRange)]);
    this.ranges = device.prepare(INPUTS.map(readRange));
    this.samples = INPUTS.map((input) => device.prepare(sampleFrames(input)));
  }

  /** False: the chip does not answer. Throws if a transfer fails. */
  start(): boolean {
    throwIfFailed(this.setup.transfer());
    throwIfFailed(this.ranges.transfer());
    return this.ranges.received.every((answer) => answer[2] === UNIPOLAR_RANGE);
  }

  sample(input: number, channel: AxisChannel): void {
    const message = this.samples[input];
    if (message.transfer() === 0 && message.received[2][2] === UNIPOLAR_RANGE) {
      const result = message.received[1];
      channel.sensorVolts = ((result[2] << 8) | result[3]) * VOLTS_PER_CODE;
      return;
    }
    channel.sensorVolts = Number.NaN;
    this.setup.transfer();
  }
}
