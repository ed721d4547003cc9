// Each way of ending in which systemd has a part, in mid-move, judged at the couplers' terminals.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { readyCabinet } from "./cabinet.mjs";
import { attempt, PROJECT, sh, unit, until, WATCHDOG_MS } from "./system.mjs";

const BACKUP_STICK = "/media/backup";

async function frozenInMidMove(cabinet) {
  const pid = Number(unit("MainPID"));
  await cabinet.startMove();
  process.kill(pid, "SIGSTOP");
  const frozenAtMs = performance.now();
  // A write may be on its way.
  await sleep(20);
  await cabinet.markValve();
  assert.ok(await cabinet.isReady());
  return { pid, frozenAtMs };
}

async function expectRestartWithNoMove(cabinet, pid) {
  await until(cabinet.isReady);
  assert.notEqual(Number(unit("MainPID")), pid);
  await cabinet.expectNoMove(2000);
}

test("after kill -9 the stop hook writes the safe state, and the restart moves nothing", async (context) => {
  const cabinet = await readyCabinet(context);
  const { pid } = await frozenInMidMove(cabinet);
  process.kill(pid, "SIGKILL");
  context.diagnostic(`safe after ${await until(cabinet.isSafe, 4000)} ms`);
  await expectRestartWithNoMove(cabinet, pid);
  assert.match(sh(`spc200 events ${PROJECT}`), /unclean-stop .*killed or crashed \(signal killed KILL\)/);
  cabinet.done();
});

test("a stick that hangs holds up neither the stop hook nor the restart", async (context) => {
  sh(`chown spc200 ${BACKUP_STICK}`);
  context.after(() => attempt(`fsfreeze -u ${BACKUP_STICK}`));
  const cabinet = await readyCabinet(context, { backupDir: BACKUP_STICK });
  await until(() => /\.tgz$/m.test(sh(`ls ${BACKUP_STICK}`)));
  const backupPid = sh("pgrep -u spc200 -f backup/automatic/main.js");
  sh(`fsfreeze -f ${BACKUP_STICK}; printf '\\n\\n' >>${PROJECT}/1.nc`);
  await until(() => /percpu_rwsem_wait/.test(sh(`cat /proc/${backupPid}/wchan`)));
  const { pid } = await frozenInMidMove(cabinet);
  process.kill(pid, "SIGKILL");
  context.diagnostic(`safe after ${await until(cabinet.isSafe, 4000)} ms`);
  await expectRestartWithNoMove(cabinet, pid);
  sh(`fsfreeze -u ${BACKUP_STICK}`);
  await until(() => !existsSync(`/proc/${backupPid}`));
  cabinet.done();
});

test("a frozen process is killed by the watchdog, made safe, and restarted with no move", async (context) => {
  const cabinet = await readyCabinet(context);
  const { pid, frozenAtMs } = await frozenInMidMove(cabinet);
  await until(cabinet.isSafe, WATCHDOG_MS + 4000);
  context.diagnostic(`safe after ${Math.round(performance.now() - frozenAtMs)} ms`);
  assert.match(cabinet.log(), /Watchdog timeout/);
  await expectRestartWithNoMove(cabinet, pid);
  cabinet.done();
});

test("beside a hung I/O thread the last resort outlives the controller, and needs no stop hook", async (context) => {
  const cabinet = await readyCabinet(context, { fragile: true, settings: ["ExecStopPost="] });
  await cabinet.startMove();
  cabinet.sabotage("io", "hang");
  context.diagnostic(`safe after ${await until(cabinet.isSafe, 5000)} ms`);
  assert.doesNotMatch(cabinet.log(), /Watchdog timeout/);
  cabinet.done();
});

test("beside a hung I/O thread the stop hook comes after the last resort, and both succeed", async (context) => {
  const cabinet = await readyCabinet(context, { fragile: true });
  await cabinet.startMove();
  cabinet.sabotage("io", "hang");
  await until(() => cabinet.log().match(/Safe state written/g)?.length === 2);
  assert.doesNotMatch(cabinet.log(), /not complete/);
  cabinet.done();
});

for (const [cause, end] of [
  ["a hung I/O thread", (cabinet) => cabinet.sabotage("io", "hang")],
  ["an exception in the scan", (cabinet) => cabinet.sabotage("scan", "throw")],
  ["systemctl stop", () => sh("systemctl stop --no-block spc200")],
])
  test(`after ${cause} the watchdog leaves a slow disk its time for the last save`, async (context) => {
    const cabinet = await readyCabinet(context, { fragile: true });
    const pid = unit("MainPID");
    await cabinet.startMove();
    cabinet.sabotage("service", "hang");
    await until(() => /service thread is struck/.test(cabinet.log()));
    end(cabinet);
    await until(cabinet.isSafe, 5000);
    await sleep(2 * WATCHDOG_MS);
    assert.equal(unit("MainPID"), pid);
    assert.match(cabinet.log(), /Waiting up to 60 s for the disk/);
    cabinet.release("service");
    await until(() => unit("MainPID") !== pid, 5000);
    assert.doesNotMatch(cabinet.log(), /Watchdog timeout/);
    cabinet.done();
  });

test("systemctl start fails on a project with a mistake", () => {
  writeFileSync(`${PROJECT}/1.nc`, "N000 G0! X450");
  const { status } = attempt("systemctl start spc200");
  sh("systemctl stop spc200");
  assert.notEqual(status, 0);
});
