// A save from the panel must not make the scan late, however large the programs are.
import { expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { ProgramUpload, RECORDS_PER_PIECE } from "../../controller/threads/program-upload.ts";
import { ready, writeProject } from "../rig.ts";

const long = (lastMm) => `${"G00 G90 X100\n".repeat(998)}G00 G90 X${lastMm}\nM30\n`;
const others = Object.fromEntries(Array.from({ length: 49 }, (_, index) => [index + 3, long(100)]));

async function editing() {
  const rig = await ready({ mode: "start-stop", A: long(100), programs: others });
  const { programs } = await loadProject(
    writeProject({ mode: "start-stop", A: long(333), programs: others }),
  );
  rig.device.commissioner.apply({ kind: "take" });
  return { rig, programs, send: async (command) => rig.device.commissioner.apply(command) };
}

test("of 50 programs with 1,000 records, only the edited one is sent, a few records at a time", async () => {
  const { rig, programs, send } = await editing();
  const pieces = [];
  const upload = new ProgramUpload(rig.project.programs, (command) => {
    if (command.piece) pieces.push(command.piece);
    return send(command);
  });
  expect(await upload.replace(programs)).toBeUndefined();
  expect(new Set(pieces.map(({ number }) => number))).toEqual(new Set([1]));
  expect(Math.max(...pieces.map(({ records }) => records.length))).toBe(RECORDS_PER_PIECE);
  expect([rig.device.programs.size, rig.device.programs.get(1)]).toEqual([50, programs.get(1)]);
});

test("an upload that breaks off changes nothing, and leaves nothing for the next", async () => {
  const { rig, programs, send } = await editing();
  const before = rig.device.programs.get(1);
  let count = 0;
  const upload = new ProgramUpload(rig.project.programs, async (command) =>
    ++count === 20 ? "Lost." : send(command),
  );
  expect(await upload.replace(programs)).toBe("Lost.");
  expect(await upload.replace(rig.project.programs)).toBeUndefined();
  expect(rig.device.programs.get(1)).toBe(before);
  expect(await upload.replace(programs)).toBeUndefined();
  expect(rig.device.programs.get(1)).toEqual(programs.get(1));
});
