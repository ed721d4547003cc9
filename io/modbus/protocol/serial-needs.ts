// What a serial line takes of the computer.
import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import type { DeviceNeed, Needs } from "../../needs.ts";

const ON_BOARD_UART = /^\/dev\/(serial0|ttyAMA0|ttyS0)$/;
const UART_PINS = [14, 15];

export function serialNeeds(path: string | undefined): Needs {
  if (!path) return {};
  const device: DeviceNeed = {
    path,
    subject: "Serial line",
    packageName: "serialport",
    group: "dialout",
    ifMissing: "Plug the adapter in, or correct path; ls /dev/serial/by-id lists the USB adapters.",
    caveat: (root) => slowAdapter(root, path),
  };
  const busPins = { bcm: UART_PINS, user: `the UART ${path}`, label: "GPIO 14 and 15" };
  return { devices: [device], ...(ON_BOARD_UART.test(path) && { busPins }) };
}

/** An FTDI adapter holds received bytes back for its latency timer: 16 ms as shipped. */
function slowAdapter(root: string, path: string): ReturnType<NonNullable<DeviceNeed["caveat"]>> {
  let latencyMs: number;
  try {
    const name = basename(realpathSync(path.startsWith("/") ? join(root, path) : path));
    latencyMs = Number(readFileSync(join(root, "sys/bus/usb-serial/devices", name, "latency_timer"), "utf8"));
  } catch {
    return undefined;
  }
  if (!(latencyMs > 1)) return undefined;
  return {
    message: `the adapter of ${path} holds each frame back for up to ${latencyMs} ms`,
    remedy: `Put this line in /etc/udev/rules.d/60-spc200.rules, and plug it in again: ACTION=="add", SUBSYSTEM=="usb-serial", DRIVER=="ftdi_sio", ATTR{latency_timer}="1"`,
  };
}
