// The service thread's watch on the main thread: while that stands still, a Modbus valve would stay open.
import { closeValvesAside } from "../../io/modbus/drive/close-valves-aside.ts";
import type { ModbusDriveSettings } from "../../io/modbus/drive/drive-slot.ts";
import { CONTROL } from "../threads/shared-memory/shared.ts";
import { HeartbeatMonitor } from "./heartbeat-monitor.ts";

const TICK_MS = 10;
/** As long as a command of the scan counts. A thread that is only late will open the valves again by itself. */
const BLIND_LIMIT_MS = 50;

export function guardValves(
  drives: readonly ModbusDriveSettings[],
  control: Int32Array<SharedArrayBuffer>,
  warn: (message: string) => void,
): void {
  const mainHeartbeat = new HeartbeatMonitor(TICK_MS);
  const heldUp = `The I/O thread was held up for over ${BLIND_LIMIT_MS} ms`;
  setInterval(() => {
    mainHeartbeat.tick(Atomics.load(control, CONTROL.mainBeat));
    if (mainHeartbeat.silentMs !== BLIND_LIMIT_MS) return;
    closeValvesAside(drives).then(
      () => warn(`${heldUp}, so the Modbus TCP valves were set to 5 V meanwhile. Run spc200 doctor.`),
      (error: Error) => warn(`${heldUp}, and a Modbus valve could not be set to 5 V. ${error.message}`),
    );
  }, TICK_MS).unref();
}
