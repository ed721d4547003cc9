// Shows the scan two request queues as one. A queue has one writer, and ports run on two threads.
import { type QueuedRequest, RequestQueue } from "../../scan/request-queue.ts";

class Source {
  /** Taken from the queue, and not yet handed on. */
  head: QueuedRequest | undefined = undefined;
  private readonly queue: RequestQueue;
  private end = 0;

  constructor(queue: RequestQueue) {
    this.queue = queue;
  }

  /** How many wait now. Later ones are left for the next scan. */
  gather(): number {
    this.end = this.queue.written;
    return ((this.end - this.queue.taken) | 0) + (this.head ? 1 : 0);
  }

  peek(): QueuedRequest | undefined {
    if (!this.head && this.queue.taken !== this.end) this.head = this.queue.take();
    return this.head;
  }
}

/** For the reader only. Its counters are those of one scan. */
export class MergedRequests extends RequestQueue {
  private readonly first: Source;
  private readonly second: Source;
  private gatheredCount = 0;
  private takenCount = 0;

  constructor(first: RequestQueue, second: RequestQueue) {
    super(first.buffer);
    this.first = new Source(first);
    this.second = new Source(second);
  }

  /** Before each scan. */
  gather(): void {
    this.gatheredCount = this.first.gather() + this.second.gather();
    this.takenCount = 0;
  }

  override get written(): number {
    return this.gatheredCount;
  }

  override get taken(): number {
    return this.takenCount;
  }

  /** The earlier first, since the input filter counts from each request's own time. */
  override take(): QueuedRequest {
    const [first, second] = [this.first.peek(), this.second.peek()];
    const source = first && (!second || first.atMs <= second.atMs) ? this.first : this.second;
    const request = source.head as QueuedRequest;
    source.head = undefined;
    this.takenCount++;
    return request;
  }
}
