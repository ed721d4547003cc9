// The reference page says what the loader does.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { projectKeys } from "../proof/surface/project-keys.ts";
import { load } from "./project-folder.ts";

const page = readFileSync("docs/reference/project-file.md", "utf8");

/** By the end of a key's group. Each kind of drive and port has a section of its own. */
const SECTIONS = {
  "programs.*": "A program",
  "axes.*": "An axis",
  clamp: "A clamp",
  "onConnect[]": "A write on connecting",
  health: "A health register",
  sensor: "An analogue register",
  valve: "An analogue register",
  "positions.*.*": "A position",
  iso: "ISO programs",
  "tools.*": "A tool",
  "read[]": "A block to read",
  "write[]": "A block to write",
  "terminals[]": "A terminal",
  "pins.*": "A GPIO pin",
  panel: "The panel",
  metrics: "Metrics",
};

function rowOf(path) {
  const [, group = "", key] = /^(?:(.*)\.)?(\w+)$/.exec(path);
  const kind = /\(([\w-]+)\)$/.exec(group)?.[1];
  const title = kind
    ? `${group.startsWith("io") ? "Port" : "Drive"} \`${kind}\``
    : (Object.entries(SECTIONS).find(([end]) => group.endsWith(end))?.[1] ?? "Top level");
  const section = page.split(`\n## ${title}\n`)[1]?.split("\n## ")[0] ?? "";
  return section.split("\n").find((line) => line.startsWith(`| \`${key}\` | `)) ?? "";
}

test("each key that the loader takes has a row in its section, with its range, its default and a sentence of help", () => {
  const keys = projectKeys();
  expect(keys.length).toBeGreaterThan(200);
  for (const { path, setting } of keys) {
    const [, allowed, byDefault, help] = rowOf(path).replaceAll("`", "").split(" | ");
    expect({ path, allowed, help }).toEqual({
      path,
      allowed: expect.stringMatching(/^(?!undefined)./),
      help: expect.stringMatching(/\w.*\. \|$/),
    });
    expect(byDefault === "**required**", path).toBe(setting.startsWith("required"));
    const [, number] = /^default ([\d.]+);/.exec(setting) ?? [];
    if (number) expect(byDefault.split(";")[0], path).toBe(number);
  }
});

test("the page's example loads without a warning", async () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(page);
  expect((await load(example)).warnings).toEqual([]);
});
