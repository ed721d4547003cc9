// The limits of a running controller: its servers on loopback, and the longest ISO path.
import { once } from "node:events";
import { request } from "node:http";
import { connect, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import { benchProject, startController } from "../projects.ts";
import { judged, type Table, count as withCommas } from "../table.ts";
import { isoProject } from "./files.ts";

const host = "127.0.0.1";
const SETTLE_MS = 700;
const io = [{ type: "modbus-server", port: 0, watchdogMs: 0 }];
const many = <T>(count: number, make: () => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: count }, make));

async function open(port: number): Promise<Socket> {
  const socket = connect({ host, port }).on("error", () => {});
  await once(socket, "connect");
  return socket.resume();
}

async function keptOpen(port: number, count: number): Promise<string> {
  const sockets = await many(count, () => open(port));
  await sleep(3 * SETTLE_MS);
  const kept = sockets.filter(({ destroyed }) => !destroyed).length;
  for (const socket of sockets) socket.destroy();
  await sleep(SETTLE_MS);
  return `${kept} open`;
}

async function closedAfter(port: number, bytes: string): Promise<string> {
  const [socket, startMs] = [await open(port), performance.now()];
  socket.write(bytes, "latin1");
  await once(socket, "close");
  return `closed after ${Math.round((performance.now() - startMs) / 1000)} s`;
}

/** Exception 2 is a wrong address, which is judged only after the count has passed. */
async function modbus(port: number, code: number, count: number, dataBytes?: number): Promise<string> {
  const data = dataBytes === undefined ? [] : [dataBytes, ...Buffer.alloc(dataBytes)];
  const pdu = Buffer.of(code, 0x80, 0, count >> 8, count, ...data);
  const socket = await open(port);
  socket.write(Buffer.concat([Buffer.of(0, 1, 0, 0, (pdu.length + 1) >> 8, pdu.length + 1, 1), pdu]));
  const [reply] = await Promise.race([once(socket, "data"), once(socket, "close")]);
  socket.destroy();
  if (!Buffer.isBuffer(reply)) return "closed";
  return reply[7] & 0x80 && reply[8] === 3 ? "count refused" : "count taken";
}

function get(port: number, headerBytes = 1): Promise<string> {
  return new Promise((resolve) => {
    const headers = { "x-filler": "x".repeat(headerBytes) };
    request({ host, port, path: "/login.css", headers, agent: false }, (response) =>
      resolve(String(response.resume().statusCode)),
    )
      .on("error", () => resolve("closed"))
      .end();
  });
}

function page(port: number): Promise<WebSocket | undefined> {
  const socket = new WebSocket(`ws://${host}:${port}/ws`);
  return once(
    socket.on("error", () => {}),
    "open",
  ).then(
    () => socket,
    () => undefined,
  );
}

async function pages(port: number, count: number): Promise<string> {
  const opened = (await many(count, () => page(port))).filter((socket) => socket !== undefined);
  for (const socket of opened) socket.terminate();
  await sleep(SETTLE_MS);
  return `${opened.length} open`;
}

async function send(port: number, count: number, bytes: number): Promise<string> {
  const socket = await page(port);
  if (!socket) return "no page";
  return new Promise((resolve) => {
    socket.on("close", () => resolve("closed"));
    socket.on("message", (data) => {
      if (!String(data).includes(`"id":${count}`)) return;
      resolve("answered");
      socket.terminate();
    });
    for (let id = 1; id <= count; id++)
      socket.send(JSON.stringify({ kind: "scope", on: false, id }).padEnd(bytes));
  });
}

/** On one connection, without waiting for the answers. */
async function burst(port: number, count: number): Promise<string> {
  await sleep(5000);
  const socket = await open(port);
  const line = `HEAD /login.css HTTP/1.1\r\nHost: ${host}:${port}\r\n`;
  let replies = "";
  // One at a time: many that wait together would meet another limit first.
  for (let sent = 0; sent < count && !replies.includes(" 429 "); sent++) {
    socket.write(`${line}\r\n`);
    replies += await once(socket, "data");
  }
  socket.destroy();
  return `${replies.split("HTTP/1.1 200").length - 1} served${replies.includes(" 429 ") ? ", then 429" : ""}`;
}

export async function tryServers(nodeFlags: readonly string[]): Promise<Table> {
  const { child, port, printed } = await startController(
    benchProject(["G00 X100"], { io, panel: { port: 0 } }),
    nodeFlags,
  );
  while (!/http:\S+:\d+/.test(printed())) await sleep(50);
  const web = Number(/http:\S+:(\d+)/.exec(printed())?.[1]);
  type Row = [name: string, attempt: (size: number) => Promise<string>, ...trials: [number, RegExp][]];
  // biome-ignore format: one row a limit
  const limits: Row[] = [
    ["Modbus read, bits", (n) => modbus(port, 1, n), [2000, /taken/], [2001, /refused/], [65_535, /refused/]],
    ["Modbus read, registers", (n) => modbus(port, 3, n), [125, /taken/], [126, /refused/], [65_535, /refused/]],
    ["Modbus write, coils", (n) => modbus(port, 15, n, Math.ceil(n / 8)), [1968, /taken/], [1969, /refused/], [65_535, /closed/]],
    ["Modbus write, registers", (n) => modbus(port, 16, n, 2 * n), [123, /taken/], [124, /closed/], [30_000, /closed/]],
    ["Modbus connections", (n) => keptOpen(port, n), [32, /^32 /], [400, /^32 /]],
    ["Modbus unfinished request, bytes", (n) => closedAfter(port, "\0".repeat(n)), [3, / 2 s/]],
    ["Panel pages", (n) => pages(web, n), [8, /^8 /], [60, /^8 /]],
    ["Panel connections", (n) => keptOpen(web, n), [64, /^64 /], [400, /^64 /]],
    ["Panel headers, bytes", (n) => get(web, n), [16_000, /200/], [17_000, /431|closed/], [10_000_000, /431|closed/]],
    ["Panel unfinished headers, bytes", (n) => closedAfter(web, "GET / HT".slice(0, n)), [8, / [56] s/]],
    ["Panel message, bytes", (n) => send(web, 1, n), [262_144, /answered/], [262_145, /closed/], [50_000_000, /closed/]],
    ["Panel requests of a page", (n) => send(web, n, 0), [290, /answered/], [20_000, /closed/]],
    ["Panel HTTP requests", (n) => burst(web, n), [1000, /^1000 served$/], [20_000, /^1\d{3} served, then 429/]],
  ];
  const rows: string[][] = [];
  for (const [name, attempt, ...trials] of limits) {
    const results: string[] = [];
    for (const [size, expected] of trials) {
      const result = await Promise.race([attempt(size), sleep(30_000, "no answer", { ref: false })]);
      results.push(`${withCommas(size)}: ${judged(result, expected.test(result))}`);
    }
    rows.push([name, results.join("; ")]);
  }
  const remote = await RemoteController.connect({ host, port });
  const [{ faultCode }, panel] = [await remote.readStatus(), await sleep(SETTLE_MS).then(() => get(web))];
  rows.push([
    "Afterwards",
    judged(`fault code ${faultCode}; the panel answers ${panel}`, faultCode === 0 && panel === "200"),
  ]);
  await remote.close();
  child.kill();
  return { header: ["Limit", "Size tried, and what happened"], rows };
}

export async function tryLongPaths(nodeFlags: readonly string[]): Promise<Table> {
  const rows: string[][] = [];
  for (const segments of [200_000, 400_000]) {
    const cells = await tryLongPath(segments, nodeFlags).catch((error) => [
      judged(error.message, false),
      "",
      "",
    ]);
    rows.push([withCommas(segments), ...cells]);
  }
  return { header: ["Segments", "Outcome", "After", "Work in a scan, median / 99 % / longest"], rows };
}

/** Reading a register ends the dry run, so that the scan is the first to meet the path. */
async function tryLongPath(segments: number, nodeFlags: readonly string[]): Promise<string[]> {
  const point = (index: number): string =>
    `X${(250 + 100 * Math.cos(index / 200)).toFixed(3)} Y${(250 + 100 * Math.sin(index / 200)).toFixed(3)}`;
  const text = `#1=#90000\nG1 F3000.\n${Array.from({ length: segments }, (_, i) => point(i)).join("\n")}\nM30\n`;
  // The stall limit is the one that real axes get.
  const { child, port, printed } = await startController(
    isoProject(text, "fanuc", { io, stallMs: 200, selfTestMs: 1000 }),
    nodeFlags,
  );
  child.on("exit", () => child.killed || console.error(`The controller ended by itself:\n${printed()}`));
  while (!/Self-test passed|FAULT/.test(printed())) await sleep(50);
  const [remote, plc] = [
    await RemoteController.connect({ host, port }),
    await ModbusClient.connect({ host, port }),
  ];
  const [stop, start, enable] = [7, 8, 9];
  for (const coil of [enable, stop, start]) await plc.writeCoil(coil, true).then(() => sleep(100));
  const startMs = performance.now();
  const restMm = (await remote.readStatus()).axes[0].measuredMm;
  let status = await remote.readStatus();
  const hasMoved = (): boolean => Math.abs(status.axes[0].measuredMm - restMm) > 5;
  while (!status.faultCode && !hasMoved() && performance.now() - startMs < 90_000)
    status = await sleep(100).then(() => remote.readStatus());
  const readS = (performance.now() - startMs) / 1000;
  status = await sleep(3000).then(() => remote.readStatus());
  const health = await remote.readHealth();
  const outcome = status.faultCode
    ? `${status.faultText}${hasMoved() ? " (moved)" : ""}`
    : hasMoved()
      ? "moves"
      : "stands";
  const expected = segments <= 200_000 ? /^moves$/ : /more than 200000 segments[^(]*$/;
  await Promise.all([remote.close(), plc.close()]);
  child.kill();
  const workUs = [health.workMedianUs, health.workP99Us, health.workLongestUs];
  return [
    judged(outcome, expected.test(outcome)),
    `${readS.toFixed(1)} s`,
    `${workUs.map(withCommas).join(" / ")} µs`,
  ];
}
