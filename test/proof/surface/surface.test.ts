// What users' scripts, project files and PLC programs depend on, held to the lists in this folder.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../../../controller/index.ts";
import { RequestHandler } from "../../../io/modbus/server/request-handler.ts";
import { FAULT_KINDS, faultCode } from "../../../spc200/faults/faults.ts";
import { HISTORY_KINDS } from "../../../spc200/faults/history-kinds.ts";
import { WARNINGS } from "../../../spc200/faults/warnings.ts";
import { INVALID_POSITION } from "../../../spc200/memory.ts";
import { NAMEPLATE_NAMES } from "../../../spc200/motion/identify/nameplate.ts";
import { EXTRA_NAMES, MEASUREMENT_NAMES } from "../../../spc200/motion/measurement-table.ts";
import { AXIS_NAMES, MODES } from "../../../spc200/names.ts";
import { IDENTIFICATION_OUTCOMES } from "../../../spc200/process-image.ts";
import { CONDITION_NAMES } from "../../../spc200/service-image.ts";
import { findSignal, signalNames } from "../../../spc200/signals.ts";
import { launch, ROOT } from "../../cli/spawn.ts";
import { emptyMemory, problems, run } from "../../iso/reader-harness.ts";
import { FakeLink } from "../../modbus/fixtures.ts";
import { openPanel, PASSWORD } from "../../panel/server-bench.ts";
import { expectListed, listed } from "./listed.ts";
import { registerLines } from "./modbus-registers.ts";
import { projectKeys } from "./project-keys.ts";
import { withVersion1State } from "./version-1.ts";

const declarations = (module) => readFileSync(`${ROOT}dist/${module}.d.ts`, "utf8");

test("the library's exports, and the members of its classes, are as listed", () => {
  const types = [...declarations("controller/index").matchAll(/\btype (?:\{ ([^}]+) \}|(\w+))/g)]
    .flatMap(([, several, one]) => (several ?? one).split(", "))
    .map((name) => `type ${name}`);
  const members = [
    "controller/simulation/simulation",
    "statecharts/host/base",
    "statecharts/host/host",
    "statecharts/host/start-stop-host",
  ].flatMap((module) => {
    const blocks = declarations(module).matchAll(
      /^export [a-z ]*(?:class|interface) (\w+).*\n([\s\S]*?)^\}/gm,
    );
    return [...blocks].flatMap(([, owner, body]) =>
      [...body.matchAll(/^ {4}(?!private|protected)(\w.*?)(?:;| \{)$/gm)].map(
        ([, line]) => `${owner}: ${line}`,
      ),
    );
  });
  expectListed("library.txt", [...Object.keys(library).map((name) => `value ${name}`), ...types, ...members]);
});

test("the commands and their flags are as listed", async () => {
  // One process that describes the real program, in place of a --help for each command.
  const script = `
    import { Command } from "commander";
    const describe = (command, name) => {
      const rules = ({ argChoices, defaultValue, defaultValueDescription: shown = defaultValue }) =>
        (argChoices ? " one of " + argChoices.join("|") : "") + (shown === undefined ? "" : " (default " + shown + ")");
      const argumentsOf = command.registeredArguments.map((one) =>
        (one.required ? " <" : " [") + one.name() + (one.variadic ? "..." : "") + (one.required ? ">" : "]") + rules(one));
      console.log(name + argumentsOf.join(""));
      for (const option of command.options) console.log(name, option.flags + rules(option));
      for (const child of command.commands) describe(child, name + " " + child.name());
    };
    Command.prototype.parseAsync = function () { describe(this, this.name()); };
    await import("./dist/controller/cli/main.js");`;
  const { stdout, stderr } = await launch(process.execPath, ["--input-type=module", "-e", script]).ended;
  expect(stderr).toBe("");
  expectListed("commands.txt", stdout.trim().split("\n"));
});

test("the manual, the examples and the service show only commands and flags that are listed", () => {
  const entries = listed("commands.txt");
  const isListed = (words) => entries.some((entry) => `${entry} `.startsWith(`spc200 ${words} `));
  const files = ["docs", "examples", "deploy"]
    .flatMap((folder) => readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((file) => /\.(md|yaml|service|sh)$/.test(file));
  const shown = ["README.md", ...files].flatMap((file) => [
    ...readFileSync(ROOT + file, "utf8").matchAll(
      /(?:`|^ {4}|Try: |Exec\w+=|&& |-u spc200 )spc200 ((?:state )?[a-z][a-z-]+)([^`#&\n]*)|^spc200 ((?:state )?[a-z][a-z-]+)([^`#&\n.]*)(?:#.*)?$/gm,
    ),
  ]);
  const used = shown.flatMap((match) => {
    const [command, rest] = match.slice(1).filter((part) => part !== undefined);
    if (command === "help") return [];
    return [command, ...(rest.match(/--[a-z-]+/g) ?? []).map((flag) => `${command} ${flag}`)];
  });
  expect(used.length).toBeGreaterThan(80);
  expect(used.filter((words) => !isListed(words))).toEqual([]);
});

test("the project file's keys, defaults and ranges are as listed", () => {
  const lines = projectKeys().map(({ path, setting }) => `${path}: ${setting}`);
  expectListed("project-keys.txt", lines);
});

test("the Modbus registers, and the signals' bits, are as listed", () => {
  const signals = MODES.flatMap((mode) =>
    Object.entries({ input: "coil", output: "discrete input" }).flatMap(([direction, table]) =>
      signalNames(mode, direction).map(
        (name) => `${table} ${findSignal(mode, name).pin}: ${name} in ${mode}`,
      ),
    ),
  );
  const input = registerLines("input", 4);
  const holding = registerLines("holding", 3);
  const mirror = input.map((line) =>
    line.replace(/^input [\d-]+/, (addresses) =>
      addresses.replace("input", "holding").replace(/\d+/g, (at) => 5000 + +at),
    ),
  );
  expect(holding.slice(-mirror.length), "Holding 5000 and up mirror the input registers").toEqual(mirror);
  expectListed("modbus.txt", [
    ...signals,
    ...holding.slice(0, -mirror.length),
    ...input,
    ...MEASUREMENT_NAMES.map((name, index) => `measurement ${index}: ${name}`),
    ...NAMEPLATE_NAMES.map((name, index) => `nameplate ${index}: ${name}`),
    ...EXTRA_NAMES.map((name, index) => `extra measurement ${index}: ${name}`),
    ...IDENTIFICATION_OUTCOMES.map((name, index) => `identification outcome ${index}: ${name}`),
    ...WARNINGS.map((name, bit) => `warning bit ${bit}: ${name}`),
    ...HISTORY_KINDS.map((name, index) => `event kind ${index + 1}: ${name}`),
    ...CONDITION_NAMES.map((name, index) => `condition figure ${index}: ${name}`),
    ...MODES.map((name, index) => `mode ${index}: ${name}`),
  ]);
});

test.each([
  ["coil", 1, "rawInputs"],
  ["discrete input", 2, "outputs"],
])("%s 16·m + b is bit b of module m, up to 95", (_table, functionCode, words) => {
  const link = new FakeLink();
  const read = (first, count) =>
    new RequestHandler(link, 0).handle(Buffer.of(functionCode, 0, first, 0, count), { name: "plc" });
  link.image[words].set([0x0201, 0x0403, 0x0605, 0x0807, 0x0a09, 0x0c0b]);
  expect([...read(0, 96)]).toEqual([functionCode, 12, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  expect([...read(96, 1)]).toEqual([0x80 + functionCode, 2]);
});

test("the faults' codes, names and stages are as listed", () => {
  const lines = Object.entries(FAULT_KINDS).map(
    ([name, { stage }]) => `${faultCode(name)} ${name}, stage ${stage}`,
  );
  const axes = AXIS_NAMES.map((axis) => `${faultCode("not-started", axis)} not-started, on axis ${axis}`);
  expectListed("faults.txt", [...lines, ...axes]);
});

test("the panel's routes answer as listed", async () => {
  const panel = await openPanel({ panel: { passwordFile: "password.txt" }, prepare: withVersion1State });
  const origin = `http://127.0.0.1:${panel.port}`;
  const form = { "Content-Type": "application/x-www-form-urlencoded", origin };
  const logIn = (path) =>
    panel.get(path, { method: "POST", headers: form, body: `password=${encodeURIComponent(PASSWORD)}` });
  const [cookie] = (await logIn("/login")).headers["set-cookie"][0].split(";");
  const lines = [];
  for (const line of listed("panel-routes.txt")) {
    const [method, path] = line.split(" ");
    if (method === "WEBSOCKET") {
      const page = await panel.page({ headers: { cookie, origin } });
      lines.push(`${method} ${new URL(page.socket.url).pathname} first sends ${page.notices[0].kind}`);
      continue;
    }
    const { status, headers } = await (method === "POST"
      ? logIn(path)
      : panel.get(path, { headers: { cookie } }));
    lines.push(
      `${method} ${path} ${status} ${headers["content-type"]?.split(";")[0] ?? `to ${headers.location}`}`,
    );
  }
  expectListed("panel-routes.txt", lines);
});

test("the ranges of ISO variables, and what their ends stand for, are as listed", () => {
  const written = (number) => {
    const memory = emptyMemory();
    const [refusal] = problems("fanuc", `#${number} = 1\nM30`);
    if (refusal) return /axis that is missing/.test(refusal) ? /\((.*?)\)/.exec(refusal)[1] : "refused";
    run("fanuc", `#${number} = 1\nM30`, memory);
    const register = memory.registers.indexOf(1);
    const word = memory.flagWords.findIndex(Boolean);
    const slot = memory.positions.findIndex((value) => value !== INVALID_POSITION);
    if (register >= 0) return `R${register}`;
    if (word >= 0) return `F${16 * word + Math.log2(memory.flagWords[word])}`;
    return slot >= 0 ? `position register ${AXIS_NAMES[Math.floor(slot / 100)]}@${slot % 100}` : "its own";
  };
  // The refusal of an unknown variable names every range.
  const ranges = [...problems("fanuc", "#89999 = 1\nM30")[0].matchAll(/#(\d+) to #(\d+)/g)];
  const lines = ranges.map(
    ([range, first, last]) =>
      `${range}: ${written(first)} to ${written(last)}; the next is ${written(+last + 1)}`,
  );
  expectListed("iso-variables.txt", lines);
});
