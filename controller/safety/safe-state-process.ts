// Started by a controller that is about to kill itself, with its hardware settings as the argument.
import { setTimeout as sleep } from "node:timers/promises";
import { writeSafeState } from "./safe-state.ts";

/** A serial line is only free once the controller has gone. */
const TRIES = 10;
const PAUSE_MS = 200;

let problems: string[] = [];
for (let attempt = 0; attempt < TRIES; attempt++) {
  problems = await writeSafeState(JSON.parse(process.argv[2]));
  if (problems.length === 0) break;
  await sleep(PAUSE_MS);
}
console.error(problems.join("\n") || "Safe state written: valves at 5 V, outputs at 0.");
process.exitCode = problems.length === 0 ? 0 : 1;
