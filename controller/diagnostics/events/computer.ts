// The computer's clocks, apart from the rest so that a test can set them, or reboot.
import { readFileSync } from "node:fs";
import { uptime } from "node:os";

export interface Computer {
  /** Another with each boot. Empty where the system has none. */
  readonly bootId: string;
  wallMs(): number;
  uptimeS(): number;
}

export function thisComputer(): Computer {
  return { bootId: readBootId(), wallMs: () => Date.now(), uptimeS: uptime };
}

function readBootId(): string {
  try {
    return readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim();
  } catch {
    return "";
  }
}
