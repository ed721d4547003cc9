import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { gunzipSync, gzipSync } from "node:zlib";
import { Header } from "tar/header";
import { expect, test } from "vitest";
import { pack, unpack } from "../../controller/backup/archive.ts";
import { ArchiveRefused, packEntries, unpackEntries } from "../../controller/backup/tarball.ts";
import { scratchFolder } from "../rig.ts";
import { backedUp, machine, restored } from "./machine.ts";

const MIB = 1024 * 1024;

const withEntries = (change) => (good) => {
  const entries = new Map(unpackEntries(good));
  change(entries);
  return packEntries(entries, new Date());
};
const withEntry = (name, text = "") => withEntries((entries) => entries.set(name, Buffer.from(text)));
const withBackup = (change) => (good) => {
  const backup = unpack(good);
  change(backup);
  return pack(backup);
};
const withProjectText = (from, to) =>
  withBackup(
    ({ projectFile }) => (projectFile.bytes = Buffer.from(String(projectFile.bytes).replace(from, to))),
  );
const withLink = (good) => {
  const header = Buffer.alloc(512);
  new Header({ path: "state", type: "SymbolicLink", linkpath: "..", size: 0 }).encode(header);
  return gzipSync(Buffer.concat([header, gunzipSync(good)]));
};

test.each([
  ["empty", () => "", /is damaged: it is empty/],
  ["cut short", (good) => good.subarray(0, -5), /is damaged: it is cut short/],
  ["a text", () => "retainedVersion: 1\n", /is no backup of spc200: it is not packed with gzip/],
  ["a packed text", () => gzipSync("text ".repeat(300)), /it is no tar archive/],
  ["another program's", withEntries((entries) => entries.delete("manifest.json")), /has no manifest.json/],
  ["too large", () => Buffer.alloc(16 * MIB + 1), /has 16777217 bytes, and a backup has at most 16 MiB/],
  [
    "too large once unpacked",
    () => Buffer.concat(Array(65).fill(gzipSync(Buffer.alloc(MIB)))),
    /over 64 MiB/,
  ],
  [
    "of too many files",
    withEntries((entries) => Array.from({ length: 128 }, (_, at) => entries.set(`f${at}`, Buffer.of()))),
    /over 128 files/,
  ],
  ["with a link", withLink, /"state" in it is not a regular file/],
  ["with a name that leads out", withEntry("../x\x1b"), /holds a file named "..\/x\\x1b"/],
  ["with an absolute name", withEntry("/x"), /holds a file named "\/x"/],
  ["with a file that was added", withEntry("state/running.json"), /does not list state\/running.json/],
  [
    "with a file that was edited",
    withEntry("programs/01-1.nc", "N000 G00 X101\n"),
    /01-1.nc fails its checksum/,
  ],
  [
    "with a file missing",
    withEntries((entries) => entries.delete("state/retained.bin")),
    /retained.bin is missing/,
  ],
  ["newer", withEntry("manifest.json", '{"spc200Backup":2}'), /format version 2.*Upgrade spc200/],
  [
    "with the stop hook's record",
    withBackup(({ stateFiles }) => stateFiles.push({ name: "running.json", bytes: Buffer.of() })),
    /it holds state\/running.json/,
  ],
  ["without a program", withBackup(({ programs }) => programs.clear()), /1.nc is not in the backup/],
  [
    "of a project with errors",
    withProjectText("boreMm: 25", "boreMm: 0"),
    /fails its check:\nspc200.yaml:\d+/,
  ],
  [
    "with a program in the data's place",
    withProjectText("1.nc", "state/retained.bin"),
    /two different files/,
  ],
  ["with odd data", withBackup(({ retained }) => (retained.data.faults = [7])), /what spc200 never writes/],
])("an archive that is %s is refused, and nothing is written", async (_, spoil, message) => {
  const [file, parent] = [await backedUp(machine()), scratchFolder()];
  writeFileSync(file, spoil(readFileSync(file)));
  await expect(restored(file, join(parent, "new"), { force: true })).rejects.toThrow(message);
  expect(readdirSync(parent)).toEqual([]);
});

test("a changed bit in any byte is refused, or is one that means nothing", async () => {
  const good = readFileSync(await backedUp(machine()));
  const outcomes = Array.from(good, (byte, at) => {
    try {
      return (
        isDeepStrictEqual(unpack(Buffer.from(good.with(at, byte ^ (1 << (at % 8))))), unpack(good)) &&
        "the same"
      );
    } catch (error) {
      return error instanceof ArchiveRefused && "refused";
    }
  });
  expect(new Set(outcomes)).toEqual(new Set(["refused", "the same"]));
});

test("no backup is made that could not be restored: the identification runs give way first", async () => {
  const backup = unpack(readFileSync(await backedUp(machine())));
  const tooLarge = Buffer.alloc(64 * MIB);
  const stateFiles = [
    { name: "events.log", bytes: randomBytes(512) },
    { name: "identification-X.csv", bytes: tooLarge },
  ];
  expect(unpack(pack({ ...backup, stateFiles })).stateFiles).toEqual([stateFiles[0]]);
  const programs = new Map([[1, { name: "1.nc", bytes: tooLarge }]]);
  expect(() => pack({ ...backup, programs })).toThrow(/too large for a backup/);
});
