// Tests the tests: breaks a temporary copy in one way at a time, and shows the first test that notices.
// Arguments pick the mutations whose names contain them.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MUTATIONS, type Mutation } from "./mutations.ts";

const COPIED = [
  "spc200",
  "statecharts",
  "io",
  "controller",
  "test",
  "bench",
  "package.json",
  "tsconfig.json",
];
/** A suite is tried only if those before it noticed nothing. */
const SUITES = [["test/proof/properties"], ["test/device", "test/host", "test/control"]];

interface Report {
  testResults: {
    assertionResults: { status: string; title: string; failureMessages: string[] }[];
  }[];
}

function mutated(copy: string, [name, file, from, to]: Mutation): string {
  const parts = readFileSync(join(copy, file), "utf8").split(from);
  if (parts.length === 2) return parts.join(to);
  throw new Error(`"${name}" fits ${file} ${parts.length - 1} times, not once. Mend scripts/mutations.ts.`);
}

function firstFailure(copy: string): string | undefined {
  const reportFile = join(copy, "report.json");
  for (const suite of SUITES) {
    rmSync(reportFile, { force: true });
    const options = ["--bail=1", "--reporter=json", `--outputFile=${reportFile}`];
    const vitest = ["node_modules/vitest/vitest.mjs", "run", ...suite, ...options];
    const { status, stderr } = spawnSync(process.execPath, vitest, { cwd: copy, encoding: "utf8" });
    if (status === 0) continue;
    const report: Report = JSON.parse(readFileSync(reportFile, "utf8"));
    const tests = report.testResults.flatMap(({ assertionResults }) => assertionResults);
    const failed = tests.find((test) => test.status === "failed");
    // A mutant that does not even load proves nothing about the tests.
    if (!failed) throw new Error(`The tests did not run.\n${stderr}`);
    return `${suite.join(", ")}: ${failed.title}\n    ${failed.failureMessages[0].split("\n")[0]}`;
  }
  return undefined;
}

function countSurvivors(copy: string, mutations: readonly Mutation[]): number {
  const texts = mutations.map((mutation) => mutated(copy, mutation));
  const unprovoked = firstFailure(copy);
  if (unprovoked) throw new Error(`A test fails with no mutation. ${unprovoked}`);
  let survivors = 0;
  for (const [index, [name, file]] of mutations.entries()) {
    const original = readFileSync(join(copy, file));
    writeFileSync(join(copy, file), texts[index]);
    const failure = firstFailure(copy);
    writeFileSync(join(copy, file), original);
    console.log(`${name}\n  ${failure ?? "SURVIVED"}`);
    if (!failure) survivors++;
  }
  return survivors;
}

const words = process.argv.slice(2);
const chosen = MUTATIONS.filter(([name]) => words.length === 0 || words.some((word) => name.includes(word)));
if (chosen.length === 0) throw new Error(`No mutation's name contains ${words.join(" or ")}.`);
const copy = mkdtempSync(join(tmpdir(), "spc200-mutants-"));
try {
  for (const path of COPIED) cpSync(path, join(copy, path), { recursive: true });
  symlinkSync(join(process.cwd(), "node_modules"), join(copy, "node_modules"), "junction");
  // With the cache, each run compiles only the mutated file again.
  const experimental = { fsModuleCache: true, fsModuleCachePath: join(copy, "cache") };
  const config = { test: { testTimeout: 90_000, experimental } };
  writeFileSync(join(copy, "vitest.config.js"), `export default ${JSON.stringify(config)};`);
  const survivors = countSurvivors(copy, chosen);
  console.log(`${chosen.length - survivors} of ${chosen.length} mutants were noticed.`);
  process.exitCode = survivors > 0 ? 1 : 0;
} finally {
  rmSync(copy, { recursive: true, force: true });
}
