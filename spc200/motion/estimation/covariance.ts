// The covariance of the Kalman filter, whose one measurement is its first state.
import { Jacobian } from "./jacobian.ts";
import { STATES } from "./states.ts";

export class Covariance {
  /** The states from this one on are left out. They must have been reset to no doubt. */
  active = STATES;
  /** Set before `predict`: the step's slopes, and the variance that it adds to each state. */
  readonly slopes = new Jacobian();
  readonly added = new Float64Array(STATES);
  /** Set before `correct`. */
  measurementVariance = 0;
  /** What a unit of innovation adds to each state. */
  readonly gains = new Float64Array(STATES);
  /** Row by row. */
  readonly cells = new Float64Array(STATES * STATES);

  /** P ← F·P·Fᵀ + Q */
  predict(): void {
    const { active, cells, slopes, added } = this;
    slopes.apply(cells, active, STATES, 1);
    slopes.apply(cells, active, 1, STATES);
    for (let state = 0; state < active; state++) cells[state * STATES + state] += added[state];
  }

  /** K = P·Hᵀ / (H·P·Hᵀ + R), and P ← P − K·H·P. One half is copied to the other, or rounding would part them. */
  correct(): void {
    const { active, cells, gains } = this;
    const variance = cells[0] + this.measurementVariance;
    const perVariance = 1 / variance;
    for (let state = 0; state < active; state++) gains[state] = cells[state] * perVariance;
    for (let row = 0; row < active; row++) {
      const taken = gains[row] * variance;
      for (let column = row; column < active; column++) {
        const cell = cells[row * STATES + column] - taken * gains[column];
        cells[row * STATES + column] = cell;
        cells[column * STATES + row] = cell;
      }
    }
  }

  /** The state is known to this standard deviation, and has nothing to do with the others. */
  reset(state: number, doubt: number): void {
    const { cells } = this;
    for (let other = 0; other < STATES; other++) {
      cells[state * STATES + other] = 0;
      cells[other * STATES + state] = 0;
    }
    cells[state * STATES + state] = doubt * doubt;
    this.gains[state] = 0;
  }
}
