import fc from "fast-check";
import { expect, test } from "vitest";
import { MASTER_SILENCE_TICKS } from "../../controller/panel/server/client.ts";
import { eventually } from "../cli/spawn.ts";
import { JOG, openPanel } from "./server-bench.ts";

async function masterSeenBy(bench, ...pages) {
  bench.tick(2);
  await Promise.all(pages.map((page) => page.sync()));
  return pages.map((page) => page.last("live").master);
}

test("one page has control, any page may halt, and changes are logged", async () => {
  const bench = await openPanel();
  const [first, second] = [await bench.page(), await bench.page()];
  expect(await masterSeenBy(bench, first, second)).toEqual(["host", "host"]);
  await first.ask({ kind: "take" });
  for (const request of [{ kind: "take" }, { kind: "release" }, { kind: "reset" }, JOG])
    expect((await second.ask(request)).refusal).toMatch(/control/i);
  await second.ask({ kind: "halt" });
  expect(await masterSeenBy(bench, first, second)).toEqual(["you", "another"]);
  await first.ask({ kind: "register", index: 3, value: -7 });
  await first.ask({ kind: "release" });
  expect((await first.ask(JOG)).refusal).toMatch(/Take control/);
  expect(bench.kinds()).toEqual(["take", "halt", "register", "release"]);
  expect(bench.logged).toEqual(
    ["took control", "set R3 to -7", "released control"].map(
      (deed) => `info Panel: page 1 at 127.0.0.1 ${deed}.`,
    ),
  );
});

test("a take that the scan refuses gives no control", async () => {
  const bench = await openPanel();
  bench.onCommand = () => "Moving.";
  const page = await bench.master();
  expect((await page.ask(JOG)).refusal).toMatch(/Take control/);
});

test("of two pages that take at once one wins, and is halted if it has gone meanwhile", async () => {
  const bench = await openPanel();
  const [first, second] = [await bench.page(), await bench.page()];
  const answered = new Promise((resolve) => (bench.onCommand = () => new Promise((go) => resolve(go))));
  first.ask({ kind: "take" });
  const accept = await answered;
  bench.onCommand = () => undefined;
  expect((await second.ask({ kind: "take" })).refusal).toMatch(/changing hands/);
  first.socket.close();
  await first.closed;
  accept();
  await eventually(bench.kinds).toEqual(["take", "halt", "enable"]);
  expect(await masterSeenBy(bench, second)).toEqual(["vacant"]);
});

test("a lost master is halted, and control stays vacant until it is taken", async () => {
  const bench = await openPanel();
  const [first, second] = [await bench.master(), await bench.page()];
  first.socket.terminate();
  await eventually(bench.kinds).toEqual(["take", "halt", "enable"]);
  expect(await masterSeenBy(bench, second)).toEqual(["vacant"]);
  await second.ask({ kind: "take" });
  expect(await masterSeenBy(bench, second)).toEqual(["you"]);
});

test("a master that answers pings keeps control, and one that does not loses it", async () => {
  const bench = await openPanel();
  const page = await bench.master();
  for (let round = 0; round < 4; round++) {
    bench.tick(MASTER_SILENCE_TICKS / 2);
    await page.sync();
  }
  expect(bench.kinds()).toEqual(["take"]);
  bench.tick(MASTER_SILENCE_TICKS + 9);
  expect(bench.kinds()).toEqual(["take", "halt", "enable"]);
});

test("jogs pass without a tick, and presses rise across pages", async () => {
  const bench = await openPanel();
  const first = await bench.master();
  for (const press of [7, 7, 9, 7]) await first.ask({ ...JOG, press });
  await first.ask({ kind: "release" });
  await (await bench.master()).ask(JOG);
  expect(bench.commands.flatMap(({ press }) => press ?? [])).toEqual([1, 1, 2, 3]);
});

test.each([false, true])("inputs and injected faults pass only in the sandbox (%s)", async (sandbox) => {
  const bench = await openPanel({ sandbox });
  const page = await bench.page();
  await page.ask({ kind: "input", pin: 9, level: true });
  await page.ask({ kind: "inject", axis: "X", fault: "no-air", on: true });
  expect(bench.kinds()).toEqual(sandbox ? ["input", "inject"] : []);
});

test("a value out of range is refused with its limit", async () => {
  const bench = await openPanel({ sandbox: true });
  const page = await bench.master();
  for (const [request, refusal] of [
    [{ ...JOG, speedMmS: 51 }, "speedMmS is 51. It must be 0.1 to 50 mm/s."],
    [{ ...JOG, axis: "Z" }, 'axis is "Z". It must be X or Y.'],
    [{ kind: "tune", axis: "X", gain: 1, damping: 1 }, "filter is missing. It must be 0.1 to 10."],
    [{ kind: "flag", index: 64, level: true }, "0 to 63"],
    [{ kind: "input", pin: 10, level: true }, "the pin of an input"],
    [{ kind: "step", task: "B" }, "a task that has a program"],
    [{ kind: "record", program: 5, record: 0 }, "a program of the project"],
    [{ kind: "programs", programs: [] }, "unknown kind"],
  ])
    expect((await page.ask(request)).refusal).toContain(refusal);
  expect(bench.kinds()).toEqual(["take"]);
});

test("an error inside the controller becomes a refusal and a warning", async () => {
  const bench = await openPanel();
  const page = await bench.master();
  bench.onCommand = () => Promise.reject(new Error("broken"));
  expect((await page.ask({ kind: "release" })).refusal).toMatch(/failed/);
  page.socket.terminate();
  await eventually(() => bench.logged.filter((line) => line.includes("broken"))).toHaveLength(2);
});

test("randomly mangled requests are answered, and none reaches the scan out of range", async () => {
  const bench = await openPanel({ sandbox: true });
  const page = await bench.master();
  const whole = (min, max) => (value) => Number.isInteger(value) && value >= min && value <= max;
  const within = (min, max) => (value) => typeof value === "number" && value >= min && value <= max;
  const isBoolean = (value) => typeof value === "boolean";
  const rules = {
    ...{ axis: (name) => name === "X" || name === "Y", direction: (sign) => sign === 1 || sign === -1 },
    ...{ speedMmS: within(0.1, 50), press: whole(1, 1500), mm: within(-9999.99, 9999.99), pin: whole(0, 89) },
    ...{ register: whole(0, 99), index: whole(0, 99), value: whole(-32767, 32767), record: whole(0, 65535) },
    ...{ gain: within(0.1, 10), damping: within(0.1, 10), filter: within(0.1, 10), level: isBoolean },
    ...{
      program: whole(1, 1),
      task: (name) => name === "A",
      on: isBoolean,
      end: (name) => name === "lower",
      share: within(0, 1),
      fault: (name) => name === "no-air",
    },
  };
  const sound = {
    ...JOG,
    register: 1,
    mm: 1,
    index: 1,
    value: 1,
    level: true,
    program: 1,
    record: 0,
    pin: 1,
  };
  Object.assign(sound, { task: "A", gain: 1, damping: 1, filter: 1, on: false, fault: "no-air", text: "" });
  Object.assign(sound, { end: "lower", share: 0.5, targetMm: 100, speedPercent: 50, changes: [] });
  const kinds = `jog teach position register flag record step identify tune input inject scope check-program
    enable regulators force teach-end nudge push test-move plan-record check-settings`;
  const odd = fc.oneof(
    fc.jsonValue(),
    fc.constantFrom(-1, 0.5, 100, 32768, 1e300, "__proto__", { toString: 1 }),
  );
  const mangled = fc.tuple(
    fc.constantFrom(...kinds.split(/\s+/)),
    fc.dictionary(fc.constantFrom(...Object.keys(sound)), odd, { minKeys: 1, size: "small" }),
  );
  for (const [kind, changes] of fc.sample(mangled, { seed: 200, numRuns: 1500 })) {
    bench.timeMs += 200;
    await page.ask({ ...sound, kind, ...changes });
  }
  expect(bench.commands.length).toBeGreaterThan(200);
  for (const { kind: _, ...fields } of bench.commands)
    expect(Object.entries(fields).filter(([key, value]) => !rules[key](value))).toEqual([]);
  expect(bench.logged.filter((line) => line.startsWith("warning"))).toEqual([]);
});
