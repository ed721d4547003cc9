import { expect, test } from "vitest";
import { recordSelectTaskMachine, startStopTaskMachine, supervisorMachine } from "../../controller/index.ts";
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
  ["A task in Record Select", recordSelectTaskMachine],
  ["A task in Start/Stop", startStopTaskMachine],
  ["The supervisor's guards and times", supervisorMachine],
])("the section %j explains its chart's guards and times, and no others", (heading, machine) => {
  const used = descendants(machine.root)
    .flatMap(transitionsOf)
    .flatMap((each) => [each.guard && nameOf(each.guard), /^after (\w+)/.exec(eventOf(each))?.[1]])
    .filter(Boolean);
  const section = read("docs/reference/statecharts.md").split(`# ${heading}\n`)[1].split("\n#")[0];
  const explained = [...section.matchAll(/^\| (`.*?) \|/gm)].flatMap(([, cell]) => cell.match(/\w+/g));
  expect(explained.sort()).toEqual([...new Set(used)].sort());
});
