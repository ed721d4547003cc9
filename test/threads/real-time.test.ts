import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { launch } from "../cli/spawn.ts";

const REQUESTS = "/dev/cpu_dma_latency";

test("a thread keeps the processors awake for as long as it runs", async (context) => {
  if (!existsSync(REQUESTS) || process.getuid?.() !== 0) context.skip(`needs root, for ${REQUESTS}`);
  const script = `
    import { once } from "node:events";
    import { readdirSync, readFileSync, realpathSync } from "node:fs";
    import { Worker } from "node:worker_threads";
    const isHeld = () => readdirSync("/proc/self/fd").map((fd) => "/proc/self/fd/" + fd)
      .some((link) => { try { return realpathSync(link) === "${REQUESTS}"; } catch { return false; } });
    const worker = new Worker(\`import("./dist/controller/threads/real-time/real-time.js").then(async (realTime) => {
      realTime.keepProcessorsAwake();
      (await import("node:worker_threads")).parentPort.postMessage(0);
      setInterval(() => {}, 1000);
    })\`, { eval: true });
    await once(worker, "message");
    console.log(isHeld(), readFileSync("${REQUESTS}").readInt32LE());
    await worker.terminate();
    console.log(isHeld());`;
  const { stdout } = await launch(process.execPath, ["--input-type=module", "-e", script]).ended;
  expect(stdout).toBe("true 0\nfalse\n");
});
