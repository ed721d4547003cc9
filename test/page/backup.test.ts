import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dataIn, machine, taughtMm } from "../backup/machine.ts";
import { eventually } from "../cli/spawn.ts";
import { openPage as openSocket } from "../panel/server-bench.ts";
import { openPage, serve, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { expectToFit, reconnect } from "./view-checks.ts";

useBrowser();

test("a backup that the page has downloaded undoes a change of a position", async (context) => {
  const folder = machine({ panel: { port: 0 } });
  const { url } = await serve("run", folder);
  const panel = await openPage(context, `${url}#settings`, WIDTHS.phone);
  const { page, button, shows } = panel;
  const taught = () => taughtMm(dataIn(join(folder, "state")));
  const [download] = await Promise.all([page.waitForEvent("download"), button("Download a backup").click()]);
  const buffer = readFileSync(await download.path());
  await expectToFit(page, "Backup");

  const other = await openSocket(new URL(url).port);
  for (const request of [
    { kind: "take" },
    { kind: "position", axis: "X", register: 7, mm: 80 },
    { kind: "release" },
  ])
    await other.ask(request);
  await eventually(taught).toBe(80);

  const choose = async (file) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button("Restore…").click()]);
    await chooser.setFiles({ mimeType: "application/gzip", ...file });
  };
  await button("Take control").click();
  await choose({ name: "cut.tgz", buffer: buffer.subarray(0, 300) });
  await shows("Nothing was restored. The file is damaged: it is cut short.");
  await choose({ name: "<b>good.tgz", buffer });
  await shows(/<b>good.tgz\s+It is the backup of .*\s+Positions: X@7 from 80.00 mm to 12.50 mm/);
  await reconnect(panel, () => button("Restore and restart").click());
  await shows(/^Restored the backup of/);
  expect(taught()).toBe(12.5);
});

testEveryControlIsUsed("Backup");
