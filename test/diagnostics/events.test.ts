// The event history through kills, power cuts, a wrong clock, floods and a bad disk, in virtual time.
import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { enterDataChange, enterShutdown } from "../../controller/diagnostics/events/afterwards.ts";
import { ENTRY_LIMIT } from "../../controller/diagnostics/events/event-history.ts";
import { PAGE_BURST } from "../../controller/diagnostics/sector-saver.ts";
import { loadProject } from "../../controller/index.ts";
import { writeProject } from "../rig.ts";
import { Cabinet, SATURDAY } from "./cabinet.ts";

const PAGE = 4096;
const MIB = 1 << 20;

async function cabinetWith(options) {
  const cabinet = new Cabinet(await loadProject(writeProject({ A: "N000 G00 X100\n", ...options })));
  return Object.assign(cabinet, { file: join(cabinet.project.stateDir, "events.log") });
}

const deed = (message, entry = "position") => ({ kind: "note", level: "info", message, entry });

describe("how a run ended", () => {
  test("a stop that was asked for is no news at the next start", async () => {
    const cabinet = (await cabinetWith()).start().stop().start();
    expect([cabinet.kinds, cabinet.said]).toEqual([["start", "stop", "start"], []]);
    expect(cabinet.diagnostics.image.lastEnding[0]).toBe(2);
  });

  test("after a shutdown of its own, the next start says why, and only that one", async () => {
    const cabinet = (await cabinetWith()).start();
    cabinet.stop({ kind: "shutdown", message: "The scan stood still." }).start();
    expect(cabinet.said).toEqual([
      expect.stringMatching(/^The last run shut itself down at 2025-03-0.*: The scan stood still\.$/),
    ]);
    expect(cabinet.kinds).toEqual(["start", "shutdown", "start"]);
    expect(cabinet.stop().start().said).toEqual([]);
  });

  test("a power cut is dated to within a minute, and told from a kill", async () => {
    const cabinet = (await cabinetWith()).start().pass(1000);
    const cutMs = cabinet.wall;
    cabinet
      .reboot(2 * 86_400)
      .start()
      .pass(5)
      .start();
    const [, cut, start, kill] = cabinet.stored;
    expect(cut).toMatchObject({
      kind: "unclean-stop",
      boot: 1,
      message: expect.stringMatching(/lost its power/),
    });
    expect(cutMs - Date.parse(cut.time)).toBeGreaterThanOrEqual(0);
    expect(cutMs - Date.parse(cut.time)).toBeLessThanOrEqual(60_000);
    expect(start).toMatchObject({ kind: "start", boot: 2, uptimeS: 20 });
    expect(kill).toMatchObject({
      kind: "unclean-stop",
      boot: 2,
      message: expect.stringMatching(/killed or crashed/),
    });
    expect(cabinet.diagnostics.image.lastEnding[0]).toBe(4);
  });

  test("a fault is on the disk a tick later, so a power cut just after it loses nothing", async () => {
    const cabinet = (await cabinetWith()).start().pass(30);
    cabinet.fault("no-air");
    cabinet.pass(0.025, 0.025).reboot().start();
    const [, fault, cut] = cabinet.stored;
    expect(fault).toMatchObject({ kind: "fault", code: "00008106", message: "no-air: axis X: as it goes." });
    expect(cut.time).toBe(fault.time);
  });

  test("without boot ids, a fall of the uptime counts as a boot", async () => {
    const cabinet = Object.assign(await cabinetWith(), { bootId: "" });
    cabinet.start().pass(100).stop().start().stop().uptime = 5;
    expect(cabinet.start().stored.map(({ boot }) => boot)).toEqual([1, 1, 1, 1, 2]);
  });

  test("an ending that is entered afterwards counts only if the run has not given one", async () => {
    const cabinet = (await cabinetWith()).start();
    for (const reason of ["The service thread failed.", "Said twice."])
      enterShutdown(cabinet.project.stateDir, reason);
    expect(cabinet.start().said).toEqual([expect.stringMatching(/The service thread failed\.$/)]);
  });

  test("a history that was copied from a running controller shows no unclean stop", async () => {
    const cabinet = (await cabinetWith()).start();
    enterDataChange(cabinet.project.stateDir, "Restored.", true);
    expect(cabinet.reboot().start().kinds).toEqual(["start", "data", "start"]);
  });
});

test("once NTP has set the clock, that boot's earlier entries get their true time, and other boots keep theirs", async () => {
  const cabinet = (await cabinetWith()).start().stop().reboot().start().pass(10);
  cabinet.fault("no-air");
  cabinet.pass(10).wall += 2 * 86_400_000;
  cabinet.fault("obstacle");
  const entries = cabinet.pass(1, 0.025).stored;
  expect(entries.map(({ kind }) => kind)).toEqual(["start", "stop", "start", "fault", "clock-set", "fault"]);
  expect(entries[4].message).toBe("The clock was set forward by 2 days.");
  const daysOn = (time) => time && Math.round((Date.parse(time) - SATURDAY) / 86_400_000);
  expect(entries.map(({ time }) => daysOn(time))).toEqual([0, 0, 2, 2, 2, 2]);
  expect(entries.map(({ clockTime }) => daysOn(clockTime))).toEqual([
    undefined,
    undefined,
    0,
    0,
    undefined,
    undefined,
  ]);
  expect(cabinet.diagnostics.image.events.timeS[2]).toBe(Math.floor(Date.parse(entries[3].time) / 1000));
});

test("files that were edited between two runs are named, and an edit from the panel is not named twice", async () => {
  const cabinet = await cabinetWith({ B: "N000 G00 Y100\n" });
  const { file, programs } = cabinet.project;
  const run = async (during = () => {}) => {
    cabinet.start({ settingsText: readFileSync(file, "utf8") });
    await cabinet.diagnostics.close();
    during();
    await cabinet.stop().diagnostics.close();
  };
  await run();
  appendFileSync(file, "scanMs: 2\n");
  appendFileSync(programs.get(2).file, "N001 G00 Y5\n");
  await run(() => {
    appendFileSync(programs.get(1).file, "N001 G00 X5\n");
    cabinet.report(deed("Panel: changed program 1.", "program"));
  });
  await run();
  expect(cabinet.stored.filter(({ kind }) => !kind.startsWith("st")).map(({ message }) => message)).toEqual([
    "spc200.yaml is not the one that the last run had.",
    "Changed since the last run: program 2.",
    "Panel: changed program 1.",
  ]);
});

describe("bounds", () => {
  test("an idle hour costs one page a minute", async () => {
    const cabinet = (await cabinetWith()).start();
    cabinet.bytesWritten = 0;
    expect(cabinet.pass(3601).bytesWritten).toBe(60 * PAGE);
  });

  test("a fault every second gets five entries and a count, and costs two pages a minute", async () => {
    const cabinet = (await cabinetWith()).start();
    cabinet.bytesWritten = 0;
    cabinet.pass(3000, 1, (second) => cabinet.fault("obstacle", `at ${second} mm`)).stop();
    const faults = cabinet.stored.filter(({ kind }) => kind === "fault");
    expect(faults.map(({ count }) => count)).toEqual([1, 1, 1, 1, 2996]);
    expect(Date.parse(faults[4].lastTime) - Date.parse(faults[4].time)).toBe(2_995_000);
    expect(cabinet.bytesWritten).toBeLessThanOrEqual((2 * 50 + 7) * PAGE);
  });

  test("a flood of different entries is written no faster than a page in 10 s, and pushes out only its own kind", async () => {
    const cabinet = (await cabinetWith()).start();
    cabinet.fault("no-air");
    cabinet.report(deed("The gain was changed.", "settings"));
    cabinet.bytesWritten = 0;
    cabinet.pass(3000, 1, (second) => cabinet.report(deed(`Taught at ${second} mm.`)));
    expect(cabinet.bytesWritten).toBeLessThanOrEqual((PAGE_BURST + 300) * PAGE);
    const { stored } = cabinet.stop();
    expect([stored.length, statSync(cabinet.file).size]).toEqual([ENTRY_LIMIT, MIB]);
    expect(cabinet.kinds.slice(0, 3)).toEqual(["start", "fault", "settings"]);
    expect([stored[3].message, stored.at(-2).message]).toEqual(["Taught at 0 mm.", "Taught at 2999 mm."]);
  });

  test("a controller that fails at every start fills no history", async () => {
    const cabinet = await cabinetWith();
    for (let attempt = 0; attempt < 30; attempt++)
      cabinet.start().stop({ kind: "shutdown", message: "/dev/ttyUSB0 does not exist." }).uptime += 4;
    const shutdowns = cabinet.stored.filter(({ kind }) => kind === "shutdown");
    expect(shutdowns.map(({ count }) => count)).toEqual([1, 1, 1, 1, 26]);
    expect(cabinet.kinds.filter((kind) => kind === "start")).toHaveLength(6);
  });

  test.each(["ü", "😀", '"', "\0"])(
    "a long text of %j keeps its start and its end, also when it is counted",
    async (filling) => {
      const cabinet = (await cabinetWith()).start();
      cabinet.pass(9, 1, () => cabinet.report(deed(`start ${filling.repeat(5000)} end`))).stop();
      expect(cabinet.stored.at(-2)).toMatchObject({
        count: 5,
        message: expect.stringMatching(/^start .+….+ end$/su),
      });
    },
  );
});

describe("a bad disk", () => {
  test("a full disk is said once, and what came meanwhile is saved when there is room", async () => {
    const cabinet = Object.assign(await cabinetWith(), { failure: "ENOSPC" }).start();
    cabinet.fault("no-air");
    cabinet.pass(100).failure = undefined;
    expect(cabinet.pass(11).kinds).toEqual(["start", "warning", "fault"]);
    expect(cabinet.said.filter((line) => /history/.test(line))).toEqual([
      expect.stringMatching(/cannot be saved in .*: the disk is full/),
      "The event history is saved again.",
    ]);
  });

  test("a damaged sector costs its own entry, and a file that is cut short those at its end", async () => {
    const cabinet = (await cabinetWith()).start();
    for (const name of ["no-air", "obstacle", "clamped"]) cabinet.fault(name);
    const bytes = readFileSync(cabinet.stop().file);
    bytes[PAGE + 512 + 30] ^= 1;
    writeFileSync(cabinet.file, bytes.subarray(0, PAGE + 3 * 512 + 100));
    expect(cabinet.start().stored.map(({ code, kind }) => code ?? kind)).toEqual([
      "start",
      "00007106",
      "start",
      "warning",
    ]);
    expect([cabinet.said, statSync(cabinet.file).size]).toEqual([
      [
        expect.stringMatching(
          /is cut short, is damaged in 2 of its lines, and \d records .* as events.log.damaged/,
        ),
      ],
      MIB,
    ]);
    expect(statSync(`${cabinet.file}.damaged`).size).toBe(PAGE + 3 * 512 + 100);
  });

  test("a file that is cut between two lines is noticed too", async () => {
    const cabinet = (await cabinetWith()).start().stop();
    writeFileSync(cabinet.file, readFileSync(cabinet.file).subarray(0, PAGE));
    expect(cabinet.start().said).toEqual([expect.stringMatching(/is cut short/)]);
  });

  test("a file that an editor has saved, trimmed and with Windows line ends, reads whole", async () => {
    const cabinet = (await cabinetWith()).start().stop();
    writeFileSync(cabinet.file, `\uFEFF${readFileSync(cabinet.file, "utf8").replace(/ *\n/g, "\r\n")}`);
    expect([cabinet.start().kinds, cabinet.said]).toEqual([["start", "stop", "start"], []]);
  });

  test("a file that is deleted in a run is written again, whole", async () => {
    const cabinet = (await cabinetWith()).start();
    rmSync(cabinet.file);
    expect(cabinet.pass(61).kinds).toEqual(["start"]);
  });

  test("a file of a newer version is left as it is", async () => {
    const cabinet = (await cabinetWith()).start().stop();
    const [bytes, head] = [readFileSync(cabinet.file), '{"format":"spc200-events","version":2}'];
    bytes.write(`${crc32(head).toString(16).padStart(8, "0")} ${head}`);
    writeFileSync(cabinet.file, bytes);
    expect(cabinet.start().stop().said).toEqual([expect.stringMatching(/format version 2.*left as it is/)]);
    expect(readFileSync(cabinet.file).equals(bytes)).toBe(true);
  });
});
