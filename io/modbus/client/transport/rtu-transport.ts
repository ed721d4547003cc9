// Carries a client's requests over a serial line, where nothing but its content ties an answer to its request.
import { setTimeout as sleep } from "node:timers/promises";
import { frameBytes, isIntact, MAX_FRAME_BYTES, rtuFrame } from "../../protocol/rtu-frame.ts";
import { BITS_PER_CHARACTER, frameGapMs, type SerialLineSettings } from "../../protocol/serial-line.ts";
import type { ServerAddress } from "../../protocol/server-address.ts";
import { fits, isOwnAnswer, isRead, readingBack } from "./answers.ts";
import { PolledLine } from "./polled-line.ts";
import type { Transport } from "./transport.ts";

/** A usual request and its answer. */
const USUAL_EXCHANGE_BYTES = 32;
const SHORTEST_ANSWER_BYTES = 5;
const POLL_MS = 1;
/** A USB adapter may hold bytes back for 16 ms, so a shorter silence does not show that a frame is over. */
const ADAPTER_DELAY_MS = 20;

export class RtuTransport implements Transport {
  readonly allowanceMs: number;
  private readonly settings: SerialLineSettings;
  private readonly lock: boolean;
  private readonly onEnd: (reason: string) => void;
  private opening: Promise<PolledLine> | undefined;
  private line: PolledLine | undefined;
  /** Since the last request, without its echo. */
  private heard: Buffer = Buffer.alloc(0);
  private busyAtMs = -Infinity;
  /** The silence that the next request waits for. */
  private quietMs: number;
  /** Whether the adapter hears its own sending. Undefined until a request has shown it. */
  private echoes: boolean | undefined;
  /** By unit: the oldest request that it may still answer. */
  private readonly unanswered = new Map<number, Buffer>();
  private inFlight: { readonly unitId: number; readonly request: Buffer } | undefined;
  private abandonedCount = 0;

  constructor(path: string, address: ServerAddress, lock: boolean, onEnd: (reason: string) => void) {
    const { baudRate = 19_200, parity = "even", stopBits = 1 } = address;
    this.settings = { path, baudRate, parity, stopBits };
    this.lock = lock;
    this.onEnd = onEnd;
    this.allowanceMs = (1000 * USUAL_EXCHANGE_BYTES * BITS_PER_CHARACTER) / baudRate;
    this.quietMs = frameGapMs(this.settings);
  }

  async open(): Promise<void> {
    this.opening = PolledLine.open(this.settings, this.lock);
    this.line = await this.opening;
  }

  async ready(): Promise<void> {
    while (!this.isQuietFor(this.quietMs)) await this.pause();
  }

  async exchange(unitId: number, request: Buffer): Promise<Buffer> {
    // Until a read has shown whether the adapter echoes, this write's echo could be taken for its answer.
    if (this.echoes === undefined && isOwnAnswer(request)) await this.exchange(unitId, readingBack(request));
    for (;;) {
      const earlier = this.unanswered.get(unitId);
      const answer = await this.ask(unitId, request, earlier);
      this.unanswered.delete(unitId);
      // A unit that was busy with the earlier request may have missed this one, so it is asked again.
      const mayBeLate = earlier && fits(answer, earlier) && (isRead(request) || !earlier.equals(request));
      if (!mayBeLate) return answer;
    }
  }

  abandon(): void {
    const { inFlight } = this;
    this.abandonedCount++;
    this.inFlight = undefined;
    this.quietMs = ADAPTER_DELAY_MS + frameGapMs(this.settings);
    if (!inFlight) return;
    if (!this.unanswered.has(inFlight.unitId)) this.unanswered.set(inFlight.unitId, inFlight.request);
    // An echo would have come by now. Without this, a unit that ignores reads could never be written.
    this.echoes ??= false;
  }

  async destroy(): Promise<void> {
    this.abandon();
    const line = await this.opening?.catch(() => undefined);
    this.line = undefined;
    await line?.close();
  }

  /** Resolves to the first answer that fits the request, or the earlier one. */
  private async ask(unitId: number, request: Buffer, earlier: Buffer | undefined): Promise<Buffer> {
    // Not `ready`: a caller that has just waited for it counts on the request going out in this same step.
    while (!this.isQuietFor(this.quietMs)) await this.pause();
    const frame = rtuFrame(unitId, request);
    this.onLine((line) => line.write(frame));
    this.inFlight = { unitId, request };
    this.heard = Buffer.alloc(0);
    this.busyAtMs = performance.now();
    this.quietMs = frameGapMs(this.settings);
    let echoIsDue = this.echoes === true || !isOwnAnswer(request);
    for (;;) {
      await this.pause();
      const isOver = this.isQuietFor(ADAPTER_DELAY_MS + this.allowanceMs);
      const echoAt = echoIsDue ? this.heard.indexOf(frame) : -1;
      if (echoAt >= 0) {
        this.heard = this.heard.subarray(echoAt + frame.length);
        this.echoes = true;
        echoIsDue = false;
      }
      const answer = this.takeAnswer(
        unitId,
        (pdu) => fits(pdu, request) || (!!earlier && fits(pdu, earlier)),
      );
      // An echo would have come before the answer.
      if (echoIsDue && !isOwnAnswer(request) && answer) this.echoes = false;
      if (answer) {
        this.inFlight = undefined;
        return answer;
      }
      if (isOver && this.heard.length >= SHORTEST_ANSWER_BYTES) {
        this.inFlight = undefined;
        throw new Error(
          "the answer is garbled, or does not fit the request. Check baudRate, parity and the line's termination",
        );
      }
    }
  }

  /** Skips stray bytes, which a transceiver gives as it switches over, and drops frames that are for nobody. */
  private takeAnswer(unitId: number, isAwaited: (pdu: Buffer) => boolean): Buffer | undefined {
    for (let start = 0; start + SHORTEST_ANSWER_BYTES <= this.heard.length; start++) {
      const rest = this.heard.subarray(start);
      if (start > 0 && rest[0] !== unitId) continue;
      const length = frameBytes(rest, "response") ?? Infinity;
      if (length > rest.length || !isIntact(rest.subarray(0, length))) continue;
      this.heard = rest.subarray(length);
      const pdu = rest.subarray(1, length - 2);
      return rest[0] === unitId && isAwaited(pdu) ? pdu : this.takeAnswer(unitId, isAwaited);
    }
    return undefined;
  }

  /** Takes in what has arrived first. */
  private isQuietFor(silenceMs: number): boolean {
    const bytes = this.onLine((line) => line.read());
    if (bytes.length === 0) return performance.now() - this.busyAtMs >= silenceMs;
    this.heard = Buffer.concat([this.heard, bytes]).subarray(-2 * MAX_FRAME_BYTES);
    this.busyAtMs = performance.now();
    return false;
  }

  private async pause(): Promise<void> {
    const { abandonedCount } = this;
    await sleep(POLL_MS);
    if (abandonedCount !== this.abandonedCount) throw new Error("the request was given up");
  }

  private onLine<Result>(use: (line: PolledLine) => Result): Result {
    try {
      if (!this.line) throw new Error("the connection was closed");
      return use(this.line);
    } catch (error) {
      this.onEnd((error as Error).message);
      throw error;
    }
  }
}
