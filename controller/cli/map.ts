// `spc200 map`
import { mapCsv } from "../../io/modbus/server/registers/map-csv.ts";
import { UserError } from "../user-error.ts";
import { loadAndWarn } from "./load-and-warn.ts";
import { writeExport } from "./write-export.ts";

export async function map(path: string, { out }: { readonly out?: string }): Promise<void> {
  const project = await loadAndWarn(path);
  const servers = project.io.flatMap((port, index) => ("wordOrder" in port ? [{ index, ...port }] : []));
  if (servers.length === 0)
    throw new UserError(
      `${project.file} has no Modbus server, and so no map. Add "- type: modbus-server" under io.`,
    );
  const wordOrder = servers.every((one) => one.wordOrder === servers[0].wordOrder)
    ? servers[0].wordOrder
    : servers.map((one) => `${one.wordOrder} on io[${one.index}]`).join("; ");
  await writeExport(out, mapCsv(project, wordOrder), /^"?Name"?[,;]"?Table/);
}
