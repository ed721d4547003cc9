import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { hardwareOf, withOutputs } from "../../controller/hardware/hardware.ts";
import { loadProject } from "../../controller/index.ts";
import { lockFolder } from "../../controller/retained/lock.ts";
import { sandboxOf } from "../../controller/simulation/sandbox.ts";
import { eventually, launch, MAIN, ROOT, spc200 } from "../cli/spawn.ts";
import { scratchFolder, writeProject } from "../rig.ts";
import { atPanel } from "./running.ts";

test.each([
  ["cabinet-beckhoff", 0x3ff],
  ["cabinet-gpio-spi", 0x3df],
  ["cabinet-modbus", 0x3ff],
])(
  "the sandbox of %s has no hardware, and its server has the wired inputs but the valve supply's",
  async (name, wired) => {
    const sandbox = sandboxOf(await loadProject(`${ROOT}examples/${name}`), "elsewhere");
    expect(withOutputs(hardwareOf(sandbox))).toMatchObject({ drives: [], ports: [] });
    const inputMasks = [wired, 0, 0, 0, 0, 0];
    expect(sandbox).toMatchObject({
      io: [{ type: "modbus-server", inputMasks }],
      panel: { host: "127.0.0.1" },
      stateDir: "elsewhere",
    });
  },
);

test("run --sandbox works beside a real run, touches nothing of it, and saves to the real file", async () => {
  // It stands for the drive's device, and holds the port that the servers ask for.
  let connections = 0;
  const device = createServer((socket) => socket.destroy(void connections++)).listen(0, "127.0.0.1");
  await once(device, "listening");
  onTestFinished(() => device.close());
  const { port } = device.address();
  const register = { address: 0, counts: [0, 32767] };
  const folder = writeProject({
    A: "N000 G00 X100\n",
    valveSupply: "I2.0",
    X: { drive: { type: "modbus", host: "127.0.0.1", port, sensor: register, valve: register } },
    io: [
      { type: "modbus-client", host: "127.0.0.1", port, read: [{ address: 0, signals: ["ENABLE", "I2.0"] }] },
      { type: "modbus-server", host: "0.0.0.0", port, allow: ["127.0.0.2"] },
    ],
    panel: { port: 0 },
  });
  onTestFinished(await lockFolder(join(folder, "state")));
  const temporary = scratchFolder();
  const env = { ...process.env, TMPDIR: temporary };
  const controller = launch(process.execPath, [MAIN, "run", "--sandbox", folder], { env });
  const desk = await atPanel(controller, folder);
  await controller.printed(new RegExp(`Port ${port} is in use[^]*server on 127.0.0.1:`));
  expect(desk.page.last("hello")).toMatchObject({ sandbox: true, axes: [{ drive: "simulated" }, {}] });
  expect([desk.live().fault, desk.live().inputs[2]]).toEqual([null, 1]);

  const before = desk.text();
  await desk.take();
  await desk.page.ask({ kind: "position", axis: "X", register: 1, mm: 5 });
  await desk.save([["axes", "X", "gain"], "2"]);
  expect(desk.text()).toBe(before.replace("  Y:", "    gain: 2\n  Y:"));
  await eventually(() => readdirSync(temporary, { recursive: true }).length).toBeGreaterThan(1);

  controller.child.kill("SIGINT");
  expect((await controller.ended).status).toBe(0);
  expect(readdirSync(folder)).toEqual(["1.nc", "spc200.yaml", "spc200.yaml.bak"]);
  expect([connections, readdirSync(temporary)]).toEqual([0, []]);
});

test("--sandbox and --simulate exclude each other", async () => {
  expect(await spc200("run", "--sandbox", "--simulate")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot be used with/),
  });
});
