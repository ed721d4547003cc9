import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { JOG, openPanel, PROGRAM } from "./server-bench.ts";

const EDITED = "N000 G00 X123\n";

async function editing(options) {
  const bench = await openPanel(options);
  const page = await bench.master();
  const path = (name = "1.nc") => join(bench.folder, name);
  const files = () => readdirSync(bench.folder).filter((name) => name.startsWith("1.nc"));
  return { bench, page, path, files, read: (name) => readFileSync(path(name), "utf8") };
}

test("any page may check a text, and gets errors by line and column", async () => {
  const page = await (await openPanel()).page();
  const { diagnostics } = await page.ask({
    kind: "check-program",
    program: 1,
    text: "N000 G00 X1\r\nN001 G00 Z5",
  });
  expect(diagnostics).toMatchObject([{ severity: "error", file: "1.nc", line: 2, column: 10 }]);
  expect((await page.save(EDITED)).refusal).toMatch(/Take control/);
});

test("a save reaches the scan, the file and every page, and keeps the previous file", async () => {
  const { bench, page, read, files } = await editing({ B: "N000 G00 Y1" });
  const other = await bench.page();
  const { revision } = page.last("programs").programs[0];
  expect((await page.save(EDITED)).refusal).toBeUndefined();
  expect([read(), read("1.nc.bak"), files()]).toEqual([EDITED, PROGRAM, ["1.nc", "1.nc.bak"]]);
  const sources = [...bench.commands[1].programs.values()].map(({ records }) => records[0].source);
  expect(sources).toEqual(["N000 G00 X123", "N000 G00 Y1"]);
  await other.sync();
  expect(other.last("programs").programs[0].text).toBe(EDITED);
  expect((await page.save(PROGRAM, revision)).refusal).toMatch(/saved since/);
  await page.save(EDITED);
  expect(read("1.nc.bak")).toBe(PROGRAM);
});

test("an invalid text, or one that the scan refuses, changes nothing", async () => {
  const { bench, page, read, files } = await editing();
  expect((await page.save("N000 G77")).refusal).toMatch(/has errors/);
  expect((await page.save(" ".repeat(70_000))).refusal).toMatch(/at most 65536/);
  expect(bench.kinds()).toEqual(["take"]);
  bench.onCommand = () => "Moving.";
  expect((await page.save(EDITED)).refusal).toBe("Moving.");
  expect([read(), files()]).toEqual([PROGRAM, ["1.nc"]]);
});

test("a file changed on disk is not overwritten", async () => {
  const { bench, page, read, path } = await editing();
  writeFileSync(path(), "N000 G00 X7\n");
  expect((await page.save(EDITED)).refusal).toMatch(/changed on disk/);
  expect([read(), bench.kinds()]).toEqual(["N000 G00 X7\n", ["take"]]);
});

test("when the file cannot be replaced, the scan gets its programs back", async () => {
  const { bench, page, read, path } = await editing();
  mkdirSync(path("1.nc.bak"));
  expect((await page.save(EDITED)).refusal).toMatch(/cannot be saved.*Nothing was changed/);
  expect(bench.kinds()).toEqual(["take", "programs", "programs"]);
  expect([read(), bench.commands[2].programs]).toEqual([PROGRAM, bench.project.programs]);
});

test("during a save nothing starts and control stays, but a halt passes", async () => {
  const { bench, page } = await editing();
  bench.onCommand = async ({ kind }) => {
    if (kind === "programs")
      for (const other of [JOG, { kind: "release" }, { kind: "halt" }]) await page.ask(other);
  };
  await page.save(EDITED);
  expect(bench.kinds()).toEqual(["take", "programs", "halt"]);
});

test("without a state folder, as in the demo, an edit stays in memory", async () => {
  const { page, read, files } = await editing({ retains: false });
  await page.save(EDITED);
  expect([page.last("programs").programs[0].text, read(), files()]).toEqual([EDITED, PROGRAM, ["1.nc"]]);
});

test.each([
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["UTF-16 without a mark", (text) => Buffer.from(text, "utf16le").swap16()],
  ["a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text.replace("€", "\x80"), "latin1")],
])("a file keeps %s", async (_, encode) => {
  const { page, path } = await editing({ A: encode(`; Maß\n${PROGRAM}`) });
  await page.save(`; Maß 5 €\n${EDITED}`);
  expect(readFileSync(path())).toEqual(encode(`; Maß 5 €\n${EDITED}`));
});

test("a character that Windows-1252 lacks turns the file into UTF-8", async () => {
  const { page, read } = await editing({ A: Buffer.from(`; Maß\n${PROGRAM}`, "latin1") });
  await page.save(`; Δ\n${EDITED}`);
  expect(read()).toBe(`\uFEFF; Δ\n${EDITED}`);
});

test("a link stays a link, and its file keeps its mode", async () => {
  const prepare = (folder) => {
    renameSync(join(folder, "1.nc"), join(folder, "real.nc"));
    chmodSync(join(folder, "real.nc"), 0o660);
    symlinkSync("real.nc", join(folder, "1.nc"));
  };
  const { page, read, path } = await editing({ prepare });
  await page.save(EDITED);
  expect([lstatSync(path()).isSymbolicLink(), read("real.nc")]).toEqual([true, EDITED]);
  expect(statSync(path()).mode & 0o777).toBe(0o660);
});
