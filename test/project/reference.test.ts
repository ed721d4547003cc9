// The reference page says what the loader does.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load } from "./project-folder.ts";

const page = readFileSync("docs/reference/project-file.md", "utf8");

test("every setting has a line of help", () => {
  expect(page).not.toContain("| undefined |");
});

test("the page's example loads without a warning", async () => {
  const example = /```yaml\n(.*?)```/s.exec(page)?.[1] ?? "";
  expect((await load(example)).warnings).toEqual([]);
});
