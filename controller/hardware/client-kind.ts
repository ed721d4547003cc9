// The port that polls a Modbus server.
import type { Claim, PortContext, PortKind } from "../../io/kind.ts";
import { makeBuses } from "../../io/modbus/client/bus.ts";
import type { ModbusClientPort } from "../../io/modbus/client/client-port.ts";
import { serialNeeds } from "../../io/modbus/protocol/serial-needs.ts";
import { serverLabel } from "../../io/modbus/protocol/server-address.ts";
import { checkModbusClients } from "../project/check/check-modbus-clients.ts";
import { type ClientPortEntry, declareClientPort } from "../project/schema/ports/modbus-client.ts";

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
  const { ModbusClientPort } = await import("../../io/modbus/client/client-port.ts");
  return new ModbusClientPort(entry, mode, parts.of(makeBuses));
}
