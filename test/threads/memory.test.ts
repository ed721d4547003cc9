import { expect, test } from "vitest";
import { launch } from "../cli/spawn.ts";

test("with the program's files locked in memory, Node survives giving back its heap and ending a thread", async (context) => {
  if (process.platform !== "linux") context.skip("needs Linux");
  const script = `
    import { readFileSync } from "node:fs";
    import { Worker } from "node:worker_threads";
    import { lockProgramFiles } from "./dist/controller/threads/real-time/memory.js";
    const worker = new Worker("setInterval(() => {}, 1000)", { eval: true });
    await new Promise((resolve) => worker.on("online", resolve));
    lockProgramFiles();
    await worker.terminate();
    gc();
    console.log(readFileSync("/proc/self/status", "utf8"));`;
  expect(
    await launch(process.execPath, ["--expose-gc", "--input-type=module", "-e", script]).ended,
  ).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/VmLck:\s+[1-9]/),
  });
});
