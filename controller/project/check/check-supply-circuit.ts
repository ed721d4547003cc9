// Warns of real valves whose supply nothing takes away from a dead controller, or whose loss it would not notice.
import { portKind } from "../../hardware/kinds.ts";
import type { Project } from "../project.ts";
import type { YamlPlace } from "../read/place.ts";

export function checkSupplyCircuit(
  { axes, io, valveSupplyPin }: Pick<Project, "axes" | "io" | "valveSupplyPin">,
  root: YamlPlace,
): void {
  const [name] = Object.entries(axes).find(([, { drive }]) => drive.type !== "simulated") ?? [];
  if (!name) return;
  const drive = root.at("axes").at(name).at("drive");
  if (!io.some((port) => portKind(port.type).holdsRelay?.(port)))
    drive.warn(
      "no output holds a watchdog relay. If the controller dies, the valve keeps its voltage or falls to 0 V, which is full flow. Give the gpio port a heartbeat, or write VALVE_POWER to the valve's Modbus device.",
    );
  if (valveSupplyPin === undefined)
    drive.warn(
      'there is no valveSupply. A move that the emergency stop cut short could go on when the air returns. Wire the valves\' 24 V to a free input, and add "valveSupply: I2.0".',
    );
}
