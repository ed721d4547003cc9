// The package as a user gets it: the packed files and the required dependencies, with no native package.

import { execFileSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import manifest from "../../package.json";
import { writeProject } from "../rig.ts";
import { launch, ROOT } from "./spawn.ts";

const cwd = mkdtempSync(join(tmpdir(), "spc200-"));
const installed = join(cwd, "node_modules/spc200");
const node = (...args) => launch(process.execPath, args, { cwd });
const spc200 = (...args) => node(join(installed, manifest.bin.spc200), ...args);

beforeAll(() => {
  const run = (command, ...args) => execFileSync(command, args, { cwd, stdio: "pipe" });
  run("npm", "pack", "--ignore-scripts", "--offline", ROOT);
  const [tarball] = readdirSync(cwd);
  mkdirSync(installed, { recursive: true });
  run("tar", "-xzf", tarball, "-C", installed, "--strip-components=1");
  for (const name of Object.keys(manifest.dependencies))
    symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name));
  run(process.execPath, join(installed, manifest.bin.spc200), "init", "cell");
});

afterAll(() => rmSync(cwd, { recursive: true, force: true }));

test("a new project has the panel on loopback, and every file that its page asks for is served", async () => {
  const file = join(cwd, "cell/spc200.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace(/port: \d+/g, "port: 0"));
  const controller = spc200("run", "cell");
  const [, page] = await controller.printed(/Panel on (http:\/\/127\.0\.0\.1:\d+\/)/);
  const urls = new Set([page]);
  for (const url of urls) {
    const response = await fetch(url);
    expect(response.status, url).toBe(200);
    for (const [, link] of (await response.text()).matchAll(
      /(?:href=|src=|from|import\(?|=)"(\.{0,2}\/[\w/-]+\.(?:js|css|svg))"/g,
    ))
      urls.add(new URL(link, url).href);
  }
  expect([...urls]).toEqual(expect.arrayContaining([`${page}page/panel.js`, `${page}uplot.js`]));
  controller.child.kill("SIGINT");
  expect((await controller.ended).status).toBe(0);
});

test("the demo runs", async () => {
  expect(await spc200("demo", "--port", "0", "--panel-port", "0", "--for", "100ms").ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Shut down"),
  });
});

test("a strict TypeScript program compiles against the library, and runs", async () => {
  writeFileSync(
    join(cwd, "use.mts"),
    `import { loadProject, Simulation } from "spc200";
    const sim = new Simulation(await loadProject("cell"));
    // @ts-expect-error: there is no such axis
    const mistake = () => sim.position("W");
    console.log(sim.position("X"));`,
  );
  const options = ["--strict", "--module", "nodenext", "--target", "es2022"];
  expect(await node(`${ROOT}node_modules/typescript/bin/tsc`, ...options, "use.mts").ended).toMatchObject({
    status: 0,
    stdout: "",
  });
  expect(Number((await node("use.mjs").ended).stdout)).toBeCloseTo(250, 0);
});

test("an spi drive whose package is missing is named in one line, and its valve is not called safe", async () => {
  const pins = { ENABLE: 22, STOP: 23, RESET: 24, READY: 17, "I2.0": 20 };
  const folder = writeProject({
    X: { drive: { type: "spi", sensorChannel: 0, valveChannel: 0, sensorVolts: [0.5, 9.5] } },
    valveSupply: "I2.0",
    io: [{ type: "gpio", heartbeat: 26, pins }],
  });
  const { status, stdout, stderr } = await spc200("run", folder).ended;
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^An spi drive needs the package koffi.*Install.*\n$/),
  ]);
  expect(stdout).toContain("the safe state may not have reached every output");
  expect(stdout).not.toContain("valves at 5 V");
});
