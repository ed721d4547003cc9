// One time base for all threads, which a change of the wall clock cannot move.

/** Milliseconds of the system's monotonic clock. Compiled, this allocates nothing, and `performance.now()` does. */
export function monotonicMs(): number {
  const time = process.hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}
