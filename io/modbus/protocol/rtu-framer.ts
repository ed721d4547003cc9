// Finds our requests among all that passes on a serial line. It has no clock: the caller reports the pauses.
import { type FrameDirection, frameBytes, isException, isIntact, MAX_FRAME_BYTES } from "./rtu-frame.ts";

const NOTHING: Buffer = Buffer.alloc(0);

/**
 * USB adapters cut and join frames at will, so frames are followed by their lengths, other servers' too.
 * A request for us is always the last thing on the line, because the master then waits for the answer.
 */
export class RtuFramer {
  private readonly unitId: number;
  private received = NOTHING;
  /** Whether `received` begins where a frame begins. */
  private inStep = true;
  private request: Buffer | undefined;
  /** The other server whose response is due. */
  private askedUnitId: number | undefined;
  private lastAnswer = NOTHING;
  private echoIsDue = false;
  /** Whether the adapter hears its own sending. Undefined until an answer has shown it. */
  private echoes: boolean | undefined;
  /** Whether the last silence ended bytes that were no frame. */
  sawDamage = false;

  constructor(unitId: number) {
    this.unitId = unitId;
  }

  get bufferedBytes(): number {
    return this.received.length;
  }

  push(chunk: Buffer): void {
    this.request = undefined;
    this.received = Buffer.concat([this.received, chunk]);
    while (this.inStep && this.received.length > 0 && this.takeFrame());
    if (this.received.length > MAX_FRAME_BYTES) {
      this.inStep = false;
      this.received = Buffer.from(this.received.subarray(-MAX_FRAME_BYTES));
    }
  }

  /** The gap between frames has passed since the last byte. Returns the frame to answer, if any. */
  afterGap(): Buffer | undefined {
    const { request } = this;
    this.request = undefined;
    return request && this.unlessEcho(request);
  }

  /** The line has been silent for longer than any adapter holds bytes back, so the next byte begins a frame. */
  afterSilence(): Buffer | undefined {
    const { received, inStep, echoIsDue } = this;
    if (echoIsDue && received.length === 0) this.echoes ??= false;
    this.echoIsDue = false;
    this.received = NOTHING;
    this.inStep = true;
    // A whole frame of unknown length, or else a request behind noise.
    const frame = inStep && isIntact(received) ? received : this.requestAtEnd(received);
    this.sawDamage = received.length > 0 && !frame;
    if (echoIsDue && frame?.equals(this.lastAnswer)) return undefined;
    return frame?.[0] === this.unitId && !isException(frame) ? this.unlessEcho(frame) : undefined;
  }

  sent(answer: Buffer): void {
    this.lastAnswer = answer;
    this.echoIsDue = this.echoes !== false;
  }

  private takeFrame(): boolean {
    const { received, lastAnswer } = this;
    if (this.echoIsDue) {
      const shared = Math.min(received.length, lastAnswer.length);
      if (received.subarray(0, shared).equals(lastAnswer.subarray(0, shared))) {
        if (shared < lastAnswer.length) return false;
        if (!repeatsRequest(lastAnswer)) this.echoes = true;
        this.echoIsDue = false;
        this.received = received.subarray(shared);
        return true;
      }
    }
    for (const direction of this.directionsOf(received[0])) {
      const length = frameBytes(received, direction);
      if (length === undefined) continue;
      if (length > received.length) return false;
      if (!isIntact(received.subarray(0, length))) continue;
      if (this.echoIsDue) this.echoes ??= false;
      this.echoIsDue = false;
      this.askedUnitId = direction === "request" ? received[0] : undefined;
      if (received[0] === this.unitId && length === received.length) this.request = received;
      this.received = received.subarray(length);
      return true;
    }
    return false;
  }

  /** The likelier first. */
  private directionsOf(unitId: number): FrameDirection[] {
    if (unitId === this.unitId) return ["request"];
    return unitId === this.askedUnitId ? ["response", "request"] : ["request", "response"];
  }

  /** Data that look like a request never end a frame: that frame's CRC follows them. */
  private requestAtEnd(bytes: Buffer): Buffer | undefined {
    for (let start = 0; start < bytes.length; start++) {
      const tail = bytes.subarray(start);
      if (tail[0] === this.unitId && frameBytes(tail, "request") === tail.length && isIntact(tail))
        return tail;
    }
    return undefined;
  }

  private unlessEcho(frame: Buffer): Buffer | undefined {
    if (repeatsRequest(frame) || !frame.equals(this.lastAnswer)) return frame;
    this.echoes = true;
    return undefined;
  }
}

/** The answers to functions 5 and 6 equal their requests, so their echo looks like the master writing again. */
function repeatsRequest(answer: Buffer): boolean {
  return answer[1] === 5 || answer[1] === 6;
}
