import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./cli/spawn.ts";

/** Each file's imports, those of types alone too: packages by name, and our files by their path from the root. */
function importGraph(...folders) {
  const files = folders
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)),
    )
    .filter((file) => file.endsWith(".ts"));
  return new Map(
    files.map((file) => [
      file,
      [...readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import\(|^import )"([^"]+)"/gm)].map(
        ([, target]) => (target.startsWith(".") ? join(dirname(file), target) : target),
      ),
    ]),
  );
}

function importsOf(folder) {
  const targets = [...importGraph(folder).values()]
    .flat()
    .map((target) => (existsSync(join(ROOT, target)) ? `${target.split(sep)[0]}/` : target));
  return [...new Set(targets)].sort();
}

/** At least one of each tangle. */
function cyclesIn(graph) {
  const cycles = [];
  const seen = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const target of graph.get(file) ?? []) visit(target, [...path, file]);
  };
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

test("spc200/ imports nothing but itself", () => {
  expect(importsOf("spc200")).toEqual(["spc200/"]);
});

test("statecharts/ imports spc200/ and XState only", () => {
  expect(importsOf("statecharts")).toEqual(["spc200/", "statecharts/", "xstate"]);
});

test.each([
  ["io", ["io/", "spc200/"]],
  ["controller", ["controller/", "io/", "spc200/", "statecharts/"]],
])("of our folders, %s/ imports %j", (folder, allowed) => {
  expect(importsOf(folder).filter((target) => target.endsWith("/"))).toEqual(allowed);
});

test("no file imports itself, by way of others or for a type alone", () => {
  const graph = importGraph("spc200", "statecharts", "io", "controller", "bench", "scripts");
  expect(graph.get(join("controller/scan/device.ts"))).toContain(join("controller/scan/task.ts"));
  expect(cyclesIn(graph)).toEqual([]);
});

test("a cycle is named file by file, and two ways to one file are no cycle", () => {
  const graph = new Map(Object.entries({ a: ["b", "c"], b: ["d"], c: ["d"], d: ["zod"] }));
  expect(cyclesIn(graph)).toEqual([]);
  expect(cyclesIn(graph.set("d", ["b"]))).toEqual(["b → d → b"]);
});
