// Passes the process image from the scan to the other threads. Neither side ever waits for the other.
import { ProcessImage } from "../../../spc200/process-image.ts";

/** The scan writes them in turn, so a reader has several scans in which to copy one. A power of two. */
const SLOT_COUNT = 4;
const SLOT_BYTES = new ProcessImage().bytes.length;

export class ImageExchange {
  readonly buffer: SharedArrayBuffer;
  private readonly published: Int32Array;
  private readonly slots: Uint8Array[];

  constructor(buffer = new SharedArrayBuffer(8 + SLOT_COUNT * SLOT_BYTES)) {
    this.buffer = buffer;
    this.published = new Int32Array(buffer, 0, 1);
    this.slots = Array.from(
      { length: SLOT_COUNT },
      (_, i) => new Uint8Array(buffer, 8 + i * SLOT_BYTES, SLOT_BYTES),
    );
  }

  publish(image: ProcessImage): void {
    this.slots[(Atomics.load(this.published, 0) + 1) & (SLOT_COUNT - 1)].set(image.bytes);
    Atomics.add(this.published, 0, 1);
  }

  /** Copies one scan's values. */
  read(image: ProcessImage): ProcessImage {
    for (;;) {
      const count = Atomics.load(this.published, 0);
      image.bytes.set(this.slots[count & (SLOT_COUNT - 1)]);
      // One slot of margin covers a processor that reorders the plain copies around the counter.
      if (((Atomics.load(this.published, 0) - count) | 0) < SLOT_COUNT - 2) return image;
    }
  }
}
