// A bus coupler's registers and Modbus server. Plain JavaScript, so that Node can run it as a process of its own.
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import {
  exceptionResponse,
  ModbusException,
  parseRequest,
  readResponse,
  writeResponse,
} from "../../dist/io/modbus/protocol/protocol.js";

const ADDRESS_COUNT = 64;
/** 12 bits, left-aligned in 15. */
export const toCount = (volts) => Math.min(Math.max(Math.round((volts / 10) * 0xfff), 0), 0xfff) << 3;
export const toVolts = (count) => ((count >> 3) / 0xfff) * 10;

/** From `before`. */
export function refuse(exception = 6) {
  throw new ModbusException(exception, "refused");
}

export class CouplerDevice {
  tables = Object.fromEntries(
    ["coil", "discrete input", "input register", "holding register"].map((table) => [
      table,
      new Array(ADDRESS_COUNT).fill(0),
    ]),
  );
  /** Called with each request before it is carried out, and after. */
  before = () => {};
  after = () => {};
  /** It takes requests, but neither carries them out nor answers. */
  silent = false;
  /** How long a request over TCP waits before it is carried out. */
  lateMs = () => 0;
  connectionCount = 0;
  port = 0;
  #sockets = new Set();
  #server = createServer({ noDelay: true }, (socket) => this.#serve(socket));

  /** `client`: its connection. */
  answer(pdu, client) {
    try {
      const request = { ...parseRequest(pdu), functionCode: pdu[0] };
      const { read, write } = request;
      this.admit(request, client);
      this.before(request);
      if (write) this.write(write);
      this.after(request);
      return read ? readResponse(pdu[0], read.table, this.read(read)) : writeResponse(pdu);
    } catch (error) {
      if (error instanceof ModbusException) return exceptionResponse(pdu[0], error.exception);
      throw error;
    }
  }

  admit({ read, write }) {
    if (read?.start + read?.count > ADDRESS_COUNT || write?.start + write?.values.length > ADDRESS_COUNT)
      refuse(2);
  }

  write({ table, start, values }) {
    this.tables[table].splice(start, values.length, ...values);
  }

  read({ table, start, count }) {
    return this.tables[table].slice(start, start + count);
  }

  // What is on its terminals.
  valveVolts(channel) {
    return toVolts(this.tables["holding register"][channel]);
  }

  setSensor(channel, volts) {
    this.tables["input register"][channel] = toCount(volts);
  }

  get inputs() {
    return this.tables["discrete input"];
  }

  get outputs() {
    return this.tables.coil;
  }

  /** On the same port as before, if any. */
  async listen() {
    await once(this.#server.listen(this.port, "127.0.0.1"), "listening");
    this.port = this.#server.address().port;
  }

  /** Drops every connection and takes no new one. The outputs keep their values. */
  async cut() {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  /** On an open serial line. It relies on each request arriving in one piece, as on a pseudo-terminal. */
  serveRtu(line, unitId, crc16) {
    line.on("data", (frame) => {
      if (this.silent || frame[0] !== unitId) return;
      const body = Buffer.concat([frame.subarray(0, 1), this.answer(frame.subarray(1, -2))]);
      const crc = crc16(body);
      line.write(Buffer.concat([body, Buffer.of(crc & 0xff, crc >> 8)]));
    });
  }

  #serve(socket) {
    let bytes = Buffer.alloc(0);
    let lateWork = Promise.resolve();
    this.connectionCount++;
    this.#sockets.add(socket);
    socket.on("error", () => {});
    socket.on("close", () => {
      this.#sockets.delete(socket);
      // With its cable out, a device does not learn of that.
      socket.seemsClosed = !this.silent;
    });
    socket.on("data", (data) => {
      if (this.silent) return;
      bytes = Buffer.concat([bytes, data]);
      while (bytes.length >= 6 && bytes.length >= 6 + bytes.readUInt16BE(4)) {
        const request = bytes.subarray(0, 6 + bytes.readUInt16BE(4));
        bytes = bytes.subarray(request.length);
        const carryOut = () => {
          const reply = Buffer.concat([request.subarray(0, 7), this.answer(request.subarray(7), socket)]);
          reply.writeUInt16BE(reply.length - 6, 4);
          socket.write(reply);
        };
        const lateMs = this.lateMs();
        lateWork = lateWork.then(() => lateMs > 0 && sleep(lateMs)).then(carryOut);
      }
    });
  }
}
