// Standard output for a thread that must never wait for whoever reads it.
import { constants, fstatSync, openSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { isatty } from "node:tty";

const STDOUT = 1;
const BACKLOG_LIMIT_BYTES = 1 << 20;
const DRAIN_LIMIT_MS = 1000;
const RETRY_MS = 10;

/** Straight to a descriptor: a worker's process.stdout goes through the I/O thread, which must not block. */
export class Stdout {
  private readonly fd = openNonBlocking();
  private backlog: Buffer = Buffer.alloc(0);

  /** The reader is far behind; the caller should leave lines out. */
  get isFull(): boolean {
    return this.backlog.length > BACKLOG_LIMIT_BYTES;
  }

  write(text: string): void {
    if (text !== "") this.backlog = Buffer.concat([this.backlog, Buffer.from(text)]);
    this.flush();
  }

  flush(): void {
    try {
      while (this.backlog.length > 0) this.backlog = this.backlog.subarray(writeSync(this.fd, this.backlog));
    } catch (error) {
      // A log that nobody reads any more is no reason to stop a machine.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") this.backlog = Buffer.alloc(0);
    }
  }

  /** At shutdown: gives a slow reader a last, short chance. */
  async drain(): Promise<void> {
    for (let waitedMs = 0; this.backlog.length > 0 && waitedMs < DRAIN_LIMIT_MS; waitedMs += RETRY_MS) {
      await sleep(RETRY_MS);
      this.flush();
    }
  }
}

/** Node makes a socket non-blocking, but not a terminal; and a pipe's mode is shared with other processes. */
function openNonBlocking(): number {
  const paths = ["/proc/self/fd/1", ...(isatty(STDOUT) ? ["/dev/tty"] : [])];
  for (const path of isatty(STDOUT) || fstatSync(STDOUT).isFIFO() ? paths : []) {
    try {
      return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    } catch {
      // Not on this system, or not for this user.
    }
  }
  return STDOUT;
}
