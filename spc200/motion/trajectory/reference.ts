// Where the axis should be at this instant: all that a regulator learns of a move.

/** Filled in place each scan. Positions count from the axis zero. */
export class Reference {
  positionMm = 0;
  speedMmS = 0;
  accelMmS2 = 0;
  jerkMmS3 = 0;
  /** It will stay here, so the valve may close once the axis is near. */
  standing = true;

  standStill(): void {
    this.speedMmS = 0;
    this.accelMmS2 = 0;
    this.jerkMmS3 = 0;
    this.standing = true;
  }
}

/** A reference that is made outside the servo, such as an axis's part in a path. From the project zero. */
export class InterpolatedSetpoint extends Reference {
  targetMm = 0;
  /** It may stand for a while before that. */
  finished = false;
}
