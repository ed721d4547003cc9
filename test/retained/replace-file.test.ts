import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { backgroundDisk, realDisk } from "../../controller/retained/disk.ts";
import { inBackground, replace } from "../../controller/retained/replace-file.ts";
import { scratchFolder } from "../rig.ts";

function oldFile() {
  const folder = scratchFolder();
  const file = { path: join(folder, "file"), bytes: Buffer.from("new") };
  writeFileSync(file.path, "old");
  return { folder, file, found: () => [readdirSync(folder), readFileSync(file.path, "utf8")] };
}

describe.each([
  ["blocking", realDisk, async (steps) => Array.from(steps)],
  ["in the background", backgroundDisk, inBackground],
])("replacing a file, %s,", (_, disk, run) => {
  test("writes it whole, then renames it, then syncs its folder", async () => {
    const { folder, file, found } = oldFile();
    const done = [];
    const noting = Object.entries(disk).map(([name, work]) => [
      name,
      (path, ...rest) => {
        done.push([name, basename(path), readFileSync(file.path, "utf8")]);
        return work(path, ...rest);
      },
    ]);
    await run(replace(Object.fromEntries(noting), file));
    expect(done).toEqual([
      ["create", "file.tmp", "old"],
      ["rename", "file.tmp", "old"],
      ["syncFolder", basename(folder), "new"],
    ]);
    expect(found()).toEqual([["file"], "new"]);
  });

  test("clears a leftover, and gives the mode asked for in spite of the umask", async () => {
    const { folder, file, found } = oldFile();
    const temporary = join(folder, "leftover");
    writeFileSync(temporary, "half", { mode: 0o400 });
    await run(replace(disk, { ...file, temporary, mode: 0o662 }));
    expect([...found(), statSync(file.path).mode & 0o777]).toEqual([["file"], "new", 0o662]);
  });

  test("leaves the old file and no other when the rename fails", async () => {
    const { folder, file, found } = oldFile();
    const rename = (from) => disk.rename(from, join(folder, "missing/file"));
    await expect(run(replace({ ...disk, rename }, file))).rejects.toThrow("ENOENT");
    expect(found()).toEqual([["file"], "old"]);
  });

  test("reports its first error when it cannot tidy up either", async () => {
    const { file, found } = oldFile();
    mkdirSync(`${file.path}.tmp`);
    const create = () => disk.rename(`${file.path}.missing`, file.path);
    await expect(run(replace({ ...disk, create }, file))).rejects.toThrow("ENOENT");
    expect(found()).toEqual([["file", "file.tmp"], "old"]);
  });
});
