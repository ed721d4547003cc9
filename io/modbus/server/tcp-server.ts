// The Modbus TCP server as a digital port: listens, and keeps a slot free for the PLC.
import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import type { DigitalPort, PortLink } from "../../port.ts";
import { endpointLabel } from "../protocol/endpoint.ts";
import { AllowList } from "./allow-list.ts";
import { type MasterSettings, RequestHandler } from "./request-handler.ts";
import { TcpConnection } from "./tcp-connection.ts";

export interface ModbusTcpServerSettings extends MasterSettings {
  readonly host: string;
  /** 0: any free port. */
  readonly port: number;
  /** 0: off. */
  readonly watchdogMs: number;
  /** Addresses and subnets that may write. Empty: loopback. */
  readonly allow: readonly string[];
}

export const MAX_CONNECTIONS = 32;
const KEEP_ALIVE_MS = 30_000;

export class ModbusTcpServer implements DigitalPort {
  private readonly settings: ModbusTcpServerSettings;
  private readonly connections = new Set<TcpConnection>();
  private running: { readonly server: Server; readonly handler: RequestHandler } | undefined;
  private boundPort: number | undefined;

  constructor(settings: ModbusTcpServerSettings) {
    this.settings = settings;
  }

  /** The real port, once open. */
  get port(): number {
    return this.boundPort ?? this.settings.port;
  }

  async open(link: PortLink): Promise<string> {
    const { host, port, watchdogMs, allow } = this.settings;
    const writers = new AllowList(allow);
    const handler = new RequestHandler(link, watchdogMs, this.settings);
    const server = createServer(
      // Half-open, so that a client which sends and then shuts its side still gets every answer.
      { noDelay: true, allowHalfOpen: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS },
      (socket) => this.accept(socket, writers, handler),
    );
    try {
      await once(server.listen({ host, port }), "listening");
    } catch (cause) {
      const explanation = explainListenError(cause as NodeJS.ErrnoException);
      throw new Error(`The Modbus TCP server cannot listen on ${endpointLabel(host, port)}: ${explanation}`, {
        cause,
      });
    }
    server.on("error", (error) => handler.log.warn(`Modbus: cannot accept a connection: ${error.message}`));
    this.running = { server, handler };
    this.boundPort = (server.address() as AddressInfo).port;
    return `Modbus TCP server on ${endpointLabel(host, this.boundPort)}`;
  }

  async close(): Promise<void> {
    if (!this.running) return;
    const { server, handler } = this.running;
    this.running = undefined;
    handler.close();
    for (const connection of this.connections) connection.close();
    await new Promise((resolve) => server.close(resolve));
  }

  private accept(socket: Socket, writers: AllowList, handler: RequestHandler): void {
    if (this.connections.size >= MAX_CONNECTIONS) this.evictOne(handler);
    const mayWrite = writers.includes(socket.remoteAddress ?? "");
    const connection: TcpConnection = new TcpConnection(socket, mayWrite, handler, () =>
      this.connections.delete(connection),
    );
    this.connections.add(connection);
  }

  /** Turning the newcomer away instead would let dead connections lock the PLC out. */
  private evictOne(handler: RequestHandler): void {
    const rank = (one: TcpConnection): number => Number(one.mayWrite) + Number(handler.watchdog.owns(one));
    const [victim] = [...this.connections].sort(
      (a, b) => rank(a) - rank(b) || a.lastActiveMs - b.lastActiveMs,
    );
    victim.drop(`all ${MAX_CONNECTIONS} connections were in use, and a new client needed one`);
  }
}

export function explainListenError(error: NodeJS.ErrnoException): string {
  switch (error.code) {
    case "EADDRINUSE":
      return "the port is in use. Stop the program that holds it, perhaps another spc200, or choose another port.";
    case "EACCES":
      return "the port is privileged. Choose one above 1023, or grant the CAP_NET_BIND_SERVICE capability.";
    case "EADDRNOTAVAIL":
    case "EAFNOSUPPORT":
      return "this machine has no such address. Set host to one of its own addresses, or to 0.0.0.0 for all.";
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return "the host name is unknown. Set host to one of this machine's IP addresses.";
    default:
      return `${error.message}. Check host and port.`;
  }
}
