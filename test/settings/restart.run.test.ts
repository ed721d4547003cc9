import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Login } from "../../controller/panel/server/web/login.ts";
import { lockFolder } from "../../controller/retained/lock.ts";
import { READY } from "../../spc200/signals.ts";
import { eventually, launch, MAIN, start } from "../cli/spawn.ts";
import { startCoupler } from "../hardware/coupler.ts";
import { AXIS, writeProject } from "../rig.ts";
import { need } from "../system-programs.ts";
import { atPanel } from "./running.ts";

test("settings take effect by a restart that keeps the ports, the lock, the login, the data and systemd's trust", async (context) => {
  need(context, "socat");
  context.skip(existsSync("/dev/spidev0.0"), "it needs the SPI converters to be missing");
  const folder = writeProject({
    A: "N000 G00 X100\n",
    io: [{ type: "modbus-server", port: 0 }],
    panel: { port: 0, passwordFile: "password.txt" },
  });
  writeFileSync(join(folder, "password.txt"), "one login for all");
  const socket = join(folder, "notify");
  const systemd = launch("socat", ["-u", `UNIX-RECV:${socket}`, "-"]);
  await eventually(() => existsSync(socket)).toBe(true);
  const env = { ...process.env, NOTIFY_SOCKET: socket, WATCHDOG_USEC: "9000000", WATCHDOG_PID: undefined };
  const controller = launch(process.execPath, [MAIN, "run", folder], { env });
  const desk = await atPanel(controller, folder, "one login for all");
  await desk.take();

  // A factor needs no restart.
  expect(await desk.save([["axes", "X", "gain"], "1,5"])).toMatchObject({ restarts: false });
  await eventually(() => desk.live().axes[0].gain).toBe(1.5);
  const tuned = desk.text();

  // Any other key does.
  await desk.page.ask({ kind: "position", axis: "X", register: 7, mm: 12.5 });
  await desk.page.ask({ kind: "regulators", on: false });
  await eventually(() => desk.live().wiringCheck).toBe(true);
  const saved = await desk.through(() =>
    desk.save([
      ["axes", "X", "limitsMm"],
      ["10", "400"],
    ]),
  );
  expect(saved).toMatchObject({ level: "info", message: "The settings are saved, and in effect." });
  expect(desk.page.last("hello").axes[0].limitsMm).toEqual([10, 400]);
  expect([desk.text(), desk.text("spc200.yaml.bak")]).toEqual([
    tuned.replace("gain: 1.5\n", "gain: 1.5\n    limitsMm: [10, 400]\n"),
    tuned,
  ]);
  expect(desk.live()).toMatchObject({ master: "vacant", wiringCheck: true, axes: [{ gain: 1.5 }, {}] });
  expect(desk.live().outputs[0] & READY).toBe(0);
  expect(desk.page.last("memory").positionsMm.X[7]).toBe(12.5);
  await expect(lockFolder(join(folder, "state"))).rejects.toThrow(/Another spc200/);

  // A project that cannot start gives way to the one before, with the program that was edited since.
  await desk.take();
  await desk.page.save("N000 G00 X123\n");
  const before = desk.text();
  const failed = await desk.through(() =>
    desk.save([["axes", "X", "drive"], { type: "spi", sensorChannel: "0", valveChannel: "0" }]),
  );
  expect(failed.message).toMatch(
    /^The settings were not saved, and the previous project runs again.*spidev0/,
  );
  expect([desk.text(), desk.text("spc200.yaml.bak")]).toEqual([before, tuned]);
  expect(desk.page.last("hello").axes[0].drive).toBe("simulated");
  expect(desk.page.last("programs").programs[0].text).toBe("N000 G00 X123\n");
  expect(readdirSync(folder).filter((name) => /\.(tmp|running)$/.test(name))).toEqual([]);
  expect(new Set(controller.seen.stdout.match(/server on \S+/g)).size).toBe(1);

  // A signal ends a restart too. The file is whole, and the log says which one it is.
  await desk.take();
  await desk.save([["selfTestMs"], "60"]);
  controller.child.kill("SIGTERM");
  const { status, stderr } = await controller.ended;
  const isCutShort = stderr.includes("The settings were not saved.");
  expect([status, desk.text()]).toEqual([
    0,
    isCutShort ? before : before.replace("TestMs: 50", "TestMs: 60"),
  ]);
  await systemd.printed(/STOPPING=1/);
  const [longer, usual] = ["WATCHDOG_USEC=90000000", "WATCHDOG_USEC=9000000READY=1"];
  expect(systemd.seen.stdout.replaceAll("WATCHDOG=1", "")).toMatch(
    new RegExp(`^READY=1${longer}${usual}${longer}${longer}${usual}(${longer}(${usual})?)?STOPPING=1$`),
  );
});

test("a login outlasts a restart only with the same password", () => {
  const sessions = new Map();
  const { token } = new Login("the first", sessions).attempt("here", "the first", 0);
  const admits = (password) => new Login(password, sessions).admits(token, 1);
  expect([admits("the first"), admits("the second")]).toEqual([true, false]);
});

test("hardware that a restart could not make safe stays in the stop hook's care", async () => {
  const coupler = await startCoupler({ timeoutMs: 300 });
  const folder = writeProject({
    A: "N000 G00 X100\n",
    axes: { X: AXIS },
    io: [coupler.io],
    panel: { port: 0 },
  });
  const controller = start("run", folder);
  const desk = await atPanel(controller, folder);
  await eventually(async () => (await coupler.state()).outputs).toBeGreaterThan(0);
  await desk.take();
  await coupler.cut();
  const outcome = await desk.through(() => desk.save([["io", 0], null]));
  expect(outcome).toMatchObject({ level: "warning", message: expect.stringMatching(/not confirmed/) });
  controller.child.kill("SIGTERM");
  expect(await controller.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Run spc200 safe-state/),
  });
  await coupler.restore();
  expect((await coupler.state()).outputs).toBeGreaterThan(0);
  expect((await start("safe-state", folder).ended).status).toBe(0);
  expect((await coupler.state()).outputs).toBe(0);
});
