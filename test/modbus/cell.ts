// A simulated controller behind its Modbus server's request handler, all in virtual time.
import { onTestFinished, vi } from "vitest";
import { HandshakeMonitor } from "../../controller/diagnostics/handshake/handshake-monitor.ts";
import { loadProject } from "../../controller/index.ts";
import { PortLinks } from "../../controller/threads/port-links.ts";
import { ROW, ROW_LENGTH } from "../../controller/trace/row.ts";
import { RequestHandler } from "../../io/modbus/server/request-handler.ts";
import { Rig, writeProject } from "../rig.ts";

export const [CLK_B, CLK_A, STOP, RESET, ENABLE] = [0x20, 0x40, 0x80, 0x100, 0x200];
export const RUN = ENABLE | STOP;

export const connection = (port, address = "10.0.0.5") => ({
  name: `${address}:${port}`,
  address,
  mayWrite: true,
});
export const pdu = (code, ...words) => Buffer.of(code, ...words.flatMap((word) => [word >> 8, word]));
export const dint = (value) => [(value >> 16) & 0xffff, value & 0xffff];
export const swapped = ([first, second]) => [second, first];
export const real = (value) => dint(new Int32Array(Float32Array.of(value).buffer)[0]);

class Cell {
  plc = connection(1);
  serverLog = [];
  monitorSaid = [];

  constructor(project) {
    const rig = new Rig(project);
    const shared = {
      control: new Int32Array(64),
      requests: rig.requests,
      nowMs: () => rig.timeMs,
      serviceImage: { read: (copy) => copy },
      image: {
        read(copy) {
          copy.bytes.set(rig.device.image.bytes);
          return copy;
        },
      },
    };
    const links = new PortLinks(project, shared, rig.requests, (_, line) => this.serverLog.push(line));
    this.rig = rig;
    this.handlers = project.io.map(
      (port, index) => new RequestHandler(links.linkFor(index), port.watchdogMs, port),
    );
    [this.handler] = this.handlers;
    this.monitor = new HandshakeMonitor(project);
  }

  run(ms) {
    const row = new Float64Array(ROW_LENGTH);
    for (let done = 0; done < ms; done++) {
      const { image } = this.rig.device;
      vi.advanceTimersByTime(1);
      this.rig.advance(1);
      row[ROW.timeMs] = this.rig.timeMs;
      row[ROW.inputs] = image.rawInputs[0];
      row[ROW.outputs] = image.outputs[0];
      this.monitorSaid.push(...this.monitor.watch(row, image).map(({ text }) => text));
    }
  }

  /** Lets time pass, and feeds the watchdog. */
  poll(ms) {
    for (let done = 0; done < ms; done += 10) {
      this.input(0);
      this.run(10);
    }
  }

  /** The exception, or 0. */
  send(request, peer = this.plc) {
    const answer = this.handler.handle(request, peer);
    return answer[0] & 0x80 ? answer[1] : 0;
  }

  /** One word goes by function 6, several by 16. */
  write(address, words, peer) {
    if (!Array.isArray(words)) return this.send(pdu(6, address, words), peer);
    const data = pdu(2 * words.length, ...words);
    return this.send(Buffer.concat([pdu(16, address, words.length), data]), peer);
  }

  holding(address, count = 1, peer = this.plc, code = 3) {
    const answer = this.handler.handle(pdu(code, address, count), peer);
    if (answer[0] !== code) throw new Error(`Exception ${answer[1]}`);
    return Array.from({ length: count }, (_, index) => answer.readUInt16BE(2 + 2 * index));
  }

  input(address, count, peer) {
    return this.holding(address, count, peer, 4);
  }

  /** Each word of module 0 in turn, for 20 ms. */
  lines(...words) {
    for (const word of words) {
      this.write(0, word);
      this.poll(20);
    }
  }
}

/** `server`: its keys in the project file, or a list of them. It has passed its self-test, and the PLC has raised ENABLE and STOP. */
export async function cellWith(server = {}, options = {}) {
  const io = [server].flat().map((keys) => ({ type: "modbus-server", ...keys }));
  const project = await loadProject(writeProject({ A: "N000 G01 X@0 FX50", ...options, io }));
  vi.useFakeTimers({
    toFake: ["setTimeout", "clearTimeout", "setImmediate", "clearImmediate", "performance"],
  });
  onTestFinished(() => vi.useRealTimers());
  const cell = new Cell(project);
  cell.lines(RUN);
  cell.poll(60);
  return cell;
}
