// Backups beside a controller in real time.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readArchive } from "../../controller/backup/archive.ts";
import { eventually, spc200, start } from "../cli/spawn.ts";
import { scratchFolder } from "../rig.ts";
import { atPanel } from "../settings/running.ts";
import { dataIn, machine, PANEL, SPI_AXIS, taughtMm } from "./machine.ts";

const childrenOf = ({ child: { pid } }) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);

function isRunning(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

test("a dead Pi is replaced from its stick; a missing stick and a dead backup process are a warning", async (context) => {
  context.skip(process.platform !== "linux", "it reads /proc");
  const backupDir = join(scratchFolder(), "stick");
  writeFileSync(backupDir, "");
  const folder = machine({ panel: PANEL, backupDir });
  const controller = start("run", folder);
  const desk = await atPanel(controller, folder);
  const warnings = () =>
    desk
      .live()
      .warnings.map(({ name, message }) => `${name}: ${message}`)
      .join();
  await eventually(warnings).toMatch(/backup-failed: .*nothing can be written to/);
  await desk.take();
  await desk.page.ask({ kind: "position", axis: "X", register: 7, mm: 33 });
  rmSync(backupDir);
  await eventually(warnings).toBe("");
  const newest = () =>
    join(
      backupDir,
      readdirSync(backupDir)
        .filter((name) => name.endsWith(".tgz"))
        .sort()
        .at(-1),
    );
  await eventually(async () => taughtMm((await readArchive(newest())).retained)).toBe(33);

  const out = join(scratchFolder(), "by-hand.tgz");
  expect((await spc200("backup", folder, "--out", out)).stdout).toMatch(/1 program .* 1 position/);

  process.kill(childrenOf(controller)[0], "SIGKILL");
  await eventually(warnings).toMatch(/the backup process has ended \(SIGKILL\)/);
  await desk.through(() => desk.page.ask({ kind: "restart" }));
  const [second] = childrenOf(controller);
  expect([isRunning(second), warnings()]).toEqual([true, ""]);

  controller.child.kill("SIGKILL");
  const fresh = scratchFolder();
  expect((await spc200("restore", newest(), fresh)).status).toBe(0);
  expect(taughtMm(dataIn(join(fresh, "state")))).toBe(33);
  await eventually(() => isRunning(second)).toBe(false);
});

test("a trial with simulated axes, and the sandbox, make no backups", async (context) => {
  context.skip(process.platform !== "linux", "it reads /proc");
  const runs = ["--simulate", "--sandbox"].map((flag) =>
    start("run", flag, machine({ X: SPI_AXIS, backupDir: "backups" })),
  );
  await Promise.all(runs.map(({ printed }) => printed(/record-select mode/)));
  expect(runs.map(childrenOf)).toEqual([[], []]);
});
