// The covariance of a Kalman filter whose one measurement is its first state.

/** A step of the model is a list of links. Each adds a multiple of one state to another, or scales one: that comes first. */
export type Link = readonly [to: number, from: number];

export class Covariance {
  /** The states from this one on are left out. */
  active: number;
  /** Set before `predict`: each link's multiple, and the variance that the step adds to each state. */
  readonly slopes: Float64Array;
  readonly added: Float64Array;
  /** Set before `correct`. */
  measurementVariance = 0;
  /** What a unit of innovation adds to each state. */
  readonly gains: Float64Array;
  /** Row by row. */
  readonly cells: Float64Array;

  private readonly size: number;
  private readonly links: Int32Array;
  private readonly row: Float64Array;

  constructor(size: number, links: readonly Link[]) {
    this.size = size;
    this.active = size;
    this.links = Int32Array.from(links.flat());
    this.slopes = new Float64Array(links.length);
    this.row = new Float64Array(size);
    this.added = new Float64Array(size);
    this.gains = new Float64Array(size);
    this.cells = new Float64Array(size * size);
  }

  /** P ← F·P·Fᵀ + Q, with F taken one changed state at a time: a tenth of the work of the full matrices. */
  predict(): void {
    const { size, active, cells, links, slopes, added, row } = this;
    for (let first = 0, end = 0; first < slopes.length; first = end) {
      const to = links[2 * first];
      while (end < slopes.length && links[2 * end] === to) end++;
      if (to >= active) continue;
      const scaled = links[2 * first + 1] === to;
      const kept = scaled ? slopes[first] : 1;
      for (let other = 0; other < active; other++) row[other] = kept * cells[to * size + other];
      for (let link = scaled ? first + 1 : first; link < end; link++) {
        const from = links[2 * link + 1];
        const slope = slopes[link];
        if (from < active)
          for (let other = 0; other < active; other++) row[other] += slope * cells[from * size + other];
      }
      let own = kept * row[to];
      for (let link = scaled ? first + 1 : first; link < end; link++)
        if (links[2 * link + 1] < active) own += slopes[link] * row[links[2 * link + 1]];
      row[to] = own;
      for (let other = 0; other < active; other++) {
        cells[to * size + other] = row[other];
        cells[other * size + to] = row[other];
      }
    }
    for (let state = 0; state < active; state++) cells[state * size + state] += added[state];
  }

  /** K = P·Hᵀ / (H·P·Hᵀ + R), and P ← P − K·H·P. */
  correct(): void {
    const { size, active, cells, gains } = this;
    const variance = cells[0] + this.measurementVariance;
    for (let state = 0; state < active; state++) gains[state] = cells[state] / variance;
    for (let row = 0; row < active; row++) {
      const taken = gains[row] * variance;
      for (let column = 0; column < active; column++) cells[row * size + column] -= taken * gains[column];
    }
  }

  /** The state is known to this standard deviation, and has nothing to do with the others. */
  reset(state: number, doubt: number): void {
    const { size, cells } = this;
    for (let other = 0; other < size; other++) {
      cells[state * size + other] = 0;
      cells[other * size + state] = 0;
    }
    cells[state * size + state] = doubt * doubt;
    this.gains[state] = 0;
  }
}
