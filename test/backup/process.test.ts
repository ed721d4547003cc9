import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { BackupProcess } from "../../controller/backup/automatic/backup-process.ts";
import { machine } from "./machine.ts";

test("a backup process that says nothing for a minute is a warning", () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const [folder, told] = [machine(), []];
  const backups = new BackupProcess(() => told.push(backups.problem));
  onTestFinished(() => {
    backups.stop();
    vi.useRealTimers();
  });
  backups.keepTo({ file: join(folder, "spc200.yaml"), stateDir: join(folder, "state"), backupDir: folder });
  vi.advanceTimersByTime(59_000);
  expect(told).toEqual([]);
  vi.advanceTimersByTime(5000);
  expect(told).toEqual([expect.stringMatching(/has not answered for 60 s/)]);
});
