// One connection on modbus-serial: one request in flight, in the order of asking, and a deadline on each.
import type Modbus from "modbus-serial";
import { type ServerAddress, serverLabel } from "../protocol/server-address.ts";
import { describeFailure, type Failure, ModbusExceptionError } from "./client-errors.ts";
import { RtuTransport } from "./rtu-transport.ts";
import { type Transport, tcpTransport } from "./transport.ts";

/** Shared by all clients of one unit, so that all of them learn of its failure. */
export interface Unit {
  readonly id: number;
  endReason?: string;
  servedAtMs: number;
}

export class ModbusConnection {
  readonly server: string;
  readonly modbus: Modbus.default;
  readonly opened: Promise<void>;
  private readonly transport: Transport;
  private readonly isSerial: boolean;
  private readonly units = new Map<number, Unit>();
  private queue: Promise<unknown> = Promise.resolve();
  private destroyed: Promise<void> | undefined;
  private endReason: string | undefined;
  private failInFlight: ((failure: Failure) => void) | undefined;

  constructor(address: ServerAddress, timeoutMs: number) {
    const { path } = address;
    const onEnd = (reason: string): void => this.end(reason);
    this.server = serverLabel(address);
    this.isSerial = path !== undefined;
    this.transport =
      path === undefined ? tcpTransport(address, onEnd) : new RtuTransport(path, address, onEnd);
    this.modbus = this.transport.modbus;
    this.opened = this.request(this.unit(1), timeoutMs, "connect", () => this.transport.open()).catch(
      (error: Error) => {
        this.end(error.message);
        throw error;
      },
    );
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

  request<Result>(
    unit: Unit,
    timeoutMs: number,
    action: string,
    send: () => Promise<Result>,
  ): Promise<Result> {
    const result = this.queue.then(() => this.exchange(unit, timeoutMs, action, send));
    this.queue = result.catch(() => {});
    return result;
  }

  async close(): Promise<void> {
    this.end("the connection was closed");
    await this.queue;
    await this.destroyed;
  }

  private async exchange<Result>(
    unit: Unit,
    timeoutMs: number,
    action: string,
    send: () => Promise<Result>,
  ): Promise<Result> {
    let grace: NodeJS.Immediate | undefined;
    // One more turn, since after a stall of our own the answer may be waiting in the socket.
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
      const failure = error as Failure;
      if (failure.modbusCode !== undefined)
        throw new ModbusExceptionError(this.server, action, failure.modbusCode);
      unit.endReason ??= this.endReason ?? describeFailure(failure).replace(/\.$/, "");
      // A late answer could be taken for a later request's. A serial line stays open for its other units.
      if (!this.isSerial) this.end(unit.endReason);
      throw new Error(`Cannot ${action} (Modbus server ${this.server}): ${unit.endReason}.`);
    } finally {
      clearTimeout(deadline);
      clearImmediate(grace);
      this.failInFlight = undefined;
    }
  }

  /** Keeps the first reason. */
  private end(reason: string): void {
    if (!this.isOpen) return;
    this.endReason = reason;
    this.destroyed = this.transport.destroy();
    this.failInFlight?.({});
  }
}
