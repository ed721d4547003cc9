import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import * as scopeRows from "../../controller/panel/page/scope/scope-rows.ts";
import { Panel } from "../../controller/panel/panel.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { eventually } from "../cli/spawn.ts";
import { Rig, writeProject } from "../rig.ts";
import { need } from "../system-programs.ts";

const rowsAt = (times) => Float64Array.from(times.flatMap((ms) => Array(ROW_LENGTH).fill(ms)));
const range = (from, count) => Array.from({ length: count }, (_, i) => from + i);

test("the page and the controller agree on a row", () => {
  expect([scopeRows.ROW, scopeRows.ROW_LENGTH]).toEqual([ROW, ROW_LENGTH]);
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

/** A move, lost rows, then a fault: all in virtual time, behind the real server. */
async function panelAfterAFault() {
  const programs = { A: "N001 G00 X400\n", B: "N002 G00 Y100\n" };
  const project = await loadProject(writeProject({ ...programs, panel: { port: 0 } }));
  const rig = new Rig(project);
  const { image } = rig.device;
  const panel = new Panel({
    project,
    read: () => image,
    nowMs: () => rig.timeMs,
    log() {},
    async command() {},
  });
  const url = /http\S+/.exec(await panel.open())[0];
  onTestFinished(() => panel.close());
  const rows = [];
  const scan = rig.device.scan.bind(rig.device);
  rig.device.scan = (ms) => {
    scan(ms);
    if (ms > 2000 && ms < 2200) return;
    rows.push(
      ms,
      image.rawInputs[0],
      image.outputs[0],
      ...image.measuredMm,
      ...image.referenceMm,
      ...image.valveVolts,
    );
  };
  const advance = (ms) => {
    rig.advance(ms);
    panel.tick(rig.events.splice(0), Float64Array.from(rows.splice(0)));
  };
  rig.powerOn().advance(300);
  rig.order("A", 1);
  rig.advance(3000 - rig.timeMs);
  rig.clock("A", 9);
  advance(5500 - rig.timeMs);
  const ticking = setInterval(() => advance(0), 25);
  onTestFinished(() => clearInterval(ticking));
  return { url, advance };
}

test("the scope follows, pauses, zooms, pans and opens a recording", { timeout: 90_000 }, async (context) => {
  need(context, "chromium");
  const { url, advance } = await panelAfterAFault();
  const browser = await chromium.launch({
    executablePath: execSync("command -v chromium").toString().trim(),
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 }, hasTouch: true });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(`${url}#scope`);
  const status = () => eventually(() => page.locator(".scope-status").textContent());
  const readout = (name) => page.locator(`[data-readout="${name}"]`).textContent();
  const press = (name) => page.locator(".scope").getByRole("button", { name }).click();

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
  await press("Go live");
  await status().toMatch(/At 6.500 s/);

  await page.locator(".scope").getByLabel("Show").selectOption("fault-000001");
  await status().toMatch(/red line, at 0 s, is fault \w{8} \(missing-record\)/);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "CSV" }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toMatch(/^time_ms,X_position_mm.*\n1,/);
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
  expect(errors).toEqual([]);
});
