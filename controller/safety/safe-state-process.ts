// Started by a controller that is about to kill itself, with its hardware settings and state folder as the arguments.
import { announceLastResort } from "./last-resort-lock.ts";

/** A serial line is only free once the controller has let go of it. */
const TRIES = 3;

const [hardware, stateDir] = process.argv.slice(2);
// A service manager may send this, or run its stop hook, as soon as the controller is gone. That waits for the line below.
process.on("SIGTERM", () => {});
if (stateDir) await announceLastResort(stateDir);
console.log("started");
// Only now, since loading takes long, and the controller may hold a serial line meanwhile.
const { SAFE_STATE_WRITTEN, writeSafeState } = await import("./safe-state.ts");

let problems: string[] = [];
for (let attempt = 0; attempt < TRIES; attempt++) {
  problems = await writeSafeState(JSON.parse(hardware));
  if (problems.length === 0) break;
}
console.error(problems.join("\n") || SAFE_STATE_WRITTEN);
process.exitCode = problems.length === 0 ? 0 : 1;
