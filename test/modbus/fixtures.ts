// A fake controller, a server on loopback, and a client that sends raw bytes.
import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished, vi } from "vitest";
import { ModbusTcpServer } from "../../io/modbus/server/tcp-server.ts";
import { ProcessImage } from "../../spc200/process-image.ts";

export class FakeLink {
  image = new ProcessImage();
  queueFull = false;
  inputWrites = [];
  memoryWrites = [];
  losses = [];
  warnings = [];
  reads = 0;

  read() {
    this.reads++;
    return this.image;
  }

  writeInputs(words, memory = []) {
    if (this.queueFull) return false;
    if (memory.length > 0) this.writeMemory(memory);
    this.inputWrites.push(Array.from(words));
    this.image.rawInputs.set(words);
    return true;
  }

  writeMemory(writes) {
    if (this.queueFull) return false;
    this.memoryWrites.push(writes);
    for (const { area, index, value } of writes) this.image[area][index] = value;
    return true;
  }

  // Leaves the image as it is, like a controller that has not scanned yet.
  lose(reason) {
    this.losses.push(reason);
  }

  log(_level, message) {
    this.warnings.push(message);
  }
}

export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
export const turn = () => new Promise((resolve) => setImmediate(resolve));

export async function turns(count) {
  for (let done = 0; done < count; done++) await turn();
}

export async function until(condition) {
  while (!condition()) await turn();
}

/** Deadlines then pass only when the test says so; sockets keep working. */
export function freezeTimeouts() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
}

export async function elapse(ms) {
  vi.advanceTimersByTime(ms);
  await turns(10);
}

export async function startServer(settings = {}) {
  const link = new FakeLink();
  const server = new ModbusTcpServer({ host: "127.0.0.1", port: 0, watchdogMs: 0, allow: [], ...settings });
  const line = await server.open(link);
  onTestFinished(() => server.close());
  return { link, server, line, port: server.port, address: { host: "127.0.0.1", port: server.port } };
}

export function frame(pduText, transaction = 1, unit = 1) {
  const pdu = hex(pduText);
  return Buffer.concat([Buffer.of(transaction >> 8, transaction, 0, 0, 0, pdu.length + 1, unit), pdu]);
}

export async function rawClient(port, localAddress = "127.0.0.1") {
  const socket = connect({ host: "127.0.0.1", port, localAddress, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  const frames = [];
  let pending = Buffer.alloc(0);
  socket.on("error", () => {});
  socket.on("data", (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 6 && pending.length >= 6 + pending.readUInt16BE(4)) {
      frames.push(pending.subarray(0, 6 + pending.readUInt16BE(4)));
      pending = pending.subarray(frames.at(-1).length);
    }
  });
  const closed = new Promise((resolve) => socket.on("close", resolve));
  const next = async () => {
    await until(() => frames.length > 0 || socket.destroyed);
    return frames.shift();
  };
  const ask = async (pduText) => {
    socket.write(frame(pduText));
    return (await next())?.subarray(7);
  };
  return { socket, frames, closed, next, ask };
}
