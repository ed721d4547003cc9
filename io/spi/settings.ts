// The settings of a drive on the SPI converters.

import { declareCalibration } from "../calibration-settings.ts";
import type { EntryOf, Vocabulary } from "../project-file.ts";

export type SpiDriveEntry = EntryOf<typeof declareSpiDrive>;

export function declareSpiDrive(vocabulary: Vocabulary) {
  const { z, text, wholeNumber, locked } = vocabulary;
  const device = locked("path", text("an SPI device, such as /dev/spidev0.0", /^\/dev\/spidev\d\.\d$/));
  const channel = wholeNumber(0, 3);
  return z.strictObject({
    type: z.literal("spi").describe("An ADS8684 for the sensor, and an AD5754R for the valve."),
    sensorChannel: channel.describe("The ADS8684's input."),
    valveChannel: channel.describe("The AD5754R's output; 0 is A."),
    adc: device.default("/dev/spidev0.0").describe("The ADS8684."),
    dac: device.default("/dev/spidev0.1").describe("The AD5754R."),
    speedHz: wholeNumber(100_000, 17_000_000)
      .default(4_000_000)
      .describe(
        "The SPI clock. Above 12500000 the bus runs at that, the most at which the AD5754R can be read.",
      ),
    ...declareCalibration(vocabulary),
  });
}
