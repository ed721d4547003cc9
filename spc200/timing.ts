// The times of the handshake, once, for the device, its hosts and the monitor that watches both.

/** The project's defaults, as on the SPC200. */
export const SELF_TEST_MS = 10_000;
export const INPUT_FILTER_MS = 5;

/** What a host owes: from the record lines to CLK, from STOP = 0 to RESET, and the length of RESET or START. */
export const RECORD_SETTLE_MS = 10;
export const STOP_BEFORE_RESET_MS = 30;
export const PULSE_MS = 10;

/** A record that finishes at once keeps RC at 0 up to this long while ACK is 1, so that a slow host sees it. */
export const RC_HOLD_MS = 100;
/** Pins are skewed, so STOP may fall this long after the RESET edge and still make it a reset. */
export const STOP_SKEW_MS = 2;

/** How long a host waits unless it is told otherwise. The first outlasts the self-test. */
export const READY_TIMEOUT_MS = 15_000;
export const ORDER_TIMEOUT_MS = 500;
export const MOVEMENT_TIMEOUT_MS = 30_000;
export const RECOVERY_TIMEOUT_MS = 2000;

/** Sums of fractional times must not miss a limit by a rounding error. */
export const EPSILON_MS = 1e-6;
