// Started by a controller that is about to kill itself, with its hardware settings as the argument.
import { SAFE_STATE_WRITTEN, writeSafeState } from "./safe-state.ts";

/** A serial line is only free once the controller has let go of it. */
const TRIES = 3;

let problems: string[] = [];
for (let attempt = 0; attempt < TRIES; attempt++) {
  problems = await writeSafeState(JSON.parse(process.argv[2]));
  if (problems.length === 0) break;
}
console.error(problems.join("\n") || SAFE_STATE_WRITTEN);
process.exitCode = problems.length === 0 ? 0 : 1;
