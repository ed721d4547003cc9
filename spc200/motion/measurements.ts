// What identification finds out about an axis.

export interface Measurements {
  /** The dead zone: where the straight lines through the small flows end. */
  readonly lowerEdgeVolts: number;
  readonly upperEdgeVolts: number;
  /** The gain: steady speed with the valve fully open, toward higher and toward lower positions. */
  readonly flowSpeedUpMmS: number;
  readonly flowSpeedDownMmS: number;
  /** The air spring over the true mass, as a multiple of what the nameplate gives. */
  readonly springFactor: number;
  /** Dead volume, as added length of each air column. */
  readonly deadLengthMm: number;
  /** Sliding and breakaway friction, over the moving mass. */
  readonly frictionMmS2: number;
  readonly breakawayMmS2: number;
  /** From a command to the flow that it causes, beyond the scan for which it is held. */
  readonly delayS: number;
  /** The sensor's standard deviation at rest. */
  readonly noiseMm: number;
  /** What G00 may use. */
  readonly speedLimitMmS: number;
  readonly accelLimitMmS2: number;
  readonly decelLimitMmS2: number;
  /** The workpiece that the axis was taken to carry during the run. */
  readonly workpieceKg: number;

  // Results that an earlier release stored lack the rest.
  /** The valve's whole curve: the voltages for `CURVE_OPENINGS`, shares of the mean of the two flow speeds. */
  readonly curveVolts?: readonly number[];
  /** The frequency at which a part of the load rings while the piston slides, and that part's share of the mass. */
  readonly resonanceHz?: number;
  readonly resonantShare?: number;
  /** Viscous friction, over the moving mass. */
  readonly viscousPerS?: number;
  /** The amplitude of the mains hum on the sensor, and its frequency. */
  readonly humMm?: number;
  readonly humHz?: number;
  readonly spikesPerS?: number;
  /** The smallest change that the sensor's reading made. */
  readonly sensorStepMm?: number;
  /** From one new sample to the next while the piston runs, and the standard deviation of a sample's age. */
  readonly sampleCycleS?: number;
  readonly jitterS?: number;
  /** The part of `delayS` that a drive's link had measured itself. */
  readonly linkDelayS?: number;
}
