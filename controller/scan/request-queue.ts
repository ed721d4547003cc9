// The bounded queue in which requests from outside wait for the next scan. One writer, one reader, no lock.
import type { ProcessImage } from "../../spc200/process-image.ts";

export const REQUEST = {
  /** index: module; mask: the port's bits; value: their levels. */
  inputs: 0,
  /** As `inputs`, but a 1 is no edge. */
  firstInputs: 1,
  /** index: module; mask: the bits that now read 0. */
  dropInputs: 2,
  /** index: which port; value: bits of LOSS. Comes before that port's `dropInputs`. */
  hostLost: 3,
  /** For this and the other 16-bit words, mask: the bits that stay as they are. */
  registers: 4,
  flagWords: 5,
  positions: 6,
  /** value: the axis, 1–4, or 0 to abort. */
  identify: 7,
  /** index: which port. */
  portBack: 8,
  hostWords: 9,
} as const;

export const LOSS = { lastsUntilBack: 1, clearsOnReturn: 2 } as const;

export interface QueuedRequest {
  kind: number;
  index: number;
  mask: number;
  value: number;
  /** When the port saw it, on the scan's clock. */
  atMs: number;
}

/** A power of two, so that the counters may wrap. */
const CAPACITY = 4096;
const FIELDS = 5;
const WRITTEN = 0;
const TAKEN = 1;

/** False if the request is of another kind. */
export function applyToMemory(image: ProcessImage, { kind, index, mask, value }: QueuedRequest): boolean {
  if (kind === REQUEST.positions) image.positions[index] = value;
  else if (kind === REQUEST.flagWords) image.flagWords[index] = (image.flagWords[index] & mask) | value;
  else if (kind === REQUEST.hostWords) image.hostWords[index] = (image.hostWords[index] & mask) | value;
  else if (kind === REQUEST.registers) image.registers[index] = (image.registers[index] & mask) | value;
  else return false;
  return true;
}

export class RequestQueue {
  readonly buffer: SharedArrayBuffer;
  /** Filled by `take`. */
  readonly request: QueuedRequest = { kind: 0, index: 0, mask: 0, value: 0, atMs: 0.5 };
  private readonly counters: Int32Array;
  private readonly entries: Float64Array;

  constructor(buffer = new SharedArrayBuffer(8 + CAPACITY * FIELDS * 8)) {
    this.buffer = buffer;
    this.counters = new Int32Array(buffer, 0, 2);
    this.entries = new Float64Array(buffer, 8);
  }

  get written(): number {
    return Atomics.load(this.counters, WRITTEN);
  }

  get taken(): number {
    return Atomics.load(this.counters, TAKEN);
  }

  /** The reader sees all of them at once. False, with none added, unless `spare` places are left after them. */
  push(requests: readonly QueuedRequest[], spare = 0): boolean {
    let written = this.written;
    if (((written - this.taken) | 0) + requests.length + spare > CAPACITY) return false;
    for (const { kind, index, mask, value, atMs } of requests) {
      this.entries.set([kind, index, mask, value, atMs], (written++ & (CAPACITY - 1)) * FIELDS);
    }
    Atomics.store(this.counters, WRITTEN, written);
    return true;
  }

  /** Only while `taken` differs from `written`. */
  take(): QueuedRequest {
    const { entries, request } = this;
    const at = (this.taken & (CAPACITY - 1)) * FIELDS;
    request.kind = entries[at] | 0;
    request.index = entries[at + 1] | 0;
    request.mask = entries[at + 2] | 0;
    request.value = entries[at + 3] | 0;
    request.atMs = entries[at + 4];
    Atomics.add(this.counters, TAKEN, 1);
    return request;
  }
}
