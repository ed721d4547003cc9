import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { generatedFiles } from "../scripts/docs/generated-docs.ts";

const files = await generatedFiles();

test.each([...files])("%s is up to date (npm run docs)", (file, text) => {
  expect(readFileSync(file, "utf8")).toBe(text);
});

test("every link between the pages leads somewhere", () => {
  const links = ["README.md", ...files.keys()].flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    ),
  );
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});
