// Passes an image from the thread that writes it to the others. Neither side ever waits for the other.
import type { PackedBytes } from "../../../spc200/packed-bytes.ts";

/** They are written in turn, so a reader has several turns in which to copy one. A power of two. */
const SLOT_COUNT = 4;

export class ImageExchange<Image extends PackedBytes> {
  readonly buffer: SharedArrayBuffer;
  private readonly published: Int32Array;
  private readonly slots: Uint8Array[];

  constructor(
    Type: new () => Image,
    buffer = new SharedArrayBuffer(8 + SLOT_COUNT * new Type().bytes.length),
  ) {
    const slotBytes = (buffer.byteLength - 8) / SLOT_COUNT;
    this.buffer = buffer;
    this.published = new Int32Array(buffer, 0, 1);
    this.slots = Array.from(
      { length: SLOT_COUNT },
      (_, i) => new Uint8Array(buffer, 8 + i * slotBytes, slotBytes),
    );
  }

  publish(image: Image): void {
    this.slots[(Atomics.load(this.published, 0) + 1) & (SLOT_COUNT - 1)].set(image.bytes);
    Atomics.add(this.published, 0, 1);
  }

  /** Copies the values of one turn. */
  read(image: Image): Image {
    for (;;) {
      const count = Atomics.load(this.published, 0);
      image.bytes.set(this.slots[count & (SLOT_COUNT - 1)]);
      // One slot of margin covers a processor that reorders the plain copies around the counter.
      if (((Atomics.load(this.published, 0) - count) | 0) < SLOT_COUNT - 2) return image;
    }
  }
}
