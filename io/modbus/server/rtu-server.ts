// The Modbus RTU server as a digital port: opens the serial device, and opens it again after it has vanished.
import type { DigitalPort, PortLink } from "../../port.ts";
import { closeSerialLine, openSerialLine, serialLineLabel } from "../protocol/serial-line.ts";
import { type MasterSettings, RequestHandler } from "./request-handler.ts";
import { RtuConnection, type RtuLineSettings } from "./rtu-connection.ts";

export interface ModbusRtuServerSettings extends RtuLineSettings, MasterSettings {
  /** 0: off. */
  readonly watchdogMs: number;
}

const REOPEN_MS = 500;

export class ModbusRtuServer implements DigitalPort {
  private readonly settings: ModbusRtuServerSettings;
  /** Set while the port is open, even if its device is gone. */
  private handler: RequestHandler | undefined;
  private connection: RtuConnection | undefined;
  private reopenTimer: NodeJS.Timeout | undefined;
  private reopening: Promise<void> | undefined;

  constructor(settings: ModbusRtuServerSettings) {
    this.settings = settings;
  }

  async open(link: PortLink): Promise<string> {
    this.handler = new RequestHandler(link, this.settings.watchdogMs, this.settings);
    await this.connect(this.handler, link);
    return `Modbus RTU server on ${serialLineLabel(this.settings)}, unit ${this.settings.unitId}`;
  }

  async close(): Promise<void> {
    const { handler, connection } = this;
    this.handler = undefined;
    this.connection = undefined;
    clearTimeout(this.reopenTimer);
    handler?.close();
    await Promise.all([connection?.close(), this.reopening]);
  }

  private async connect(handler: RequestHandler, link: PortLink): Promise<void> {
    const line = await openSerialLine(this.settings);
    if (handler !== this.handler) return closeSerialLine(line);
    this.connection = new RtuConnection(line, this.settings, handler, () => {
      const reason = `the serial device ${this.settings.path} has vanished`;
      handler.host.lose(reason);
      handler.log.warn(`Modbus: ${reason}. It is opened again as soon as it returns.`);
      this.reopenLater(handler, link);
    });
  }

  private reopenLater(handler: RequestHandler, link: PortLink, lastFailure?: string): void {
    this.reopenTimer = setTimeout(() => {
      this.reopening = this.connect(handler, link).then(
        () => {
          if (handler === this.handler) link.log("info", `Modbus: ${this.settings.path} is open again.`);
        },
        ({ message }: Error) => {
          if (handler !== this.handler) return;
          if (message !== lastFailure) handler.log.warn(message);
          this.reopenLater(handler, link, message);
        },
      );
    }, REOPEN_MS);
  }
}
