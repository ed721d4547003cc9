// Seeded random numbers, so that every plant and every move repeats exactly.

export class Draws {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  between(low: number, high: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return low + ((high - low) * ((bits ^ (bits >>> 15)) >>> 0)) / 2 ** 32;
  }

  /** Every factor of two is as likely as any other. */
  logBetween(low: number, high: number): number {
    return low * (high / low) ** this.between(0, 1);
  }

  chance(share: number): boolean {
    return this.between(0, 1) < share;
  }

  /** 0 to count − 1, in any order. */
  shuffled(count: number): number[] {
    const keys = Array.from({ length: count }, () => this.between(0, 1));
    return keys.map((_, index) => index).sort((a, b) => keys[a] - keys[b]);
  }
}
