// What the process keeps in memory, and what it gives back.
import { readFileSync } from "node:fs";
import { type Libc, loadLibc } from "../../../io/optional-package.ts";

/** Each page once it is touched: most of Node never is. */
const MLOCK_ONFAULT = 1;
const M_TRIM_THRESHOLD = -1;
/** What glibc starts with. */
const TRIM_THRESHOLD_BYTES = 128 * 1024;
/** A line of /proc/self/maps that ends in a path. */
const MAPPED_FILE = /^(\w+)-(\w+) .* \/.*$/gm;

/**
 * So that a scan never waits for the card to bring a page of Node back: those that are mapped by now, as far as the
 * limit allows. Not mlockall: V8 gives pages of its heap back with madvise, which fails on locked ones, and aborts.
 */
export function lockProgramFiles(): void {
  withLibc((libc) => {
    const lock = libc.func("int mlock2(uintptr_t, size_t, unsigned int)");
    for (const [, from, to] of readFileSync("/proc/self/maps", "utf8").matchAll(MAPPED_FILE))
      lock(BigInt(`0x${from}`), BigInt(`0x${to}`) - BigInt(`0x${from}`), MLOCK_ONFAULT);
  });
}

/** The C library would keep for good what the compiler used in the rehearsal, about 10 MB. */
export function returnFreeMemory(): void {
  withLibc((libc) => libc.func("int malloc_trim(size_t)")(0));
}

/**
 * Left alone, the C library keeps more and more free memory for each thread that there has been: 30 MB after ten
 * restarts. Setting its threshold stops it from raising that.
 */
export function keepNoFreeMemory(): void {
  withLibc((libc) => libc.func("int mallopt(int, int)")(M_TRIM_THRESHOLD, TRIM_THRESHOLD_BYTES));
}

function withLibc(use: (libc: Libc) => void): void {
  try {
    use(loadLibc("Managing memory"));
  } catch {
    // Not Linux, or no koffi, for which the scan's own warning names the remedy.
  }
}
