// The main thread's side of a project's hardware: its ports, and the links to its Modbus drives.
import { GpioPort } from "../../io/gpio/gpio-port.ts";
import { ModbusBuses } from "../../io/modbus/client/bus.ts";
import { ModbusClientPort } from "../../io/modbus/client/client-port.ts";
import { DriveMailbox } from "../../io/modbus/drive/drive-mailbox.ts";
import { DrivePump } from "../../io/modbus/drive/drive-pump.ts";
import { ModbusRtuServer } from "../../io/modbus/server/rtu-server.ts";
import { ModbusTcpServer } from "../../io/modbus/server/tcp-server.ts";
import type { DigitalPort, PortLink } from "../../io/port.ts";
import { closeSpiValves } from "../../io/spi/spi-drives.ts";
import { AXIS_NAMES, type Mode } from "../../spc200/names.ts";
import type { PortSettings, Project } from "../project/project.ts";
import type { Mailboxes } from "./scan-drives.ts";

export type Hardware = Pick<Project, "mode" | "axes" | "io">;

export class MainIo {
  readonly ports: readonly DigitalPort[];
  readonly mailboxes: Mailboxes;
  private readonly buses = new ModbusBuses();
  private readonly pump: DrivePump;
  private readonly dacPaths: ReadonlySet<string>;

  constructor({ mode, axes, io }: Hardware) {
    this.ports = io.map((settings) => createPort(settings, mode, this.buses));
    const remote = AXIS_NAMES.flatMap((axis) => {
      const settings = axes[axis]?.drive;
      return settings?.type === "modbus" ? [{ axis, settings, mailbox: new DriveMailbox() }] : [];
    });
    this.mailboxes = Object.fromEntries(remote.map(({ axis, mailbox }) => [axis, mailbox.buffer]));
    this.pump = new DrivePump(remote, this.buses);
    this.dacPaths = new Set(
      Object.values(axes).flatMap(({ drive }) => (drive.type === "spi" ? [drive.dac] : [])),
    );
  }

  /** The valves come first: until then they keep whatever an earlier process left. */
  async open(linkFor: (port: number) => PortLink, log: PortLink["log"]): Promise<void> {
    for (const line of await this.pump.open(log)) log("info", line);
    for (const [index, port] of this.ports.entries()) log("info", await port.open(linkFor(index)));
  }

  /** For when the scan cannot. */
  closeSpiValves(): void {
    for (const path of this.dacPaths) {
      try {
        closeSpiValves(path);
      } catch {
        // Nothing else can reach that valve; the watchdog relay is there for this.
      }
    }
  }

  /** The Modbus valves, for good. */
  closeValves(): void {
    this.pump.closeValves();
  }

  /** Resolves to what could not be made safe. */
  async close(): Promise<string[]> {
    const results = await Promise.allSettled([this.pump, ...this.ports].map((part) => part.close()));
    await this.buses.close();
    return results.flatMap((result) => (result.status === "rejected" ? [result.reason.message] : []));
  }
}

function createPort(settings: PortSettings, mode: Mode, buses: ModbusBuses): DigitalPort {
  switch (settings.type) {
    case "modbus-server":
      return new ModbusTcpServer(settings);
    case "modbus-rtu-server":
      return new ModbusRtuServer(settings);
    case "modbus-client":
      return new ModbusClientPort(settings, mode, buses);
    case "gpio":
      return new GpioPort(settings, mode);
  }
}
