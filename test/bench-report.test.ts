import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { Report, wholeNumber } from "../bench/report.ts";
import { judged } from "../bench/table.ts";

const PAGE = "Before.\n\n<!-- measured: speed -->\nold\n<!-- end of speed -->\n\nAfter.\n";
const TABLE = { header: ["Figure", "Measured"], rows: [["Speed", "3"]] };
const MARKDOWN = "| Figure | Measured |\n| ------ | -------- |\n| Speed  | 3        |";

function start(...args: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "spc200-report-"));
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    rmSync(folder, { recursive: true });
  });
  const page = pathToFileURL(join(folder, "page.md"));
  writeFileSync(page, PAGE);
  const command = new Command("bench:trial")
    .exitOverride()
    .configureOutput({ writeErr: () => {} })
    .option("--seed <seed>", "", wholeNumber, 1)
    .option("--workers <count>", "", wholeNumber, 2)
    .option("--quick")
    .option("--no-baseline");
  const benchmark = { page, parts: ["near", "far"], method: { seed: 9 }, harmless: ["workers"] };
  return {
    report: new Report<Record<string, unknown>>(command, benchmark, args),
    page: () => readFileSync(page, "utf8"),
    printed: () => log.mock.calls.join("\n"),
  };
}

test("without --write a table is printed, and the page stays as it is", () => {
  const { report, page, printed } = start("--quick");
  report.table("speed", TABLE);
  expect(printed()).toContain(MARKDOWN);
  expect(page()).toBe(PAGE);
});

test("--write replaces only what stands between the markers, and names the command", () => {
  const { report, page } = start("far", "--write");
  report.table("speed", TABLE);
  report.table("speed", TABLE);
  expect(page()).toBe(
    PAGE.replace("old", `\n${MARKDOWN}\n\nWritten by \`npm run bench:trial -- far --write\`.\n`),
  );
  expect(["near", "far"].map((part) => report.wants(part))).toEqual([false, true]);
});

test("a timed table also names the computer and Node", () => {
  const { report, page } = start("--write");
  report.timedTable("speed", TABLE);
  expect(page()).toMatch(new RegExp(`--write\` on \\d+ × .* with Node ${process.version}\\.`));
});

test("a table without markers is an error, and is printed all the same", () => {
  const { report, page, printed } = start("--write");
  expect(() => report.table("other", TABLE)).toThrow("<!-- measured: other -->");
  expect(printed()).toContain(MARKDOWN);
  expect(page()).toBe(PAGE);
});

test("--write takes the page's method in place of the defaults", () => {
  expect(start().report.options.seed).toBe(1);
  expect(start("--write").report.options.seed).toBe(9);
});

test.each(["--seed 1", "--quick", "--no-baseline"])("--write refuses %s", (option) => {
  expect(() => start("--write", ...option.split(" "))).toThrow(`--write refuses ${option.split(" ")[0]}`);
});

test("--write accepts a harmless option, and one that repeats the method", () => {
  expect(start("--write", "--workers", "1", "--seed", "9").report.options).toMatchObject({
    workers: 1,
    seed: 9,
  });
});

test("a missed target is marked, and sets the exit status", () => {
  const { exitCode } = process;
  onTestFinished(() => {
    process.exitCode = exitCode;
  });
  expect([judged("3", true), process.exitCode]).toEqual(["3", exitCode]);
  expect([judged("3", false), process.exitCode]).toEqual(["3 **missed**", 1]);
});
