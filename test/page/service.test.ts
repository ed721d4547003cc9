// The Service view, on a state folder that has months of work and events in it.
import { expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { eventually } from "../cli/spawn.ts";
import { Cabinet } from "../diagnostics/cabinet.ts";
import { panelOnRig } from "../panel/rig-panel.ts";
import { writeProject } from "../rig.ts";
import { openPage, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { expectToFit } from "./view-checks.ts";

useBrowser();

test("a phone shows the wear, its trend and the events, and a user's text stays text", async (context) => {
  const folder = writeProject({ A: "N000 G00 X100\n", panel: {} });
  const cabinet = new Cabinet(await loadProject(folder)).start();
  for (let day = 0; day < 120; day++) {
    cabinet.work(200, { frictionN: 20 + day / 12 }, { perTick: 50 });
    if (day % 2 === 0) cabinet.fault("obstacle", "<b>bold</b>");
    cabinet.pass(86_000, 86_000);
  }
  cabinet.stop({ kind: "shutdown", message: "The scan stood still." });
  const bench = await panelOnRig(folder);
  const { page, view, shows, button } = await openPage(context, bench.url, WIDTHS.phone);
  const service = page.locator("[data-view=Service]");
  const choose = (name, option) => service.getByLabel(name, { exact: true }).selectOption(option);
  const rows = service.locator(".event-history tbody tr");

  await shows(/Warning 00010104, friction-high/);
  await view("Service");
  await shows("24,000");
  expect(await service.locator("tr", { hasText: "Friction, N" }).locator("td").allTextContents()).toEqual([
    "Friction, N",
    "29.8",
    "20.0",
    "25.0",
  ]);
  const drawn = () =>
    service
      .getByLabel("Friction, N")
      .locator("canvas")
      .evaluate((one) => one.toDataURL());
  const over90Days = await drawn();
  await choose("Trend over", "All");
  await eventually(drawn).not.toBe(over90Days);
  await choose("Axis", "X");

  await shows(/started\. The last run shut itself down at .*: The scan stood still\./);
  await shows("obstacle: axis X: <b>bold</b>.");
  expect(await rows.count()).toBe(50);
  await expectToFit(page, "Service");
  await button("Show older").click();
  expect(await rows.count()).toBe(65);
  await choose("Show", "Starts and stops");
  expect(await rows.evaluateAll((all) => all.map(({ dataset }) => dataset.kind))).toEqual([
    "start",
    "shutdown",
    "start",
  ]);
});

testEveryControlIsUsed("Service");
