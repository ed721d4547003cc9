// The panel's server on a stand-in controller, whose time moves only when a test says so.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import WebSocket from "ws";
import { Diagnostics } from "../../controller/diagnostics/diagnostics.ts";
import { loadProject } from "../../controller/index.ts";
import { Panel } from "../../controller/panel/panel.ts";
import { readRetention } from "../../controller/retained/start-up.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { ProcessImage, STATUS } from "../../spc200/process-image.ts";
import { RC_MC, READY } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { writeProject } from "../rig.ts";

export const PASSWORD = "correct horse é";
export const PROGRAM = "N000 G00 X100\nN001 G00 X200\n";
export const JOG = { kind: "jog", axis: "X", direction: 1, speedMmS: 20, press: 1 };

export async function openPanel({
  sandbox = false,
  retains = true,
  prepare,
  restart,
  panel: settings,
  ...rest
} = {}) {
  const folder = writeProject({ A: PROGRAM, panel: { port: 0, ...settings }, ...rest });
  writeFileSync(join(folder, "password.txt"), `\uFEFF${PASSWORD}\r\n`);
  prepare?.(folder);
  const project = await loadProject(folder);
  const image = new ProcessImage();
  image.factors.fill(1);
  const bench = { folder, project, image, timeMs: 0, commands: [], logged: [], onCommand: () => undefined };
  const retention = retains ? readRetention(project, project.stateDir, false) : undefined;
  const ownEvents = [];
  const report = (event) => {
    ownEvents.push({ ...event, timeMs: bench.timeMs });
    if (event.kind === "note") bench.logged.push(`${event.level} ${event.message}`);
  };
  const diagnostics = new Diagnostics({ project, retention, nowMs: () => bench.timeMs, report });
  const panel = new Panel({
    project,
    sandbox,
    restart,
    retention,
    diagnostics,
    read: () => image,
    nowMs: () => bench.timeMs,
    log(level, message, entry) {
      bench.logged.push(`${level} ${message}`);
      if (entry) ownEvents.push({ kind: "note", level, message, entry, timeMs: bench.timeMs });
    },
    replacePrograms(programs) {
      return this.command({ kind: "programs", programs });
    },
    async command(command) {
      bench.commands.push(command);
      const refusal = await bench.onCommand(command);
      if (!refusal && ["take", "release"].includes(command.kind))
        for (const status of [STATUS.panelIsMaster, STATUS.panelAtRest])
          image.status[status] = Number(command.kind === "take");
      return refusal;
    },
  });
  const port = Number(/:(\d+)\/$/.exec(await panel.open())[1]);
  onTestFinished(() => Promise.all([panel.close(), diagnostics.close()]));
  return Object.assign(bench, {
    port,
    diagnostics,
    page: (options) => openPage(port, options),
    get: (path, options) => ask(port, path, options),
    kinds: () => bench.commands.map(({ kind }) => kind),
    async master() {
      const page = await openPage(port);
      await page.ask({ kind: "take" });
      return page;
    },
    /** Each tick brings 25 rows, in which X's position equals the time. */
    tick(count = 1, events = [], inputsAt = () => 0) {
      for (let done = 0; done < count; done++) {
        const rows = new Float64Array(25 * ROW_LENGTH);
        for (let at = 0; at < rows.length; at += ROW_LENGTH) {
          rows[at + ROW.timeMs] = rows[at + ROW.positionMm] = ++bench.timeMs;
          rows[at + ROW.inputs] = inputsAt(bench.timeMs);
          rows[at + ROW.outputs] = READY | RC_MC.A;
        }
        const all = [...events, ...ownEvents.splice(0)];
        panel.tick(all, rows, diagnostics.tick(all, rows, image));
      }
    },
  });
}

export async function openPage(port, options) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws`, options);
  const [notices, rowTimes, waiting] = [[], [], new Map()];
  socket.on("message", (data, isBinary) => {
    if (isBinary) {
      for (let at = 0; at < data.length; at += 8 * ROW_LENGTH) rowTimes.push(data.readDoubleLE(at));
      return;
    }
    const notice = JSON.parse(data);
    notices.push(notice);
    if (notice.kind === "answer") waiting.get(notice.id)(notice);
  });
  const closed = new Promise((resolve) => socket.on("close", resolve));
  await once(socket, "open");
  onTestFinished(() => socket.terminate());
  const last = (kind) => notices.findLast((notice) => notice.kind === kind);
  const ask = (message) =>
    new Promise((resolve) => {
      const id = waiting.size;
      waiting.set(id, resolve);
      socket.send(JSON.stringify({ ...message, id }));
    });
  await eventually(() => last("log")).toBeDefined();
  return {
    ...{ socket, notices, rowTimes, closed, last, ask },
    /** Returns when all that the server has sent so far is here, and it has read our pongs. */
    async sync() {
      for (let trip = 0; trip < 2; trip++) await ask({ kind: "sync" });
    },
    save: (text, revision = last("programs").programs[0].revision) =>
      ask({ kind: "save-program", program: 1, text, revision }),
  };
}

async function ask(port, path, { body, ...options } = {}) {
  const sent = request({ host: "127.0.0.1", port, path, agent: false, ...options }).end(body);
  const [response] = await once(sent, "response");
  const bytes = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
}
