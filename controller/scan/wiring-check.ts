// What the panel may try while the regulators are off.
import type { Refusal, WiringCommand } from "./commands.ts";

export class WiringCheck {
  constructor(readonly_: unknown) {
    void readonly_;
  }
  apply(_command: WiringCommand): Refusal {
    return "This controller cannot do that.";
  }
  endTrial(): void {}
}
