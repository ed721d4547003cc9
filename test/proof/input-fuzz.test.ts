// Seeded bad input for the readers that have no such test of their own. FUZZ_SCALE=50 makes a longer sweep.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeRows, encodeRecording } from "../../controller/diagnostics/recorder/recording-format.ts";
import { loadProject, ProjectError } from "../../controller/index.ts";
import type { RetainedData } from "../../controller/retained/data.ts";
import { exportText } from "../../controller/retained/export-text.ts";
import { decodeFile, encodeFile } from "../../controller/retained/format.ts";
import { importText } from "../../controller/retained/import-text.ts";
import { ROW_LENGTH } from "../../controller/trace/row.ts";
import { frame, hex, rawClient, startServer } from "../modbus/fixtures.ts";
import { AXIS, Rig, writeProject } from "../rig.ts";
import { damage, STATE_EXPORT } from "./input-samples.ts";

const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const sample = (arbitrary, runs) => fc.sample(arbitrary, { seed: 200, numRuns: runs * SCALE });
const NOT_A_NUMBER = /NaN|Infinity|undefined/;

/** Each ? becomes a number. */
const BLOCKS = {
  all: "G0 X? Y?|G1 X? F?|G1 Y? Z?|X? Y?|G2 X? Y? R?|G3 I? J?|G2 I? Z?|G18|G17|G91|G90|G20|G64|G61|G9 X?|G41 D1 G1 X? Y?|G42 D1 G1 Y?|G40 G1 X?|G43 H1 Z?|G55|G53 X?|M3|M5|M0|#1=?|#1=#1*#1*#1|X[#1/?]|#90000=?|#92000=?|X#90000|GOTO 1|S?",
  fanuc: "G4 P?|G51 X? Y? P?|G68 X? Y? R?|G16|G52 X?|G92 X?|G28 X?|G29 Y?|G60 X?|M99",
  proteo: "G4 X?|G5 X? Y? A?|G1 X?\nG7 B?\nG1 Y?|G16|G52 X?|G1 X? F? M102|G8",
  centroid: "G4 P?|X[?^?]|$[?] ?",
};
const LIMITS_MM = [-200, 200];
const number = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom("1", "2.", "5.", "10.", "-5.", "20.", "0.5") },
  fc.constantFrom("0", "0.000001", "0.001", "-0.01", "199.99", "200.", "360.", "99999999."),
);

test.each(["fanuc", "proteo", "centroid"])(
  "a random %s program is refused with a place, or runs with sound voltages and targets",
  async (dialect) => {
    const axis = { ...AXIS, zeroMm: 250, drive: { type: "simulated", startMm: 0 }, limitsMm: LIMITS_MM };
    const folder = writeProject({ mode: "start-stop", A: "M30" });
    const project = {
      ...{ version: 1, mode: "start-stop", selfTestMs: 50, tasks: { A: 1 } },
      programs: { 1: { file: "1.nc", dialect } },
      axes: { X: axis, Y: axis, Z: axis },
      iso: {
        tools: { 1: { radiusMm: 2, lengthMm: 3 } },
        outputs: { M3: { "Q0.0": 1 }, M5: { "Q0.0": 0 } },
        referencePoint: { X: 0, Y: 0, Z: 0 },
      },
    };
    writeFileSync(join(folder, "spc200.yaml"), JSON.stringify(project));
    const block = fc
      .tuple(
        fc.constantFrom(...`${BLOCKS.all}|${BLOCKS[dialect]}`.split("|")),
        fc.array(number, { minLength: 3, maxLength: 3 }),
      )
      .map(([form, numbers]) => form.replaceAll("?", () => numbers.pop()));
    const seen = { refused: 0, ran: 0, moved: 0, faulted: 0 };
    for (const [live, blocks] of sample(
      fc.tuple(fc.boolean(), fc.array(block, { minLength: 1, maxLength: 6 })),
      25,
    )) {
      // Reading a register ends the dry run, so that the scan meets the mistakes.
      const text = [live ? "#2=#90001" : "", "#1=7", "G1 F6000.", "N1 G4", ...blocks, "M30"]
        .join("\n")
        .replace(
          "N1 G4",
          dialect === "fanuc" ? "N1 G4 P1" : `N1 G4 ${dialect === "proteo" ? "X" : "P"}0.001`,
        );
      writeFileSync(join(folder, "1.nc"), text);
      const loaded = await loadProject(folder).catch((error) => error);
      if (loaded instanceof Error) {
        expect(loaded, text).toBeInstanceOf(ProjectError);
        for (const { file, line, message } of loaded.diagnostics) {
          expect(`${file}:${line}`, message).toMatch(/1\.nc:[1-9]/);
          expect(message, text).not.toMatch(NOT_A_NUMBER);
        }
        seen.refused++;
        continue;
      }
      const rig = new Rig(loaded).powerOn();
      rig.pulse("START");
      let [sound, moved] = [true, false];
      for (let step = 0; step < 60 && !rig.fault; step++) {
        rig.advance(10);
        for (const { name, servo } of rig.device.axes) {
          sound &&=
            Math.abs(rig.valveVolts(name) - 5) <= 5 && Math.abs(servo.commandedMm) <= LIMITS_MM[1] + 0.01;
          moved ||= Math.abs(rig.position(name)) > 1;
        }
      }
      expect(sound, text).toBe(true);
      if (rig.fault) {
        expect(["iso-program", "target-beyond-limits"], `${text}\n${rig.fault.message}`).toContain(
          rig.fault.name,
        );
        expect(rig.fault.message, text).not.toMatch(NOT_A_NUMBER);
      }
      seen[rig.fault ? "faulted" : moved ? "moved" : "ran"]++;
    }
    if (SCALE > 1) console.log(dialect, seen);
    expect(Math.min(seen.refused, seen.moved)).toBeGreaterThan(0);
  },
  90_000 * SCALE,
);

const edits = (piece) => fc.array(fc.tuple(fc.nat(), fc.nat(6), piece), { minLength: 1, maxLength: 3 });

test("a damaged export is refused with a place, or gives data that survive an export and a save", () => {
  const piece = fc.constantFrom(
    ..."[]{}:,.-&*!|>?#\"'\n\t 09e",
    "",
    "e999",
    "<<: ",
    "~",
    "\\u0085",
    "\\ud800",
    "\\x7f",
  );
  let imported = 0;
  for (const changes of sample(edits(piece), 100)) {
    const text = damage(STATE_EXPORT, changes);
    let data: RetainedData;
    try {
      ({ data } = importText("backup.yaml", text));
    } catch (error) {
      expect(error, text).toBeInstanceOf(ProjectError);
      for (const { line, column } of error.diagnostics) expect(Math.min(line, column)).toBeGreaterThan(0);
      continue;
    }
    imported++;
    const exported = exportText(data);
    expect(exportText(importText("again.yaml", exported).data), text).toBe(exported);
    expect(exportText(decodeFile(encodeFile({ data, savedAtMs: 0 })).snapshot.data), text).toBe(exported);
  }
  expect(imported).toBeGreaterThan(10);
});

test("a state file or recording with bytes cut, put in or changed never reads as other data", async () => {
  const { data } = importText("backup.yaml", STATE_EXPORT);
  const rows = Float64Array.from({ length: 3 * ROW_LENGTH }, (_, index) => index / 7);
  const description = { time: "2025-01-31T14:05:00Z", faultName: "host-lost", faultCode: "0", faultMs: 1 };
  const [state, recording] = [encodeFile({ data, savedAtMs: 0 }), await encodeRecording(description, rows)];
  const bytes = fc.uint8Array({ maxLength: 6 }).map((some) => Buffer.from(some).toString("latin1"));
  for (const changes of sample(edits(bytes), 200)) {
    const damaged = (file) => Buffer.from(damage(file.toString("latin1"), changes), "latin1");
    const decoded = decodeFile(damaged(state));
    expect(decoded.kind).toBe(damaged(state).equals(state) ? "good" : "damaged");
    if (decoded.salvage) expect(exportText(decoded.salvage.data)).toBe(exportText(data));
    const reading = decodeRows(damaged(recording));
    if (damaged(recording).equals(recording)) expect(await reading).toEqual(rows);
    else await expect(reading).rejects.toThrow(/^it is (damaged|not a recording)/);
  }
});

test("a damaged Modbus TCP stream ends its own connection at worst, and no read becomes a write", async () => {
  const { port, link } = await startServer();
  const bystander = await rawClient(port);
  const stream = Buffer.concat(["04 0000 0001", "01 0000 0010", "03 0064 0002"].map((pdu) => frame(pdu)));
  const piece = fc.string({ unit: fc.constantFrom(..."\0\x01\x03\x04\x7f\xfd\xff"), maxLength: 4 });
  let answers = 0;
  for (const changes of sample(edits(piece), 100)) {
    const { socket, frames, closed } = await rawClient(port);
    socket.end(damage(stream.toString("latin1"), changes), "latin1");
    await closed;
    for (const answer of frames) expect(answer.length).toBe(answer[7] & 0x80 ? 9 : 9 + answer[8]);
    answers += frames.length;
    expect(await bystander.ask("04 0000 0001")).toEqual(hex("04 02 0000"));
  }
  expect(answers).toBeGreaterThan(50);
  expect([link.inputWrites, link.memoryWrites]).toEqual([[], []]);
});
