// One connection, with modbus-serial on top: one turn at a time, one request in flight, and a deadline on each.
import { EventEmitter } from "node:events";
import Modbus from "modbus-serial";
import { rtuFrame } from "../protocol/rtu-frame.ts";
import { type ServerAddress, serverLabel } from "../protocol/server-address.ts";
import { type ClientFailure, describeFailure, ModbusExceptionError } from "./client-errors.ts";
import { fits } from "./transport/answers.ts";
import { RtuTransport } from "./transport/rtu-transport.ts";
import { TcpTransport } from "./transport/tcp-transport.ts";
import type { Transport } from "./transport/transport.ts";

/** Shared by all clients of one unit, so that all of them learn of its failure. */
export interface Unit {
  readonly id: number;
  endReason?: string;
  servedAtMs: number;
}

export type PlaceInLine = "first" | "last";

export class ModbusConnection {
  readonly server: string;
  readonly modbus: Modbus.default;
  readonly opened: Promise<void>;
  private readonly transport: Transport;
  private readonly isSerial: boolean;
  private readonly units = new Map<number, Unit>();
  /** What modbus-serial takes for a port. It speaks in RTU frames, whatever carries them. */
  private readonly frames = Object.assign(new EventEmitter(), {
    isOpen: true,
    open: (done: () => void): void => done(),
    write: (frame: Buffer): void => this.carry(frame[0], frame.subarray(1, -2)),
  });
  /** Undefined while nobody has the turn. */
  private waiting: (() => void)[] | undefined;
  private destroyed: Promise<void> | undefined;
  private endReason: string | undefined;
  private lastFunction = 0;
  private failInFlight: ((failure: ClientFailure) => void) | undefined;

  constructor(address: ServerAddress, timeoutMs: number, lockLine = true) {
    const { path } = address;
    const onEnd = (reason: string): void => this.end(reason);
    this.server = serverLabel(address);
    this.isSerial = path !== undefined;
    this.transport =
      path === undefined
        ? new TcpTransport(address, onEnd)
        : new RtuTransport(path, address, lockLine, onEnd);
    this.modbus = new Modbus.default(this.frames);
    this.modbus.open();
    const connect = (): Promise<void> =>
      this.request(this.unit(1), timeoutMs, "connect", () => this.transport.open());
    this.opened = this.turn(connect, "first").catch((error: Error) => {
      this.end(error.message);
      throw error;
    });
  }

  get isOpen(): boolean {
    return this.endReason === undefined;
  }

  /** A fresh one, if the last has failed. */
  unit(id: number): Unit {
    const known = this.units.get(id);
    const unit = known && known.endReason === undefined ? known : { id, servedAtMs: 0 };
    this.units.set(id, unit);
    return unit;
  }

  async turn<Result>(work: () => Promise<Result>, place: PlaceInLine): Promise<Result> {
    const { waiting } = this;
    if (waiting)
      await new Promise<void>((go) => (place === "first" ? waiting.unshift(go) : waiting.push(go)));
    else this.waiting = [];
    try {
      return await work();
    } finally {
      const next = this.waiting?.shift();
      if (next) next();
      else this.waiting = undefined;
    }
  }

  /** Within a turn. */
  async ready(unit: Unit, timeoutMs: number): Promise<void> {
    if (this.isSerial) await this.request(unit, timeoutMs, "send", () => this.transport.ready());
  }

  /** Within a turn. */
  async request<Result>(
    unit: Unit,
    timeoutMs: number,
    action: string,
    send: () => Promise<Result>,
  ): Promise<Result> {
    let grace: NodeJS.Immediate | undefined;
    // One more turn of the event loop, since after a stall of our own the answer may be waiting.
    const deadline = setTimeout(() => {
      const remedy = this.isSerial
        ? ` from unit ${unit.id}. Check unitId, the line settings and the wiring`
        : "";
      grace = setImmediate(() =>
        this.failInFlight?.({ message: `no answer within ${timeoutMs} ms${remedy}` }),
      );
    }, timeoutMs + this.transport.allowanceMs);
    const sentMs = performance.now();
    try {
      const result = await new Promise<Result>((resolve, reject) => {
        this.failInFlight = reject;
        if (!this.isOpen || unit.endReason !== undefined) return reject({});
        this.modbus.setID(unit.id);
        send().then(resolve, reject);
      });
      unit.servedAtMs = (sentMs + performance.now()) / 2;
      return result;
    } catch (error) {
      const failure = error as ClientFailure;
      if (failure.modbusCode !== undefined)
        throw new ModbusExceptionError(this.server, action, failure.modbusCode, this.lastFunction);
      unit.endReason ??= this.endReason ?? describeFailure(failure).replace(/\.$/, "");
      this.transport.abandon();
      // A late request must not be carried out after a later one. A serial line stays open for its other units.
      if (!this.isSerial) this.end(unit.endReason);
      throw new Error(`Cannot ${action} (Modbus server ${this.server}): ${unit.endReason}.`);
    } finally {
      clearTimeout(deadline);
      clearImmediate(grace);
      this.failInFlight = undefined;
    }
  }

  async close(): Promise<void> {
    this.end("the connection was closed");
    await this.turn(async () => this.destroyed, "last");
  }

  private carry(unitId: number, request: Buffer): void {
    const fail = this.failInFlight;
    this.lastFunction = request[0];
    this.transport
      .exchange(unitId, request)
      .then((answer) => {
        if (fail !== this.failInFlight) return;
        if (!fits(answer, request)) throw new Error("the answer does not fit the request");
        this.frames.emit("data", rtuFrame(unitId, answer));
      })
      .catch(fail);
  }

  /** Keeps the first reason. */
  private end(reason: string): void {
    if (!this.isOpen) return;
    this.endReason = reason;
    this.destroyed = this.transport.destroy();
    this.failInFlight?.({});
  }
}
