// Keeps one cyclic exchange with a Modbus server going: connects, reconnects, and leaves the outputs safe.
import { setTimeout as sleep } from "node:timers/promises";
import type { PortLink } from "../../port.ts";
import { serverLabel } from "../protocol/server-address.ts";
import type { ModbusBuses } from "./bus.ts";
import type { ModbusClient, ModbusDevice } from "./client.ts";
import { describeDeviceError, ModbusExceptionError } from "./client-errors.ts";

/** Also the least time for which a loss shows, so that no scan can miss it. */
const RETRY_MS = 250;
const LONGEST_STOP_MS = 1500;

export interface Exchange {
  /** The first thing on every connection, and the last. */
  makeSafe(client: ModbusClient): Promise<void>;
  cycle(client: ModbusClient): Promise<void>;
  /** After every failed attempt. `isNew`: the first since the start, or since a cycle succeeded. */
  lose(reason: string, isNew: boolean): void;
}

export class Poller {
  /** "HOST:PORT, unit 1" */
  readonly label: string;
  private readonly device: ModbusDevice;
  private readonly buses: ModbusBuses;
  private readonly exchange: Exchange;
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;
  private stopped: Promise<void> | undefined;
  private lossReason: string | undefined;

  constructor(device: ModbusDevice, buses: ModbusBuses, exchange: Exchange) {
    this.label = `${serverLabel(device)}, unit ${device.unitId ?? 1}`;
    this.device = device;
    this.buses = buses;
    this.exchange = exchange;
  }

  /** Resolves after the first attempt, to the label and how that went. It keeps trying either way. */
  start(log: PortLink["log"], periodMs = 0): Promise<string> {
    return new Promise((resolve) => {
      this.running = this.run(log, periodMs, resolve);
    });
  }

  /** Out of turn, and on a new connection if need be. */
  async makeSafe(): Promise<void> {
    await this.exchange.makeSafe(await this.buses.client(this.device));
  }

  /** Rejects if the outputs could not be made safe in time. */
  stop(): Promise<void> {
    this.stopping.abort();
    this.stopped ??= new Promise((resolve, reject) => {
      if (!this.running) return resolve();
      const deadline = setTimeout(
        () => reject(new Error(`${this.label} did not answer within ${LONGEST_STOP_MS} ms.`)),
        LONGEST_STOP_MS,
      );
      this.running
        .then(() => this.makeSafe())
        // The connection may have died unnoticed since the last cycle.
        .catch(() => this.makeSafe())
        .then(resolve, (error) => reject(new Error(describeDeviceError(error, this.label))))
        .finally(() => clearTimeout(deadline));
    });
    return this.stopped;
  }

  private async run(log: PortLink["log"], periodMs: number, tried: (line: string) => void): Promise<void> {
    const { signal } = this.stopping;
    let announce: typeof tried | undefined = tried;
    while (!signal.aborted) {
      let wasUp = false;
      try {
        const client = await this.buses.client(this.device);
        await this.exchange.makeSafe(client);
        while (!signal.aborted) {
          const dueMs = performance.now() + periodMs;
          await this.exchange.cycle(client);
          if (this.lossReason !== undefined) log("info", `Modbus server ${this.label} answers now.`);
          this.lossReason = undefined;
          wasUp = true;
          announce?.(this.label);
          announce = undefined;
          if (periodMs > 0) await this.pause(dueMs - performance.now());
        }
      } catch (error) {
        if (signal.aborted) break;
        this.report(error, log);
        announce?.(`${this.label} (not reached yet)`);
        announce = undefined;
        // If only the connection broke, or a read was refused, an open valve need not wait for the retry.
        if (wasUp) await this.makeSafe().catch(() => {});
        await this.pause(RETRY_MS);
      }
    }
    announce?.(this.label);
  }

  private report(error: unknown, log: PortLink["log"]): void {
    const reason = describeDeviceError(error, this.label);
    const isFirst = this.lossReason === undefined;
    this.exchange.lose(reason, isFirst);
    // A server that comes up and refuses an address is news; one that is still away is not.
    if (!isFirst && (reason === this.lossReason || !(error instanceof ModbusExceptionError))) return;
    this.lossReason = reason;
    log("warning", `${reason} spc200 keeps trying.`);
  }

  private async pause(ms: number): Promise<void> {
    await sleep(Math.max(Math.ceil(ms), 1), undefined, { signal: this.stopping.signal }).catch(() => {});
  }
}

/** Tries every one, so that a refused address does not keep the others from their safe state. */
export async function writeAll(writes: readonly Promise<void>[]): Promise<void> {
  for (const result of await Promise.allSettled(writes))
    if (result.status === "rejected") throw result.reason;
}
