import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as scopeRows from "../../controller/panel/page/scope/scope-rows.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { eventually } from "../cli/spawn.ts";
import { panelOnRig } from "../panel/rig-panel.ts";
import { writeProject } from "../rig.ts";
import { openPage, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { expectToFit, reconnect } from "./view-checks.ts";

useBrowser();

const rowsAt = (times) => Float64Array.from(times.flatMap((ms) => Array(ROW_LENGTH).fill(ms)));
const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);

test("the page and the controller agree on a row", () => {
  expect([scopeRows.SCOPE_ROW, scopeRows.SCOPE_ROW_LENGTH]).toEqual([ROW, ROW_LENGTH]);
});

test("the scope keeps a bounded number of rows, and those that come again only once", () => {
  const store = new scopeRows.RowStore();
  for (let ms = 0; ms < 80_000; ms += 8000) store.add(rowsAt(range(ms, 9000)));
  const times = store.rows.filter((_, at) => at % ROW_LENGTH === 0);
  expect(times.length).toBeGreaterThan(40_000);
  expect(times.length).toBeLessThan(51_000);
  expect(times.every((ms, i) => ms === 81_000 - times.length + i)).toBe(true);
});

test("missing scans break a curve", () => {
  const rows = rowsAt([1, 2, 3, 50, 51]);
  expect(scopeRows.curve(rows, scopeRows.gapLimitMs(rows), (all, at) => all[at])).toEqual([
    1,
    2,
    3,
    null,
    50,
    51,
  ]);
});

const PROGRAMS = { A: "N001 G00 X400\n", B: "N002 G00 Y100\n" };

async function openScope(context, url, options) {
  const panel = await openPage(context, `${url}#scope`, options);
  const { page } = panel;
  const scope = page.locator(".scope");
  return {
    ...panel,
    status: () => eventually(() => page.locator(".scope-status").textContent()),
    readout: (name) => page.locator(`[data-readout="${name}"]`).textContent(),
    press: (name) => scope.getByRole("button", { name }).click(),
    choice: (name) => scope.getByLabel(name),
    async download(name) {
      const [file] = await Promise.all([
        page.waitForEvent("download"),
        scope.getByRole("link", { name }).click(),
      ]);
      return readFileSync(await file.path(), "utf8");
    },
  };
}

test("the scope follows, pauses, zooms, pans and opens a recording", async (context) => {
  const bench = await panelOnRig(writeProject({ ...PROGRAMS, panel: {} }), { stepMs: 0, retains: false });
  const { rig, url, advance } = bench;
  bench.losesRow = (ms) => ms > 2000 && ms < 2200;
  rig.advance(300);
  rig.order("A", 1);
  rig.advance(3000 - rig.timeMs);
  rig.clock("A", 9);
  advance(5500 - rig.timeMs);
  const options = { viewport: { width: 1280, height: 1000 }, hasTouch: true };
  const { page, status, readout, press, download } = await openScope(context, url, options);

  await status().toMatch(/At 5.500 s · 5000 ms shown · Live/);
  expect(await readout("Reference")).toBe("400.00 mm");
  advance(500);
  await status().toMatch(/At 6.000 s/);
  await page.locator(".scope").getByLabel("Axis").selectOption("Y");
  await eventually(async () => Math.round(Number.parseFloat(await readout("Position")))).toBe(250);
  await page.locator(".scope").getByLabel("Axis").selectOption("X");
  await press("Pause");
  advance(500);
  await press("Zoom in");
  await status().toMatch(/At 4.750 s · 2500 ms shown · Paused/);
  await press("Earlier");
  await status().toMatch(/At 4.125 s/);
  await press("Later");
  await status().toMatch(/At 4.750 s/);
  await press("Zoom out");
  await status().toMatch(/5000 ms shown · Paused/);
  await press("Go live");
  await status().toMatch(/At 6.500 s/);

  await page.locator(".scope").getByLabel("Show").selectOption("fault-000001");
  await status().toMatch(/red line, at 0 s, is fault \w{8} \(missing-record\)/);
  expect(await download("CSV")).toMatch(/^time_ms,X_position_mm.*\n1,/);
  expect(await download("VCD")).toMatch(/\$var wire 1 \w+ fault_00001005_missing_record/);
  const box = await page.locator(".scope-surface").boundingBox();
  const [xAt, y] = [(ms) => box.x + (box.width * ms) / 5015, box.y + 60];
  await page.touchscreen.tap(xAt(2100), y);
  await status().toMatch(/No scan here/);
  await page.mouse.move(xAt(2900), y);
  await eventually(() => readout("READY")).toBe("1");
  await page.mouse.move(xAt(3100), y);
  await eventually(() => readout("READY")).toBe("0");
  expect(await readout("Record")).toBe("9");
  await page.mouse.wheel(0, -100);
  await status().toMatch(/4011 ms shown/);
  const session = await page.context().newCDPSession(page);
  const swipe = async (...steps) => {
    for (const [index, places] of [...steps, []].entries()) {
      const type = index === 0 ? "touchStart" : places.length > 0 ? "touchMove" : "touchEnd";
      const touchPoints = places.map((x, id) => ({ x: box.x + x, y, id }));
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
  };
  await swipe([400, 500], [400, 550], [400, 600]);
  await status().toMatch(/200[56] ms shown/);
  await page.touchscreen.tap(xAt(4000), y);
  await status().toMatch(/At -0\.0\d+ s/);
  await swipe([100], [500], [900]);
  await page.touchscreen.tap(xAt(4000), y);
  await status().toMatch(/At -1\.4\d+ s/);
});

test("a fault leads to its own axis's curves, and the scope keeps what it shows through restarts", async (context) => {
  const folder = writeProject({ ...PROGRAMS, panel: {} });
  let bench = await panelOnRig(folder, { stepMs: 0 });
  const { rig, advance, port } = bench;
  rig.order("B", 2);
  rig.plants.Y.sensorWireBroken = true;
  rig.advance(500);
  rig.plants.X.sensorWireBroken = true;
  advance(100);
  const panel = await openScope(context, bench.url, WIDTHS.phone);
  const { page, view, status, readout, press, choice, download } = panel;
  const chosen = () => Promise.all(["Show", "Axis", "Window"].map((name) => choice(name).inputValue()));
  const restart = (change) =>
    reconnect(panel, bench.close, async () => {
      const file = join(folder, "spc200.yaml");
      writeFileSync(file, change(readFileSync(file, "utf8")));
      bench = await panelOnRig(folder, { stepMs: 0, port });
    });
  const rowOf = (axis) => page.locator(".fault-history tr", { hasText: `axis ${axis}` }).last();

  await status().toMatch(/Live/);
  await view("Faults");
  await rowOf("Y").waitFor();
  expect(await rowOf("Y").locator("a").count()).toBe(0);
  advance(2000);
  await rowOf("Y").locator("a").waitFor();
  await expectToFit(page, "Faults");
  await rowOf("Y").locator("a").tap();
  await status().toMatch(/at 0 s, is fault \w{5}2\w\w \(sensor-[a-z-]+ on Y\); the thin ones/);
  expect(Math.round(Number.parseFloat(await readout("Reference")))).toBe(100);
  expect(await download("CSV")).toMatch(/^time_ms,.*,fault_\w{8}_Y_sensor\w+,.*fault_\w{8}_X_sensor\w+\n/);
  await expectToFit(page, "Scope");

  await choice("Window").selectOption("1000");
  await status().toMatch(/1000 ms shown/);
  const shown = await page.locator(".scope-status").textContent();
  const expectKept = async () => {
    await status().toBe(shown);
    await eventually(chosen).toEqual(["fault-000001", "1", "1000"]);
  };
  await page.reload();
  await expectKept();
  await restart((text) => text.replace("  Y:\n", "  Y:\n    limitsMm: [11, 444]\n"));
  await expectKept();

  await view("Faults");
  await rowOf("X").locator("a").tap();
  await status().toMatch(/at 0 s, is fault \w+ \(sensor-[a-z-]+ on X\)/);
  expect(await choice("Axis").inputValue()).toBe("0");

  rmSync(join(bench.project.stateDir, "recordings"), { recursive: true });
  expect((await fetch(`${bench.url}recordings/fault-000001.rows`)).status).toBe(404);
  await panel.shows("The controller no longer has it.");
  await status().toMatch(/on X\)/);
  expect(await page.locator(".fault-history a").count()).toBe(0);

  await page.evaluate(() => location.assign("#scope/fault-000009/0"));
  await status().toMatch(/does not have recording fault-000009/);
  await choice("Show").selectOption("");
  await choice("Window").selectOption("2000");
  bench.advance(3000);
  await status().toMatch(/^At 3.060 s · 2000 ms shown · Live/);
  await press("Pause");
  await restart((text) => text.replace("444", "445"));
  await status().toMatch(/^At 3.060 s · 2000 ms shown · Paused/);
  await press("Go live");
  await status().toMatch(/^At 0.060 s · 2000 ms shown · Live/);
});

testEveryControlIsUsed("Scope", "Faults");
