import { expect, test } from "vitest";
import * as library from "../../controller/index.ts";
import { generatedFiles } from "../../scripts/docs/generated-docs.ts";
import { descendants, eventOf, nameOf, transitionsOf } from "../../statecharts/structure.ts";
import { filesIn, read } from "./markdown.ts";

test.each([...(await generatedFiles())])("%s is up to date (npm run docs)", (file, text) => {
  expect(read(file)).toBe(text);
});

test("the guide has at most 8,000 words", () => {
  const chapters = filesIn("docs/guide", /\.md$/);
  expect(chapters).toHaveLength(7);
  expect(chapters.map(read).join(" ").split(/\s+/).length).toBeLessThanOrEqual(8000);
});

test.each([
  ["A task in Record Select", /^recordSelectTask/],
  ["A task in Start/Stop", /^startStopTask/],
  ["The supervisor's guards and times", /^supervisor/],
  ["The host's guards and times", /^host/],
])("the section %j explains the guards and times of its charts, and no others", (heading, name) => {
  const used = Object.entries(library)
    .filter(([key]) => name.test(key) && key.endsWith("Machine"))
    .flatMap(([, machine]) => descendants(machine.root))
    .flatMap(transitionsOf)
    .flatMap((each) => [each.guard && nameOf(each.guard), /^after (\w+)/.exec(eventOf(each))?.[1]])
    .filter(Boolean);
  const section = read("docs/reference/statecharts.md").split(`# ${heading}\n`)[1].split("\n#")[0];
  const explained = [...section.matchAll(/^\| (`.*?) \|/gm)].flatMap(([, cell]) => cell.match(/\w+/g));
  expect(explained.sort()).toEqual([...new Set(used)].sort());
});
