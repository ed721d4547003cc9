// The stage D faults that stand. Each is reported once when it comes, and once when it goes.
import type { DeviceEvent } from "../../spc200/events.ts";
import { describeFault, type Fault, faultCode } from "../../spc200/faults/faults.ts";
import { type WarningName, warningBit } from "../../spc200/faults/warnings.ts";
import type { AxisName } from "../../spc200/names.ts";

export class StandingWarnings {
  private readonly report: (event: DeviceEvent) => void;
  private readonly byCode = new Map<
    string,
    { readonly fault: Fault; readonly bit: number; readonly axis?: AxisName }
  >();

  constructor(report: (event: DeviceEvent) => void) {
    this.report = report;
  }

  get all(): Fault[] {
    return Array.from(this.byCode.values(), ({ fault }) => fault);
  }

  /** Of all, or of one axis. */
  bits(of?: AxisName): number {
    let bits = 0;
    for (const { bit, axis } of this.byCode.values()) if (!of || axis === of) bits |= bit;
    return bits;
  }

  /** No `detail` ends it. True if it has come or gone. */
  set(name: WarningName, detail: string | undefined, axis?: AxisName): boolean {
    const code = faultCode(name, axis);
    const stood = this.byCode.delete(code);
    if (detail === undefined) {
      const message = `Warning ${code} ${name} is over.`;
      if (stood) this.report({ kind: "note", level: "info", message, entry: "warning-over" });
      return stood;
    }
    const fault = describeFault({ name, detail, axis });
    this.byCode.set(code, { fault, bit: warningBit(name), axis });
    if (!stood) this.report({ kind: "fault", fault });
    return !stood;
  }
}
