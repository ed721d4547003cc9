// The TCP server as its clients meet it: framing, slots, the watchdog and the allow list.
import { execFile } from "node:child_process";
import { Server } from "node:net";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { AllowList } from "../../io/modbus/server/allow-list.ts";
import { MAX_CONNECTIONS } from "../../io/modbus/server/tcp-server.ts";
import { need } from "../system-programs.ts";
import {
  elapse,
  frame,
  freezeTimeouts,
  hex,
  rawClient,
  startServer,
  turn,
  turns,
  until,
} from "./fixtures.ts";

const READ = "04 0000 0001";
const READ_ANSWER = hex("04 02 0000");
const WRITE = "06 0000 0280";
const repeat = (bytes, count) => Buffer.alloc(bytes.length * count, bytes);

test("opening names the real port", async () => {
  const { line, port } = await startServer();
  expect(port).toBeGreaterThan(0);
  expect(line).toBe(`Modbus TCP server on 127.0.0.1:${port}`);
});

test("a port in use, or a bad allow entry, is reported with a remedy", async () => {
  const { port } = await startServer();
  await expect(startServer({ port })).rejects.toThrow(/in use.*choose another port/);
  for (const entry of ["plc.local", "127.0.0.1/33", "127.0.0.1/", ""])
    await expect(startServer({ allow: [entry] })).rejects.toThrow(/not an IP address or a subnet/);
});

test("the port is free again at once after closing with clients connected, and closing is no loss", async () => {
  freezeTimeouts();
  const { server, port, link } = await startServer({ watchdogMs: 500 });
  await (await rawClient(port)).ask(WRITE);
  await server.close();
  await startServer({ port });
  expect(await (await rawClient(port)).ask(READ)).toEqual(READ_ANSWER);
  await elapse(1000);
  expect(link.losses).toEqual([]);
});

test("requests in one segment are answered in order, for any unit id, also after the client's FIN", async () => {
  const client = await rawClient((await startServer()).port);
  const ids = Array.from({ length: 256 }, (_, id) => id);
  client.socket.end(Buffer.concat(ids.map((id) => frame(READ, 1000 + id, id))));
  await client.closed;
  expect(client.frames).toEqual(ids.map((id) => frame("04 02 0000", 1000 + id, id)));
});

test("a request that arrives byte by byte is answered", async () => {
  freezeTimeouts();
  const client = await rawClient((await startServer()).port);
  for (const byte of frame(WRITE)) {
    client.socket.write(Buffer.of(byte));
    await turns(3);
  }
  expect(await client.next()).toEqual(frame(WRITE));
});

test.each([
  ["a length of 0", "0001 0000 0000 01 06 0000 0280"],
  ["a length beyond any request", "0001 0000 ffff 01 06 0000 0280"],
  ["another protocol id", "0001 0001 0006 01 06 0000 0280"],
])("%s closes that connection only", async (_name, bytes) => {
  const { port, link } = await startServer();
  const [bad, good] = [await rawClient(port), await rawClient(port)];
  bad.socket.write(hex(bytes));
  await bad.closed;
  expect(await good.ask(READ)).toEqual(READ_ANSWER);
  expect(link.inputWrites).toEqual([]);
  expect(link.warnings).toEqual([expect.stringContaining("not a Modbus TCP header")]);
});

test.each([
  ["shorter", "0001 0000 0005 01 06 0000 0280"],
  ["longer", "0001 0000 0008 01 06 0000 0280 0002 0000 0006 01 04 0000 0001"],
])("a length field %s than the body writes nothing", async (_name, bytes) => {
  const { port, link } = await startServer();
  const client = await rawClient(port);
  client.socket.write(hex(bytes));
  expect(await client.next()).toEqual(frame("86 03"));
  expect(link.inputWrites).toEqual([]);
});

test("a request that is never finished closes its connection", async () => {
  freezeTimeouts();
  const client = await rawClient((await startServer()).port);
  client.socket.write(Buffer.concat([frame(READ), frame(WRITE).subarray(0, -1)]));
  await client.next();
  await elapse(1999);
  expect(client.socket.destroyed).toBe(false);
  await elapse(1);
  await client.closed;
  expect(client.frames).toEqual([]);
});

test("dead connections in every slot cannot lock the PLC out, nor push the owner out", async () => {
  freezeTimeouts();
  const { port } = await startServer({ watchdogMs: 500 });
  const owner = await rawClient(port);
  await owner.ask(WRITE);
  const dead = [];
  while (dead.length < MAX_CONNECTIONS - 1) dead.push(await rawClient(port));
  expect(await (await rawClient(port)).ask(READ)).toEqual(READ_ANSWER);
  await dead[0].closed;
  expect(await dead[1].ask(READ)).toEqual(READ_ANSWER);
  expect(await owner.ask(WRITE)).toEqual(hex(WRITE));
});

test("clients that may not write are evicted before an idler one that may", async () => {
  const { port } = await startServer({ allow: ["127.0.0.1"] });
  const plc = await rawClient(port);
  const readers = [];
  while (readers.length < MAX_CONNECTIONS) readers.push(await rawClient(port, "127.0.0.2"));
  await readers[0].closed;
  expect(await plc.ask(WRITE)).toEqual(hex(WRITE));
});

test("a flooding client gets only a bounded share of each turn", async () => {
  const { port, link } = await startServer();
  const flooder = await rawClient(port);
  flooder.socket.write(repeat(frame(READ), 5000));
  while (link.reads < 5000) {
    const before = link.reads;
    await turn();
    expect(link.reads - before).toBeLessThanOrEqual(32);
  }
});

test("a client that never reads is held back while others are served, and goes on when it reads", async () => {
  const { port, link } = await startServer();
  const [deaf, plc] = [await rawClient(port), await rawClient(port)];
  // Far more answers than the kernel's buffers hold.
  const requestCount = 400_000;
  deaf.socket.pause();
  deaf.socket.write(repeat(frame("03 03e8 007d"), requestCount));
  await until(() => link.reads > 0);
  let served = 0;
  do {
    served = link.reads;
    await turns(200);
  } while (link.reads > served);
  expect(served).toBeLessThan(requestCount);
  expect(await plc.ask(WRITE)).toEqual(hex(WRITE));
  deaf.socket.resume();
  await until(() => link.reads > served);
});

test.each(["end", "resetAndDestroy"])("inputs do not outlive a link that ends by %s", async (how) => {
  freezeTimeouts();
  const { port, link } = await startServer({ watchdogMs: 500 });
  const plc = await rawClient(port);
  await plc.ask(WRITE);
  plc.socket[how]();
  await plc.closed;
  await elapse(499);
  expect(link.losses).toEqual([]);
  await elapse(1);
  expect(link.losses).toEqual([expect.stringContaining("the Modbus host 127.0.0.1:")]);
});

test("once the owner has closed, another client takes over at once, with the inputs as they were", async () => {
  freezeTimeouts();
  const { port, link } = await startServer({ watchdogMs: 500 });
  const [first, second] = [await rawClient(port), await rawClient(port)];
  await first.ask(WRITE);
  expect(await second.ask("05 0000 ff00")).toEqual(hex("85 06"));
  first.socket.end();
  await first.closed;
  await elapse(499);
  expect(await second.ask("05 0000 ff00")).toEqual(hex("05 0000 ff00"));
  await elapse(499);
  expect(link.losses).toEqual([]);
  expect(link.inputWrites.at(-1)[0]).toBe(0x281);
});

test("a request that waited in the socket while the server was stalled still feeds the watchdog", async () => {
  freezeTimeouts();
  const { port, link } = await startServer({ watchdogMs: 500 });
  const plc = await rawClient(port);
  await plc.ask(WRITE);
  plc.socket.write(frame(READ));
  // The pause lets the kernel deliver; the deadline then fires before the event loop has polled.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  vi.advanceTimersByTime(2000);
  await plc.next();
  await turns(10);
  expect(link.losses).toEqual([]);
  await elapse(500);
  expect(link.losses).toHaveLength(1);
});

test("with an allow list, exactly those on it may write, and the rest may read", async () => {
  const { port, link } = await startServer({ allow: ["127.0.0.2", "127.1.0.0/16"] });
  for (const source of ["127.0.0.1", "127.0.0.3", "127.2.0.1"]) {
    const client = await rawClient(port, source);
    expect(await client.ask(READ)).toEqual(READ_ANSWER);
    for (const request of [WRITE, "05 0000 ff00", "10 0064 0001 02 0001", "17 0000 0001 00c8 0001 02 0001"])
      expect(await client.ask(request)).toEqual(Buffer.of(hex(request)[0] | 0x80, 1));
  }
  expect([...link.inputWrites, ...link.memoryWrites]).toEqual([]);
  expect(link.warnings[0]).toMatch(/127\.0\.0\.1:\d+ .* may only read/);
  for (const source of ["127.0.0.2", "127.1.2.3"])
    expect(await (await rawClient(port, source)).ask(WRITE)).toEqual(hex(WRITE));
});

test("an empty allow list means loopback, and IPv4 entries match their IPv4-mapped form", () => {
  const addresses = [
    "127.9.9.9",
    "::1",
    "::ffff:127.0.0.1",
    "192.0.2.1",
    "::ffff:192.0.2.1",
    "2001:db8::1",
    "",
  ];
  const allowed = (entries) => addresses.filter((address) => new AllowList(entries).includes(address));
  expect(allowed([])).toEqual(addresses.slice(0, 3));
  expect(allowed(["192.0.2.0/24", "2001:db8::/32"])).toEqual(addresses.slice(3, 6));
});

test("mbpoll writes and reads, one connection after another", async (context) => {
  need(context, "mbpoll");
  const { port, link } = await startServer({ watchdogMs: 600_000 });
  const mbpoll = (args) => promisify(execFile)("mbpoll", `-0 -1 -o 10 -p ${port} ${args}`.split(" "));
  await mbpoll("-t 4 -r 0 127.0.0.1 640");
  await mbpoll("-t 0 -r 6 127.0.0.1 1");
  await mbpoll("-t 4:int -B -r 1002 127.0.0.1 15450");
  expect(link.image.rawInputs[0]).toBe(0x2c0);
  expect(link.image.positions[1]).toBe(15450);
  link.image.measuredMm[0] = -1234.56;
  expect((await mbpoll("-t 3:int -B -r 20 127.0.0.1")).stdout).toMatch(/\[20\]:\s+-123456/);
});

test.each([
  ["EACCES", /privileged.*above 1023/],
  ["EADDRNOTAVAIL", /no such address.*one of its own/],
])("failing to listen with %s is reported with a remedy", async (code, message) => {
  // Mocked, since what the system refuses depends on who runs the tests.
  const listen = vi.spyOn(Server.prototype, "listen").mockImplementation(function () {
    process.nextTick(() => this.emit("error", Object.assign(new Error(code), { code })));
    return this;
  });
  onTestFinished(() => listen.mockRestore());
  await expect(startServer()).rejects.toThrow(message);
});
