// Compares a part of the public surface with its list, a text file in this folder.
import { readFileSync } from "node:fs";
import { expect } from "vitest";

export function listed(name) {
  const lines = readFileSync(new URL(name, import.meta.url), "utf8").split("\n");
  return lines.filter((line) => line.trim() !== "" && !line.startsWith("# "));
}

/** `prefix`: only the lines that begin so. */
export function expectListed(name, found, prefix = "") {
  const entries = listed(name).filter((entry) => entry.startsWith(prefix));
  expect(
    {
      removedOrChanged: entries.filter((entry) => !found.includes(entry)),
      notListed: found.filter((entry) => !entries.includes(entry)),
    },
    `Users depend on each line of test/proof/surface/${name}. Put back what was removed or changed. An addition is welcome, and must be listed there`,
  ).toEqual({ removedOrChanged: [], notListed: [] });
}
