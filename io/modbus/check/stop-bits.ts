// Warns of a serial line that only a default keeps from the Modbus standard.

import type { Draft, Place } from "../../project-file.ts";
import type { SerialLineSettings } from "../protocol/serial-line.ts";

export function checkStopBits({ parity }: Draft<SerialLineSettings>, place: Place): void {
  if (parity !== "none" || place.at("stopBits").isWritten) return;
  place
    .at("parity")
    .warn(
      "with no parity the Modbus standard asks for two stop bits, and the default is one. Write stopBits: 2, or stopBits: 1 if the line's other devices use that.",
    );
}
