// The panel's download and restore, on a stand-in controller.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unpack } from "../../controller/backup/archive.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { openPanel } from "../panel/server-bench.ts";
import { backedUp, filesIn, machine, PANEL, taughtMm, teach } from "./machine.ts";

const upload = (panel, body, headers) => panel.get("/backup-upload", { method: "POST", body, headers });

test("the download and the upload lie behind the login, and the demo and the sandbox refuse both", async () => {
  for (const [options, status] of [
    [{ panel: { passwordFile: "password.txt" } }, 401],
    [{ retains: false }, 409],
    [{ sandbox: true }, 409],
  ]) {
    const panel = await openPanel(options);
    expect([(await panel.get("/backup.tgz")).status, (await upload(panel, "x")).status]).toEqual([
      status,
      status,
    ]);
  }
});

test("the download is a backup, and an upload beyond the limit is not read", async () => {
  const panel = await openPanel({ prepare: (folder) => teach(join(folder, "state"), 12.5) });
  const { bytes, headers } = await panel.get("/backup.tgz");
  expect(taughtMm(unpack(bytes).retained)).toBe(12.5);
  expect(headers["content-disposition"]).toMatch(/^attachment; filename="[\w.-]+\.tgz"$/);
  expect((await upload(panel, undefined, { "Content-Length": 16 * 1024 * 1024 + 1 })).status).toBe(413);
});

test("a restore needs control, rest, a sound archive, and the same paths and access keys", async () => {
  const orders = [];
  const panel = await openPanel({ restart: (order) => orders.push(order) });
  const before = filesIn(panel.folder);
  const [master, viewer] = [await panel.master(), await panel.page()];
  const refusalOf = async (bytes, page = master) =>
    (await page.ask({ kind: "restore", upload: (await upload(panel, bytes)).text })).refusal;
  const archiveOf = async (settings) => readFileSync(await backedUp(machine({ panel: PANEL, ...settings })));
  const good = await archiveOf();

  expect(await refusalOf(good, viewer)).toMatch(/does not have control/);
  panel.image.status[STATUS.panelAtRest] = 0;
  expect(await refusalOf(good)).toMatch(/An axis is moving/);
  panel.image.status[STATUS.panelAtRest] = 1;
  expect((await master.ask({ kind: "restore", upload: "another" })).refusal).toMatch(/Choose the file again/);
  expect(await refusalOf(good.subarray(0, 200))).toMatch(/The file is damaged: it is cut short/);
  expect(await refusalOf(await archiveOf({ programs: { 5: "N000 G00 X1\n" } }))).toMatch(
    /differs in programs, which the panel cannot change.*spc200 restore FILE \S+ --force/,
  );
  expect(await refusalOf(await archiveOf({ io: [{ type: "modbus-server", port: 5021 }] }))).toMatch(
    /differs in io\[0\].port/,
  );
  expect(filesIn(panel.folder)).toEqual(before);
  appendFileSync(join(panel.folder, "spc200.yaml"), "backupDir: elsewhere\n");
  expect(await refusalOf(good)).toMatch(/it was changed on disk/);
  expect(orders).toEqual([]);
});
