// Closes Modbus TCP valves over connections of its own, for when the thread that pumps them stands still.
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import { ModbusBuses } from "../client/bus.ts";
// The buses would load it only when the valves are waiting.
import "../client/client.ts";
import { writeAll } from "../client/poller.ts";
import { toWords } from "./drive-registers.ts";
import type { ModbusDriveSettings } from "./drive-slot.ts";

/** Connects only for this, since a coupler allows few connections. Tries every valve before it rejects. */
export async function closeValvesAside(drives: readonly ModbusDriveSettings[]): Promise<void> {
  const buses = new ModbusBuses();
  try {
    await writeAll(drives.map((drive) => closeValve(buses, drive)));
  } finally {
    await buses.close();
  }
}

async function closeValve(buses: ModbusBuses, drive: ModbusDriveSettings): Promise<void> {
  await (await buses.client(drive)).writeWords(drive.valve.address, toWords(drive.valve, SAFE_VALVE_VOLTS));
}
