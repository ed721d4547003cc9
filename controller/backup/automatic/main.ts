// The process that makes the automatic backups.
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { BackupReport } from "./protocol.ts";

const LOOK_EVERY_MS = 1000;
const LOOKS_PER_REPORT = 10;
const FIRST_TO_GO = "1000";

try {
  // It has inherited the controller's protection from the kernel's out-of-memory killer.
  writeFileSync("/proc/self/oom_score_adj", FIRST_TO_GO);
} catch {
  // Not Linux.
}

// The channel closes however the controller's process ends, which may be while the rest is still loading.
process.on("disconnect", () => process.exit());
const { BackupKeeper } = await import("./keeper.ts");
const keeper = new BackupKeeper(JSON.parse(process.argv[2]));
for (let count = 1; process.connected; count++) {
  const before = keeper.problem;
  await keeper.look(performance.now());
  if (keeper.problem !== before || count % LOOKS_PER_REPORT === 0)
    process.send?.({ problem: keeper.problem } satisfies BackupReport, () => {});
  await sleep(LOOK_EVERY_MS);
}
