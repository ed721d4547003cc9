// Warns of a serial line that only a default keeps from the Modbus standard.
import type { SerialLineSettings } from "../../../io/modbus/protocol/serial-line.ts";
import type { Draft, Place } from "../../../io/project-file.ts";

export function checkStopBits({ parity }: Draft<SerialLineSettings>, place: Place): void {
  if (parity !== "none" || place.at("stopBits").isWritten) return;
  place
    .at("parity")
    .warn(
      "with no parity the Modbus standard asks for two stop bits, and the default is one. Write stopBits: 2, or stopBits: 1 if the line's other devices use that.",
    );
}
