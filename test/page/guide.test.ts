// The guided first power-up, as a user goes through it. With SHOTS=folder and WIDTH=phone it leaves screenshots.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { AXIS_STATES } from "../../spc200/motion/axis/state.ts";
import { AXIS_STATUS, STATUS } from "../../spc200/process-image.ts";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { eventually, start } from "../cli/spawn.ts";
import { startCoupler } from "../hardware/coupler.ts";
import { AXIS, scratchFolder, writeProject } from "../rig.ts";
import { openPage, serve, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { tickingBench } from "./ticking-bench.ts";

useBrowser();

async function openGuide(context, folder, width) {
  const panel = await openPage(
    context,
    `${(await serve("run", folder)).url}#set-up`,
    WIDTHS[process.env.WIDTH ?? width],
  );
  const { page, button, shows, complaints } = panel;
  const link = (name) => page.getByRole("link", { name });
  return {
    ...panel,
    link,
    press: (name) => button(name).click(),
    fill: (name, text) => page.getByRole("textbox", { name, exact: true }).fill(text),
    file: () => readFileSync(join(folder, "spc200.yaml"), "utf8"),
    /** The step fits the screen's width. */
    async look(name) {
      if (process.env.SHOTS)
        await page.screenshot({ path: join(process.env.SHOTS, `${name}.png`), fullPage: true });
      expect(
        await page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
        name,
      ).toBeLessThanOrEqual(0);
    },
    async next(name) {
      await this.look(name);
      await link(/^Next: /).click();
    },
    async teach(end, volts) {
      await eventually(async () =>
        Number(await page.locator("[data-volts]:visible").textContent()),
      ).toBeCloseTo(volts, 1);
      await button(`Teach the ${end} end`).click();
    },
    /** A starved browser can miss a renewal, which rightly ends the hold. Then a user presses again, and so does this. */
    async holdUntil(name, hasHappened) {
      await eventually(async () => {
        if (!(await button(name).getAttribute("class")).includes("held")) {
          await page.mouse.up();
          await button(name).hover();
          await page.mouse.down();
        }
        return hasHappened();
      }).toBe(true);
      await page.mouse.up();
    },
    async restart() {
      await button("Save and restart").click();
      await shows("Restarting…");
      await shows("The settings are saved, and in effect.");
      await shows("This panel");
      complaints.splice(
        0,
        complaints.length,
        ...complaints.filter((text) => !/WebSocket|CONNECTION_REFUSED/.test(text)),
      );
    },
  };
}

test("a wired axis with swapped hoses and a backward sensor is found out, kept, and then jogs the right way", async (context) => {
  const coupler = await startCoupler({ startMm: 250, sensorVolts: [9.4, 0.6], hosesSwapped: true });
  const wiredOnly = { ...coupler.io, read: [{ address: 7, signals: ["STOP", "RESET", "ENABLE"] }] };
  const folder = writeProject({
    A: "N000 G00 G90 X100",
    stallMs: 5000,
    axes: {
      X: {
        ...AXIS,
        toleranceMm: 2,
        fittingOffsetMm: 0,
        endPositionsMm: [0, 500],
        zeroMm: 50,
        drive: coupler.drive,
      },
      Y: AXIS,
    },
    io: [wiredOnly, { type: "modbus-server", port: 0 }],
    panel: { port: 0 },
  });
  const guide = await openGuide(context, folder, "tablet");
  const { page, press, shows, link } = guide;
  await link("Axis Y").click();
  await shows("This axis is simulated.");
  await link("Axis X").click();
  await shows("25 mm bore, 500 mm stroke, rodless");
  await link("Change them in Settings").click();
  await guide.view("Set-up");
  await guide.view("Inputs");
  await press("Take control");
  await press("Switch the regulators off");
  await shows("the regulators are off");
  await coupler.setInputs(ENABLE | STOP);
  await shows(/2 of 10 inputs have been seen to switch. Not yet: RECBIT1/);
  await page.getByText("Free inputs on a server").filter({ visible: true }).click();
  await guide.next("wired-inputs");

  const ready = async () => (await coupler.state()).outputs & READY;
  const tried = page.getByText(/1 of \d+ outputs have been forced/).first();
  await guide.holdUntil("Force READY", async () => (await ready()) === READY && tried.isVisible());
  await eventually(ready).toBe(0);
  await page.getByText("Free outputs on a server").filter({ visible: true }).click();
  await guide.view("End stops");
  await coupler.push(0);
  await guide.teach("lower", 9.4);
  await shows("teach the upper end");
  await coupler.push(1);
  await guide.teach("upper", 0.6);
  await shows(/The sensor counts backward/);
  await guide.next("wired-ends");

  await shows("push the slide into the marked middle");
  await coupler.push(0.5);
  await press("Nudge X");
  await shows(/Above 5 V the axis goes toward its lower end.*invertValve: true/);
  await guide.look("wired-direction");
  await guide.view("Identification");
  await shows("Keep the ends and the direction first");
  await guide.view("Limits");
  await guide.fill("Lower limit, mm", "-48");
  await press("Keep in the project…");
  await shows(/cannot be "-48".*from -45 to 445/);
  await guide.fill("Lower limit, mm", "-30,5");
  await guide.fill("Upper limit, mm", "420");
  await press("Keep in the project…");
  await shows(/axes.X.drive.invertValve: true/);
  await guide.look("wired-question");
  await guide.restart();
  await shows("The project file has the limits -30.5 to 420.0 mm.");
  const { X } = parse(guide.file()).axes;
  expect(X).toMatchObject({
    endPositionsMm: [19.5, 470],
    drive: { sensorVolts: [expect.closeTo(9.4, 1), expect.closeTo(0.6, 1)], invertValve: true },
  });
  expect(X).not.toHaveProperty("fittingOffsetMm");
  expect(await ready()).toBe(0);

  await guide.view("Commission");
  await press("Switch the regulators on");
  const fromMm = (await coupler.state()).positionMm;
  await guide.holdUntil("Jog X+", async () => (await coupler.state()).positionMm > fromMm + 2);
  expect(Math.abs((await coupler.state()).positionMm - 50 - (await guide.positionMm()))).toBeLessThan(8);
});

test("from init to a kept tuning, with no PLC and no terminal", { timeout: 240_000 }, async (context) => {
  const folder = join(scratchFolder(), "cell");
  await start("init", folder).ended;
  const file = join(folder, "spc200.yaml");
  // Free ports, and a sensor that gives the guide something to say.
  const starter = readFileSync(file, "utf8").replace(/port: \d+/g, "port: 0");
  writeFileSync(file, starter.replace("startMm: 250", "startMm: 250, noiseMv: 1.6, humMv: 4"));
  const guide = await openGuide(context, folder, "phone");
  const { page, press, shows, field } = guide;
  await guide.view("Live");
  await shows("No host is connected. To go on without one, take control.");
  await shows("Self-test: 1 s.");
  await guide.view("Set-up");
  await shows("Compare these with the nameplates");
  await guide.next("1-data");
  await press("Take control");
  await press("Switch the regulators off");
  await shows("No input is wired.");
  await guide.next("2-inputs");
  await guide.next("3-outputs");
  await press("Push to the middle");
  await shows(/△ 1.\d mV of noise, and [34].\d mV of 50 Hz hum. Check the sensor.*Check the shield/);
  await guide.next("4-sensor");
  await press("Push to the lower end");
  await guide.teach("lower", 0);
  await press("Push to the upper end");
  await guide.teach("upper", 10);
  await shows("Both ends are taught.");
  await guide.next("5-ends");
  await press("Push to the middle");
  await press("Raise ENABLE and STOP");
  await press("Nudge X");
  await shows(/✓ Above 5 V the axis goes toward its upper end/);
  await guide.next("6-direction");

  await shows("which let the axis come within 5 mm of an end stop");
  for (const [end, mm] of [
    ["lower", "20"],
    ["upper", "480"],
  ]) {
    const name = `${end === "lower" ? "Lower" : "Upper"} limit, mm`;
    await press(`Take the ${end} from the slide`);
    expect(Math.abs(Number(await field(name).inputValue()) - 250)).toBeLessThan(50);
    await guide.fill(name, mm);
  }
  await press("Keep in the project…");
  await guide.restart();
  await shows("✓ The project file has the limits 20.0 to 480.0 mm.");
  await guide.next("7-limits");

  await press("Switch the regulators on");
  await press("Raise ENABLE and STOP");
  const identify = async () => {
    await press("Identify X…");
    await press("Move and identify");
    await field("Identifying X").waitFor();
  };
  await identify();
  await page.getByText(/Identified. The result is in use, and is retained./).waitFor({ timeout: 150_000 });
  const report = field("Report on X");
  await report.getByText("Measured values").click();
  expect(await report.textContent()).toMatch(/It moves like \d.*kg.*Dead zone, lower edge/);
  expect(await page.locator(".plot canvas:visible").count()).toBe(3);
  await guide.look("8-identified");
  await identify();
  await press("Stop");
  await shows("The last run was cut short, and changed nothing. The earlier result stays in use.");
  await press(/^Keep a tolerance of 0.\d+ mm/);
  await guide.restart();
  await shows(/Identified.*See the advice on noise, hum\./);
  await press("Raise ENABLE and STOP");
  await guide.next("8-kept");

  await guide.fill("Between, mm", "10");
  await press("Test move of X");
  await shows(/cannot be "10".*from 50 to 450/);
  await guide.fill("Between, mm", "100");
  await guide.fill("And, mm", "400");
  await guide.fill("Speed, %", "100");
  await press("Test move of X");
  expect(await page.getByText(/cannot be "10"/).isVisible()).toBe(false);
  await shows(/✓ The last move took \d{3} ms, and overshot by 0.\d\d mm/);
  await guide.fill("X gain", "1,2");
  await guide.fill("X damping", "1.1");
  await guide.fill("X filter", "1");
  await press("Try on X");
  await shows("A restart loses these unless you keep them.");
  await press("Test move of X");
  await page.getByRole("cell", { name: "1.2 / 1.1 / 1" }).waitFor();
  await press("Keep the tuning");
  await shows("The project file has gain 1.2, damping 1.1, filter 1.");
  await guide.look("9-tuned");
  expect(parse(guide.file()).axes.X).toMatchObject({ gain: 1.2, damping: 1.1, limitsMm: [20, 480] });
  expect(guide.file()).toContain("# no target may lie beyond these");

  await press("Drop ENABLE and STOP");
  await shows("ENABLE is 0. No host drives it");
  for (const step of ["Axis data", "Outputs", "Sensor", "Direction", "Test and tune"]) {
    await guide.view(step);
    await page.getByRole("heading", { name: `${step}, axis X` }).waitFor();
  }
  expect((await start("check", folder).ended).status).toBe(0);
});

test("the page warns of a vertical load before it lets the regulator go", async (context) => {
  const bench = await tickingBench({ X: { angleDeg: 90, massKg: 3 } });
  const { button, shows, view } = await openPage(context, `${bench.url}#set-up/X/identify`);
  await button("Take control").click();
  await button("Raise ENABLE and STOP").click();
  await shows("ENABLE falls when this page loses control or its connection. The load on X may then sink.");
  bench.image.inputs[0] = bench.image.status[STATUS.panelInputs] = ENABLE | STOP;
  bench.image.axisStatus[AXIS_STATUS.state] = AXIS_STATES.indexOf("Standstill");
  await button("Drop ENABLE and STOP").waitFor();
  await view("Sensor");
  for (const name of ["Drop ENABLE and STOP", "Release control", "Switch the regulators off"]) {
    await button(name).click();
    await shows("Without its regulator, the load on X may sink.");
    await button("Cancel").click();
  }
  expect(bench.kinds()).toEqual(["take", "enable"]);
  await button("Switch the regulators off").click();
  await button("Switch off").click();
  await eventually(() => bench.commands.at(-1)).toEqual({ kind: "regulators", on: false });
});

testEveryControlIsUsed("Set-up");
