// Typed arrays that lie one after another in one block of bytes, so that one copy takes them all.

export class PackedBytes {
  readonly bytes: Uint8Array<ArrayBuffer>;
  private usedBytes = 0;

  constructor(capacityBytes: number) {
    this.bytes = new Uint8Array(capacityBytes);
  }

  protected view<View extends ArrayBufferView>(
    Type: new (buffer: ArrayBuffer, byteOffset: number, length: number) => View,
    length: number,
  ): View {
    const view = new Type(this.bytes.buffer, this.usedBytes, length);
    this.usedBytes += Math.ceil(view.byteLength / 8) * 8;
    return view;
  }
}
