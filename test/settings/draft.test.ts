import { expect, onTestFinished, test, vi } from "vitest";
import { SettingsDraft } from "../../controller/panel/page/settings/draft.ts";

const [A, B, C] = ["a", "b", "c"].map((host) => ({ type: "coupler", host }));
const SAVED = { scanMs: "1", drive: A, io: [A, B, C] };

test.each([
  ["are carried over to a file that changed elsewhere", { scanMs: "2" }, { g25: "path" }, [["scanMs"]], []],
  ["go once they are saved, and no second port goes", { io: [null, B, C] }, { io: [B, C] }, [], []],
  ["are dropped and named if their list differs", { io: [null, B, C] }, { io: [A, C] }, [], [["io", 0]]],
  [
    "are dropped and named if their type differs",
    { drive: B },
    { drive: { type: "spi" } },
    [],
    [["drive", "host"]],
  ],
])("unsaved changes %s", (_, edited, inFile, kept, dropped) => {
  vi.stubGlobal("sessionStorage", { getItem() {}, setItem() {}, removeItem() {} });
  onTestFinished(() => vi.unstubAllGlobals());
  const draft = new SettingsDraft("press", () => {});
  draft.follow(SAVED);
  draft.value = { ...SAVED, ...edited };
  expect(draft.follow({ ...SAVED, ...inFile }).map(({ path }) => path)).toEqual(dropped);
  expect(draft.changes.map(({ path }) => path)).toEqual(kept);
});
