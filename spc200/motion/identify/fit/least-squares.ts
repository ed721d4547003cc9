// Weighted linear least squares, summed row by row.

export class LeastSquares {
  /** Filled by the caller before `add`: the coefficients, the value to explain, and its weight. */
  readonly row: Float64Array;
  value = 0;
  weight = 1;
  readonly solution: Float64Array;
  private readonly size: number;
  /** The normal equations' upper triangle, with the right-hand side as the last column. */
  private readonly sums: Float64Array;
  private readonly reduced: Float64Array;
  private sumSquares = 0;

  constructor(size: number) {
    this.size = size;
    this.row = new Float64Array(size);
    this.solution = new Float64Array(size);
    this.sums = new Float64Array(size * (size + 1));
    this.reduced = new Float64Array(size * (size + 1));
  }

  clear(): void {
    this.sums.fill(0);
    this.sumSquares = 0;
  }

  add(): void {
    const { size, row, sums } = this;
    this.sumSquares += this.weight * this.value * this.value;
    for (let i = 0; i < size; i++) {
      const weighted = this.weight * row[i];
      for (let j = i; j < size; j++) sums[i * (size + 1) + j] += weighted * row[j];
      sums[i * (size + 1) + size] += weighted * this.value;
    }
  }

  /** A row about one unknown alone. Every unknown needs one, for the system to be regular. */
  expect(index: number, value: number, weight: number): void {
    this.sums[index * (this.size + 1) + index] += weight;
    this.sums[index * (this.size + 1) + this.size] += weight * value;
    this.sumSquares += weight * value * value;
  }

  /** Gives the squares that the solution leaves. The sums are positive definite, so no pivoting is needed. */
  solve(): number {
    const { size, reduced: sums, solution } = this;
    const width = size + 1;
    let left = this.sumSquares;
    sums.set(this.sums);
    for (let pivot = 0; pivot < size; pivot++) {
      left -= sums[pivot * width + size] ** 2 / sums[pivot * width + pivot];
      for (let i = pivot + 1; i < size; i++) {
        const factor = sums[pivot * width + i] / sums[pivot * width + pivot];
        for (let j = i; j < width; j++) sums[i * width + j] -= factor * sums[pivot * width + j];
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      let rest = sums[i * width + size];
      for (let j = i + 1; j < size; j++) rest -= sums[i * width + j] * solution[j];
      solution[i] = rest / sums[i * width + i];
    }
    return left;
  }
}
