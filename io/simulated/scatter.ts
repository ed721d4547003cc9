// Random numbers that are looked up by an index, so that they do not depend on what was asked before.

export class Scatter {
  /** Set it, then `draw`. Only its lowest 32 bits count. */
  index = 0;
  /** The latest draw: evenly spread between 0 and 1, and never either. */
  share = 0.5;
  // A typed array keeps all 32 bits off the heap.
  private readonly key = new Int32Array(1);

  /** Each `stream` of a seed is unrelated to the others. */
  constructor(seed: number, stream: number) {
    this.key[0] = Math.imul(seed + 1, 0x9e3779b1) ^ Math.imul(stream + 1, 0xc2b2ae35);
  }

  /** Also moves on to the next index. */
  draw(): void {
    const key = this.key[0] as number;
    let bits = (Math.imul(this.index++, 0x85ebca6b) + key) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15) ^ key, 0x735a2d97);
    this.share = (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  }

  /** Not for the scan: a fraction that passes through a call may allocate. */
  between(low: number, high: number): number {
    this.draw();
    return low + (high - low) * this.share;
  }
}
