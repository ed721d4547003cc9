// Carries occasional messages from one thread to one other, as JSON, with no lock and a fixed size.

/** A power of two, so that the counters may wrap. */
const CAPACITY_BYTES = 1 << 18;
const [WRITTEN, TAKEN, DROPPED] = [0, 1, 2];
const NEWLINE = 10;

export class MessageRing<Message> {
  readonly buffer: SharedArrayBuffer;
  private readonly counters: Int32Array;
  private readonly bytes: Uint8Array;

  constructor(buffer = new SharedArrayBuffer(16 + CAPACITY_BYTES)) {
    this.buffer = buffer;
    this.counters = new Int32Array(buffer, 0, 3);
    this.bytes = new Uint8Array(buffer, 16);
  }

  /** When the reader has fallen behind, the message is counted and dropped: the writer must not wait. */
  push(message: Message): boolean {
    const line = Buffer.from(`${JSON.stringify(message)}\n`);
    const written = Atomics.load(this.counters, WRITTEN);
    if (((written - Atomics.load(this.counters, TAKEN)) | 0) + line.length > CAPACITY_BYTES) {
      Atomics.add(this.counters, DROPPED, 1);
      return false;
    }
    for (let i = 0; i < line.length; i++) this.bytes[(written + i) & (CAPACITY_BYTES - 1)] = line[i];
    Atomics.add(this.counters, WRITTEN, line.length);
    return true;
  }

  takeAll(): Message[] {
    const taken = Atomics.load(this.counters, TAKEN);
    const lines = Buffer.allocUnsafe((Atomics.load(this.counters, WRITTEN) - taken) | 0);
    for (let i = 0; i < lines.length; i++) lines[i] = this.bytes[(taken + i) & (CAPACITY_BYTES - 1)];
    Atomics.add(this.counters, TAKEN, lines.length);
    const messages: Message[] = [];
    for (let start = 0; start < lines.length; ) {
      const end = lines.indexOf(NEWLINE, start);
      messages.push(JSON.parse(lines.toString("utf8", start, end)));
      start = end + 1;
    }
    return messages;
  }

  /** Since the last call. */
  takeDroppedCount(): number {
    return Atomics.exchange(this.counters, DROPPED, 0);
  }
}
