// The port that polls a Modbus server.
import type { Claim, PortContext, PortKind } from "../../kind.ts";
import { checkModbusClients } from "../check/clients.ts";
import { serialNeeds } from "../protocol/serial-needs.ts";
import { serverLabel } from "../protocol/server-address.ts";
import { makeBuses } from "./bus.ts";
import type { ModbusClientPort } from "./client-port.ts";
import { type ClientPortEntry, declareClientPort } from "./settings.ts";

export const clientPortKind: PortKind<ClientPortEntry> = {
  declare: declareClientPort,
  check: checkModbusClients,
  needs: ({ path }) => serialNeeds(path),
  claims: ({ read = [] }, _mode, place) =>
    read.flatMap((block, index) =>
      (block?.signals ?? []).map(
        (name, bit): Claim => [
          name?.toLowerCase() === "unused" ? undefined : name,
          place.at("read").at(index).at("signals").at(bit),
        ],
      ),
    ),
  reachesMachine: () => true,
  connection: serverLabel,
  create,
  makeSafe: async (entry, context) => (await create(entry, context)).makeSafeOnce(),
};

async function create(entry: ClientPortEntry, { mode, parts }: PortContext): Promise<ModbusClientPort> {
  const { ModbusClientPort } = await import("./client-port.ts");
  return new ModbusClientPort(entry, mode, parts.of(makeBuses));
}
