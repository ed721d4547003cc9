// How long each step of a shutdown may take. The unit's TimeoutStopSec has to cover them all.
import type { DeviceSettings } from "../../spc200/settings.ts";

const BRAKING_LIMIT_MS = 1000;
/** For a thread that was told to end, or was cut off. */
export const THREAD_END_LIMIT_MS = 1000;
/** For the ports to finish opening, and again for them to close. */
export const PORTS_LIMIT_MS = 5000;
/** A worn SD card can take tens of seconds over one sync. The outputs are safe by then. */
export const LAST_SAVE_LIMIT_MS = 60_000;
/** For a shutdown and the next start, in which no scan feeds the watchdog. */
export const RESTART_LIMIT_MS = LAST_SAVE_LIMIT_MS + 30_000;
export const WAITING_FOR_DISK = `Waiting up to ${LAST_SAVE_LIMIT_MS / 1000} s for the disk to take the last save.`;

/** The regulators brake, and then hold until the clamps do. */
export function stoppingLimitMs({ axes }: Pick<DeviceSettings, "axes">): number {
  return BRAKING_LIMIT_MS + Math.max(0, ...Object.values(axes).map(({ clamp }) => clamp?.engageMs ?? 0));
}
