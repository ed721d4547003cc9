// The Modbus servers. They drive nothing: when the process ends, their host sees that they are gone.

import type { Mode } from "../../../spc200/names.ts";
import type { Signal } from "../../../spc200/signals.ts";
import { type Claim, DRIVES_NOTHING, type PortKind } from "../../kind.ts";
import { collide, isLoopback } from "../../listening.ts";
import { type Draft, type HardwareDraft, type Place, portsOf } from "../../project-file.ts";
import { checkStopBits } from "../check/stop-bits.ts";
import { serialNeeds } from "../protocol/serial-needs.ts";
import { declareRtuServer, declareTcpServer, type RtuServerEntry, type TcpServerEntry } from "./settings.ts";

export const tcpServerKind: PortKind<TcpServerEntry> = {
  declare: declareTcpServer,
  check: checkTcpServers,
  needs: ({ host, port }) => ({ listensOn: { host, port } }),
  claims: listedInputs,
  wireOf,
  reachesMachine: ({ host }) => !isLoopback(host),
  servesMap: true,
  async create(entry) {
    const { ModbusTcpServer } = await import("./tcp-server.ts");
    return new ModbusTcpServer(entry);
  },
  makeSafe: DRIVES_NOTHING,
};

export const rtuServerKind: PortKind<RtuServerEntry> = {
  declare: declareRtuServer,
  check(project) {
    for (const { entry, place } of portsOf<RtuServerEntry>(project, "modbus-rtu-server"))
      checkStopBits(entry, place);
  },
  needs: ({ path }) => serialNeeds(path),
  claims: listedInputs,
  wireOf,
  reachesMachine: () => true,
  servesMap: true,
  async create(entry) {
    const { ModbusRtuServer } = await import("./rtu-server.ts");
    return new ModbusRtuServer(entry);
  },
  makeSafe: DRIVES_NOTHING,
};

function listedInputs(entry: Draft<{ inputs: string[] }>, _mode: Mode, place: Place): Claim[] | undefined {
  // A key whose value was refused is there, but undefined.
  if (!("inputs" in entry)) return undefined;
  return (entry.inputs ?? []).map((name, item) => [name, place.at("inputs").at(item)]);
}

function wireOf(_entry: unknown, _mode: Mode, { direction, pin }: Signal): string {
  return `${direction === "input" ? "coil" : "discrete input"} ${pin}`;
}

function checkTcpServers(project: HardwareDraft): void {
  for (const server of portsOf<TcpServerEntry>(project, "modbus-server")) {
    const { entry, place } = server;
    if (entry.host !== undefined && !isLoopback(entry.host) && entry.allow?.length === 0)
      place
        .at("host")
        .error(
          `${entry.host} can be reached from the network, and Modbus has no passwords. List who may write, such as "allow: [192.168.0.10]".`,
        );
    const first = project.ports.find(({ needs }) => collide(entry, needs.listensOn));
    if (first && first.place !== place)
      place.at("port").error(`${entry.port} is taken by ${first.place.path}. Choose another.`);
  }
}
