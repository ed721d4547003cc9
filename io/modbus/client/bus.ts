// The connections, shared by all ports and drives that name the same server or serial line.

import type { PartOptions } from "../../shared-parts.ts";
import { serverLabel } from "../protocol/server-address.ts";
import type { ModbusClient, ModbusDevice } from "./client.ts";
import type { ModbusConnection } from "./connection.ts";

/** Not before it is needed: modbus-serial would slow the start of every controller that is only a server. */
export function loadClient(): Promise<[typeof import("./client.ts"), typeof import("./connection.ts")]> {
  return Promise.all([import("./client.ts"), import("./connection.ts")]);
}

/** For `SharedParts`. */
export function makeBuses(options: PartOptions): ModbusBuses {
  return new ModbusBuses(options);
}

export class ModbusBuses {
  private readonly connections = new Map<string, ModbusConnection>();
  private code: ReturnType<typeof loadClient> | undefined;
  private closed = false;
  private readonly lockLines: boolean;

  constructor({ takesOver }: PartOptions = { takesOver: false }) {
    this.lockLines = !takesOver;
  }

  /** Connects anew if the last connection has ended. Do not close the client: others share its connection. */
  async client(device: ModbusDevice): Promise<ModbusClient> {
    this.code ??= loadClient();
    const [{ DEFAULT_TIMEOUT_MS, ModbusClient }, { ModbusConnection }] = await this.code;
    const server = serverLabel(device);
    const last = this.connections.get(server);
    // A serial device stays locked until it is closed.
    if (last && !last.isOpen) await last.close();
    if (this.closed) throw new Error(`The connection to ${server} was closed.`);
    let connection = this.connections.get(server);
    if (!connection?.isOpen) {
      connection = new ModbusConnection(device, device.timeoutMs ?? DEFAULT_TIMEOUT_MS, this.lockLines);
      this.connections.set(server, connection);
    }
    await connection.opened;
    return new ModbusClient(connection, device);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.connections.values()].map((connection) => connection.close()));
  }
}
