// Tells when a lost host's fault may clear by itself, for the ports that are set to `hostLost: clear-on-return`.
import type { FaultLog } from "../../spc200/faults/fault-log.ts";

export class HostReturn {
  private readonly faults: FaultLog;
  /** A bit for each port whose host is still away. */
  private awayMask = 0;
  /** How many of the faults since the last acknowledgement are such losses. */
  private lossCount = 0;
  private countedSince = 0;

  constructor(faults: FaultLog) {
    this.faults = faults;
  }

  /** Every such host is back. Any other fault, before or since, leaves the acknowledgement to someone who has seen it. */
  get mayClear(): boolean {
    const { current, count, acknowledgedCount } = this.faults;
    const onlyLosses =
      this.countedSince === acknowledgedCount && this.lossCount === count - acknowledgedCount;
    return current !== undefined && this.awayMask === 0 && this.lossCount > 0 && onlyLosses;
  }

  lost(port: number): void {
    if (this.countedSince !== this.faults.acknowledgedCount) this.lossCount = 0;
    this.countedSince = this.faults.acknowledgedCount;
    this.lossCount++;
    this.awayMask |= 1 << port;
  }

  back(port: number): void {
    this.awayMask &= ~(1 << port);
  }

  /** One try: a cause that stands in its way must not be asked about in every scan. */
  spend(): void {
    this.lossCount = 0;
  }
}
