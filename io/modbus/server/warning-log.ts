// Warnings about clients, limited so that a PLC repeating one mistake every cycle cannot flood the log.

const WINDOW_MS = 10_000;
const LINES_PER_WINDOW = 10;

export class WarningLog {
  private readonly write: (message: string) => void;
  private readonly written = new Set<string>();
  private leftOut = 0;
  private window: NodeJS.Timeout | undefined;

  constructor(write: (message: string) => void) {
    this.write = write;
  }

  warn(message: string): void {
    this.window ??= setTimeout(() => this.flush(), WINDOW_MS).unref();
    if (this.written.has(message) || this.written.size >= LINES_PER_WINDOW) {
      this.leftOut++;
      return;
    }
    this.written.add(message);
    this.write(message);
  }

  /** Ends the current window, and says how much it left out. */
  flush(): void {
    if (this.leftOut > 0) this.write(`Modbus: further warnings left out of the log: ${this.leftOut}`);
    clearTimeout(this.window);
    this.window = undefined;
    this.written.clear();
    this.leftOut = 0;
  }
}
