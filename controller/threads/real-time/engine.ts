// What the scan needs of V8 beyond plain JavaScript. Only speed and garbage depend on it; `bench:scan` shows both.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Project } from "../../project/project.ts";

/**
 * A collection that is shared out makes the scan wait for helper threads of ordinary priority, and one that
 * only tidies up is not worth its pause. The flags on marking cannot be changed in a running process.
 */
const COLLECT_ALONE = ["--no-parallel-scavenge", "--no-memory-reducer"];

/** Code that is not compiled allocates for every fraction, and some of ours runs only once a move. */
const COMPILE_EARLY = [
  // After tens of calls and not thousands; and likewise again, if the compiled code had to be thrown away.
  "--interrupt-budget=3000",
  "--invocation-count-for-osr=5",
  // A function whose loop was compiled by itself may never be compiled whole.
  "--no-use-osr",
  // A function that finds the queue full loses its turn.
  "--concurrent-recompilation-queue-length=1000",
  // Or a branch that ran only in a function's first calls would be compiled as never taken.
  "--no-lazy-feedback-allocation",
  // A real call allocates the fraction that it returns. So short formulas are inlined even where they seldom run,
  // and long functions, which would leave no room for them, never are.
  "--max-inlined-bytecode-size=160",
  "--min-inlining-frequency=0.01",
];

/** Compiling early takes seconds of a processor. That must be over before anything moves. */
const SELF_TEST_TO_COMPILE_MS = 5000;

/** To be set before the threads start. Compiling early is for Node 20: later ones lack some of those flags. */
export function engineFlags({ selfTestMs }: Project): string[] {
  const compilesEarly = selfTestMs >= SELF_TEST_TO_COMPILE_MS && process.versions.v8.startsWith("11.");
  return [...COLLECT_ALONE, ...(compilesEarly ? COMPILE_EARLY : [])];
}

/** A field whose name ends in a unit, or says that it is a ratio. */
const QUANTITY = /(Mm2?|Ms|S[23]?|Rad|Hz|Kg|N|Volts|Share|Factor|Opening)$/;

/**
 * Else this thread's young generation doubles again and again, to 32 MB for good. Call it before the controller is
 * loaded, and again whenever a thread has started: V8 sets the factor back for each new heap.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
}

/**
 * V8 changes a class's layout when one of its fields first holds a fraction, and throws away the code that was
 * compiled for the old layout. This brings those changes on before any is compiled.
 */
export function* expectFractions(root: object, project: Project): Generator<void> {
  for (const part of partsOf(root, project)) {
    yield;
    // Settings and parameters are plain objects, and do not change.
    if (part.constructor === Object) continue;
    for (const [key, value] of Object.entries(part)) {
      if (!QUANTITY.test(key) || !Number.isInteger(value)) continue;
      Reflect.set(part, key, 0.5);
      Reflect.set(part, key, value);
    }
  }
}

/** An object keeps its old layout until it is next written to, so each is given a value that it already has. */
export function* updateLayouts(root: object, project: Project): Generator<void> {
  for (const part of partsOf(root, project)) {
    yield;
    const [field] = Object.entries(part);
    if (field) Reflect.set(part, ...field);
  }
}

/** It takes several scans. */
export function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
}

/** Without the project's programs, which may be huge. */
function* partsOf(root: object, { programs }: Project): Generator<object> {
  const leftOut = new Set<unknown>([...programs.values()]);
  const parts = new Set([root]);
  for (const part of parts) {
    yield part;
    for (const value of Object.values(part)) {
      if (typeof value === "object" && value && !ArrayBuffer.isView(value) && !leftOut.has(value))
        parts.add(value);
    }
  }
}
