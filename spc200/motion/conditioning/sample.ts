// What conditioning makes of the sensor in one scan.

/** Filled in place. Positions count from the axis zero. */
export class Sample {
  // From the drive.
  /** It has handed over a reading in this scan. */
  arrived = false;
  /** The latest one, untouched, and its difference from the one before. */
  readingMm = Number.NaN;
  changeMm = Number.NaN;

  // From the gate.
  /** False for a missing, repeated or spiked reading. */
  isNew = false;
  /** The latest that passed, less the hum, and the time from the one before it. */
  mm = Number.NaN;
  stepS = 0;
  /** It is out of line, but has lasted too long for a spike. */
  lasted = false;
  /** It has nothing to do with those before it. */
  stepped = false;
  /** Rough, from the last few samples. */
  speedMmS = 0;
  /** Runs of readings that were left out, after which the sensor came back. */
  spikes = 0;
  /** Of the readings at speed. */
  repeatShare = 0;

  // From the noise gauge: standard deviations. At speed, doubt about a sample's instant acts as more noise.
  noiseMm = 0.01;
  jitterS = 0.00015;

  // From the hum canceller.
  /** What it adds to this scan's reading. */
  humNowMm = 0;
  /** Amplitude and frequency of the stronger tone. */
  humMm = 0;
  humHz = 50;
}
