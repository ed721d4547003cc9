// The rehearsal is only of use if its copy really works, and if working leaves the copy's objects as they were made.
import { expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { expectFractions, updateLayouts } from "../../controller/threads/real-time/engine.ts";
import { Understudy } from "../../controller/threads/real-time/understudy.ts";
import { writeProject } from "../rig.ts";

/** Every object that can be reached, with a copy of its fields. */
function fieldsOf(root) {
  const found = new Map([[root, { ...root }]]);
  for (const fields of found.values()) {
    for (const value of Object.values(fields)) {
      if (typeof value === "object" && value && !ArrayBuffer.isView(value) && !found.has(value))
        found.set(value, { ...value });
    }
  }
  return found;
}

async function understudyFor(mode) {
  const ending = mode === "start-stop" ? "N002 M30" : "";
  const [A, B] = ["X", "Y"].map((axis) => `N000 G00 ${axis}100\nN001 G00 ${axis}300\n${ending}`);
  const project = await loadProject(writeProject({ mode, A, B }));
  return { project, understudy: new Understudy(project) };
}

test.each(["record-select", "start-stop"])(
  "%s: both tasks move and are stopped, and no object gains a field, which would cost its compiled code",
  async (mode) => {
    const { understudy } = await understudyFor(mode);
    const before = fieldsOf(understudy.device);
    const seen = new Set();
    for (const _ of understudy.play(2))
      for (const { name, state } of understudy.device.axes) seen.add(name + state);
    expect([...seen]).toEqual(expect.arrayContaining(["XDiscreteMotion", "YDiscreteMotion", "YStopping"]));
    const gained = [...before].flatMap(([part, fields]) =>
      Array.isArray(part) ? [] : Object.keys(part).filter((key) => !(key in fields)),
    );
    expect(gained).toEqual([]);
  },
);

test("preparing the layouts changes no value", async () => {
  const { project, understudy } = await understudyFor("start-stop");
  const before = fieldsOf(understudy.device);
  for (const prepare of [expectFractions, updateLayouts])
    expect([...prepare(understudy.device, project)].length).toBeGreaterThan(100);
  for (const [part, fields] of before)
    expect(Object.keys(fields).filter((key) => !Object.is(part[key], fields[key]))).toEqual([]);
});
