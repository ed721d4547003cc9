import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Document, isMap, isScalar, parse, visit } from "yaml";
import { textWithChanges } from "../../controller/project/edit/settings-text.ts";
import { ROOT } from "../cli/spawn.ts";

const pathOf = (address) =>
  address.match(/\[\d+\]|[^.[\]]+/g).map((key) => (key[0] === "[" ? Number(key.slice(1, -1)) : key));
const edit = (text, changes) =>
  textWithChanges(
    text,
    Object.entries(changes).map(([address, value]) => ({ path: pathOf(address), value })),
  );
const example = (name) => readFileSync(`${ROOT}examples/${name}/spc200.yaml`, "utf8");
/** By the yaml package's own reading, which shares nothing with ours but the parser. */
const valuesOf = (text) => parse(text, { schema: "failsafe", merge: true, maxAliasCount: -1 });

const STARTER = example("starter-record-select");

describe("an edit follows the style around it, and touches nothing else", () => {
  test.each([
    ["a value", { "axes.X.massKg": " 7,5 " }, "massKg: 5 #", "massKg: 7.5 #"],
    ["a pair", { "axes.X.limitsMm": ["0", "480"] }, "[0, 500]", "[0, 480]"],
    ["a whole group", { "axes.X.drive": { startMm: "9", type: "simulated" } }, "startMm: 250", "startMm: 9"],
    ["a new key", { "axes.X.gain": "2" }, "startMm: 250 }\n", "startMm: 250 }\n    gain: 2\n"],
    ["a new key in { }", { "tasks.B": "1" }, "{ A: 1 }", "{ A: 1, B: 1 }"],
    ["a key that goes", { "axes.X.supplyBar": null }, "    supplyBar: 6\n", ""],
    ["a key that goes, but for its comment", { "axes.X.valveLpm": null }, "valveLpm: 350 #", "#"],
    ["a key that was never there", { "axes.X.clamp.output": null }, "", ""],
    [
      "another type",
      { "axes.X.drive": { type: "coupler", sensorVolts: ["0,52", "9.47"] } },
      "{ type: simulated, startMm: 250 }",
      "{ type: coupler, sensorVolts: [0.52, 9.47] }",
    ],
    [
      "a new port",
      { "io[1]": { type: "gpio", pins: { ENABLE: "4" } } },
      "46-47\n",
      "46-47\n  - type: gpio\n    pins: { ENABLE: 4 }\n",
    ],
  ])("%s", async (_, changes, from, to) => {
    expect(await edit(STARTER, changes)).toBe(STARTER.replace(from, to));
  });

  test.each([
    ["iso: # none yet\n", { "iso.blendMm": "1" }, "iso: { blendMm: 1 } # none yet\n"],
    ["io:\n", { "io[0]": { type: "modbus-server" } }, "io:\n  - { type: modbus-server }\n"],
    [
      "io:\n- watchdogMs: 1\n  type: modbus-server",
      { "io[0].watchdogMs": null },
      "io:\n- type: modbus-server",
    ],
    ["tasks: {\n  a: 1 # one\n }\n", { "tasks.B": "2" }, "tasks: {\n  a: 1, # one\n  B: 2\n }\n"],
    ["positions: { x: { 01: 5 } }", { "positions.X.1": "6" }, "positions: { x: { 01: 6 } }"],
    [
      "mode: Start/Stop\nscanMs: 0,5",
      { mode: "start-stop", g25: "path" },
      "mode: Start/Stop\nscanMs: 0,5\ng25: path",
    ],
    [
      "io:\n  - type: gpio\n  - type: modbus-server # far\n    port: 502\n",
      { "io[0]": null, "io[1].owner": "address" },
      "io:\n  - type: modbus-server # far\n    port: 502\n    owner: address\n",
    ],
  ])("%j", async (text, changes, expected) => {
    expect(await edit(text, changes)).toBe(expected);
  });
});

test("a change at an anchor, or behind a merge key, stays with its axis", async () => {
  const text = example("cabinet-modbus");
  for (const axis of ["X", "Y"])
    for (const [key, value] of [
      ["sensorVolts", ["1", "9"]],
      ["invertValve", "true"],
      ["health", null],
    ]) {
      const expected = structuredClone(JSON.parse(JSON.stringify(valuesOf(text))));
      expected.axes[axis].drive[key] = value ?? undefined;
      expect(valuesOf(await edit(text, { [`axes.${axis}.drive.${key}`]: value }))).toEqual(expected);
    }
  expect(await edit("axes:\n  X: &a { gain: 2 }\n  Y: *a\n", { "axes.Y.gain": "3" })).toContain(
    "Y: { <<: *a, gain: 3 }",
  );
});

test.each([
  "a, b: c",
  "x } # y",
  "*alias",
  "&anchor",
  "!!map",
  "- a",
  "null",
  "~",
  "[1]",
  'say "hi" \\n',
  "“quoted”",
  "|",
])("what is typed stays text: %s", async (typed) => {
  for (const text of ["axes: { X: { gain: 1 } }", "axes:\n  X:\n    gain: 1\n"])
    expect(parse(await edit(text, { "axes.X.valveType": typed }))).toEqual({
      axes: { X: { gain: 1, valveType: typed } },
    });
});

test.each([
  [{ "axes.X.gian": "1" }, /axes.X has no key "gian"/],
  [{ "axes.X.gain": { a: "1" } }, /axes.X.gain must be 0.1 to 10/],
  [{ "axes.X": "1" }, /axes.X must be/],
  [{ "axes.X.drive.type": "steam" }, /axes.X.drive must be/],
  [{ "io[1]": { type: "Modbus Server", host: "0.0.0.0" } }, /io\[1\] must be/],
  [{ "axes.X.__proto__.gain": "1" }, /has no key "__proto__"/],
  [{ "axes.<<": { Y: {} } }, /has no key "<<"/],
  [{ "positions.X.00": "1" }, /has 0 already/],
  [{ "io[5].type": "gpio" }, /has no entry 5/],
])("%j is refused", async (changes, message) => {
  await expect(edit(STARTER, changes)).rejects.toThrow(message);
});

describe("paths and access settings", () => {
  const LOCKED = `
programs: { 1: a.nc }
stateDir: data
axes:
  X:
    drive: { type: modbus, path: /dev/ttyUSB0 }
  Y:
    drive: { type: modbus, host: &near 127.0.0.2 }
io:
  - { type: modbus-server, host: *near, port: 1502, allow: [127.0.0.3] }
  - { type: modbus-client, path: /dev/ttyUSB1 }
panel: { host: *near }
`;

  test.each([
    { "programs.1": "b.nc" },
    { "programs.2": "b.nc" },
    { programs: null },
    { stateDir: null },
    { "panel.passwordFile": "a.nc" },
    { panel: {} },
    { panel: null },
    { "axes.X.drive.path": "/dev/ttyUSB2" },
    { "axes.X.drive": { type: "simulated" } },
    { "axes.X": null },
    { "axes.Y.drive": { type: "spi", adc: "/dev/spidev1.0" } },
    { "axes.Z": { drive: { type: "modbus", path: "/dev/ttyUSB0" } } },
    { "io[0].host": "0.0.0.0" },
    { "io[0].port": null },
    { "io[0].allow[1]": "127.0.0.4" },
    { "io[0].allow[0]": null },
    { "io[0]": null },
    { io: [] },
    { "io[1].type": "modbus-rtu-server" },
    { "io[2]": { type: "modbus-server", host: "0.0.0.0" } },
    { "io[2]": { type: "coupler", host: "0.0.0.0" }, "io[2].type": "modbus-server" },
  ])("cannot be changed by %j", async (changes) => {
    await expect(edit(LOCKED, changes)).rejects.toThrow(/cannot be set, changed or removed from the panel/);
  });

  test("do not follow an anchor that is changed", async () => {
    const { axes, io, panel } = valuesOf(await edit(LOCKED, { "axes.Y.drive.host": "0.0.0.0" }));
    expect([axes.Y.drive.host, io[0].host, panel.host]).toEqual(["0.0.0.0", "127.0.0.2", "127.0.0.2"]);
  });

  test("an entry whose locked keys all have their defaults may come and go", async () => {
    expect(valuesOf(await edit(STARTER, { "io[0]": { type: "gpio" } })).io).toEqual([{ type: "gpio" }]);
    expect(valuesOf(await edit(LOCKED, { "io[2].type": "modbus-server" })).io[2]).toEqual({
      type: "modbus-server",
    });
  });
});

test("a random change, in a random layout, leaves all other settings and all comments as they were", async () => {
  const number = fc.integer({ min: -9, max: 9 }).map(String);
  const typed = fc.oneof(number, fc.stringMatching(/^[!-}]([ -~]{0,6}[!-~])?$/));
  const group = (required, optional) =>
    fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
  const pair = fc.tuple(number, number);
  const writes = fc.array(group({ address: number }, { value: number }), { minLength: 1, maxLength: 3 });
  const drive = fc.oneof(
    group({ type: fc.constant("simulated") }, { startMm: number }),
    group({ type: fc.constant("modbus") }, { host: typed, onConnect: writes, sensorVolts: pair }),
  );
  const axis = group(
    { drive },
    { gain: number, valveType: typed, limitsMm: pair, clamp: group({ output: typed }, { afterMs: number }) },
  );
  const port = group({ type: fc.constant("modbus-client") }, { host: typed, onConnect: writes });
  const project = group(
    { version: fc.constant("1"), axes: group({ X: axis }, { Y: axis, Z: axis }) },
    { io: fc.array(port, { minLength: 1, maxLength: 3 }), scanMs: number },
  );

  /** Flow and block mixed, with comments and blank lines, and with axes that borrow from X. */
  function layOut(settings, dice) {
    let [rolls, comments] = [0, 0];
    const roll = (sides) => dice[rolls++ % dice.length] % sides === 0;
    const document = new Document(settings, { schema: "failsafe" });
    visit(document, {
      Node(key, node, ancestors) {
        if (!isScalar(node)) node.flow = roll(ancestors.length > 1 ? 3 : 12);
        else if (roll(6)) node.type = roll(2) ? "QUOTE_DOUBLE" : "QUOTE_SINGLE";
        if (roll(5) && key !== "value") node.commentBefore = ` note${comments++}.`;
        if (roll(5) && key !== "key") node.comment = ` note${comments++}.`;
        if (roll(9) && key === "key") node.spaceBefore = true;
      },
    });
    for (const name of Object.keys(settings.axes).slice(1)) {
      const below = roll(2) ? ["drive"] : [];
      const [source, target] = ["X", name].map((one) => document.getIn(["axes", one, ...below]));
      if (roll(3)) document.setIn(["axes", name, ...below], document.createAlias(source));
      else if (isMap(target) && below.length === 0) {
        target.items.unshift(document.createPair("<<", document.createAlias(source)));
        if (roll(2)) target.delete("drive");
      }
    }
    return document.toString({ indent: roll(2) ? 4 : 2, indentSeq: roll(2), lineWidth: roll(3) ? 30 : 0 });
  }

  /** Each key that differs is taken from the other project, or not. */
  function mix(value, other, path, takes, changes) {
    if (JSON.stringify(value) === JSON.stringify(other)) return value;
    if (typeof value !== "object" || typeof other !== "object" || value.type !== other.type) {
      if (!takes()) return value;
      changes.push({ path, value: other ?? null });
      return other;
    }
    if (!Array.isArray(value)) {
      const entries = Object.keys({ ...value, ...other }).map((key) => [
        key,
        mix(value[key], other[key], [...path, key], takes, changes),
      ]);
      return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
    }
    const goes = typeof value[0] === "object" && value.length > 1 && takes() ? 0 : -1;
    const items = value.map((item, at) =>
      mix(item, at === goes ? undefined : (other[at] ?? item), [...path, at], takes, changes),
    );
    if (other.length > value.length)
      items.push(mix(undefined, other.at(-1), [...path, value.length], takes, changes));
    return items.filter((item) => item !== undefined);
  }

  const dice = fc.array(fc.nat(179), { minLength: 40, maxLength: 40 });
  let changeCount = 0;
  await fc.assert(
    fc.asyncProperty(project, project, dice, async (settings, other, rolled) => {
      const text = layOut(settings, rolled);
      // The yaml package now and then writes comments in { } that it cannot read back.
      const before = await Promise.resolve(text)
        .then(valuesOf)
        .catch(() => fc.pre(false));
      const changes = [];
      let taken = 0;
      const expected = mix(before, other, [], () => rolled[taken++ % 40] % 3 > 0, changes);
      const edited = await textWithChanges(text, changes);
      changeCount += changes.length;
      expect(valuesOf(edited), `${text}\n${edited}`).toEqual(expected);
      expect(edited.match(/# note\d+\./g)).toEqual(text.match(/# note\d+\./g));
    }),
    { seed: 15, numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true },
  );
  expect(changeCount).toBeGreaterThan(150);
});
