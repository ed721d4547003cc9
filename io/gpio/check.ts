// Checks the signals and pins of the GPIO ports against each other, and against the header's other users.

import { fieldbusAdvice } from "../../spc200/fieldbus-address.ts";
import { MODES, type Mode } from "../../spc200/names.ts";
import { findSignal, signalLabel, signalNames } from "../../spc200/signals.ts";
import { didYouMean, type HardwareDraft, type Place, portsOf, quote } from "../project-file.ts";
import type { GpioEntry } from "./settings.ts";

const ID_EEPROM_PINS = [0, 1];

export function checkGpio(project: HardwareDraft): void {
  const { mode } = project;
  const ports = portsOf<GpioEntry>(project, "gpio");
  const users = reservedPins(project);
  const claim = (bcm: number | undefined, place: Place): void => {
    if (bcm === undefined) return;
    if (users.has(bcm)) place.error(`GPIO ${bcm} is taken by ${users.get(bcm)}. Choose another pin.`);
    else users.set(bcm, place.path);
  };
  const wired = new Map<string, string>();
  for (const [index, { entry: port, place }] of ports.entries()) {
    for (const [name, pin] of Object.entries(port.pins ?? {})) {
      const at = place.at("pins").at(name);
      if (mode) checkSignal(mode, name, index, wired, at);
      claim(typeof pin === "object" ? pin.bcm : pin, at);
    }
    claim(port.heartbeat, place.at("heartbeat"));
  }
}

function checkSignal(mode: Mode, name: string, port: number, wired: Map<string, string>, place: Place): void {
  const signal = findSignal(mode, name);
  if (!signal) {
    place.error(explainUnknown(mode, name), place.keyOffset);
    return;
  }
  const label = signalLabel(mode, signal);
  // An input that two ports claim is reported where inputs get their owners.
  const key = signal.direction === "input" ? `${port} ${label}` : label;
  if (wired.has(key))
    place.error(`${label} already has a pin, at ${wired.get(key)}. Remove one.`, place.keyOffset);
  else wired.set(key, place.path);
}

function explainUnknown(mode: Mode, name: string): string {
  const advice = fieldbusAdvice(mode, name);
  if (advice) return `${advice}.`;
  const otherMode = MODES.find((other) => findSignal(other, name));
  if (otherMode) return `${quote(name)} is a signal of ${otherMode} mode. Check the name, or mode.`;
  const names = [...signalNames(mode, "input"), ...signalNames(mode, "output")];
  return `${quote(name)} is not a signal. Use a name, such as READY, or an address, such as I2.0 or Q2.0.${didYouMean(name, names)}`;
}

/** Who needs each pin that is not free for signals. */
function reservedPins({ drives, ports }: HardwareDraft): Map<number, string> {
  const users = new Map<number, string>();
  const reserve = (pins: readonly number[], user: string): void => {
    for (const bcm of pins) if (!users.has(bcm)) users.set(bcm, user);
  };
  reserve(ID_EEPROM_PINS, "the ID EEPROM of add-on boards (GPIO 0 and 1)");
  for (const {
    needs: { busPins },
    place,
  } of [...drives, ...ports])
    if (busPins) reserve(busPins.bcm, `${busPins.user} of ${place.path} (${busPins.label})`);
  return users;
}
