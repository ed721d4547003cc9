// Settles which port owns each input, and which input reports the valve supply.

import { type Draft, didYouMean, type Place, quote } from "../../../io/project-file.ts";
import { fieldbusAdvice } from "../../../spc200/fieldbus-address.ts";
import { MODES, type Mode } from "../../../spc200/names.ts";
import {
  findSignal,
  INPUT_MASKS,
  PIN_COUNT,
  readBit,
  signalAddress,
  signalLabel,
  signalNames,
  writeBit,
} from "../../../spc200/signals.ts";
import { type PortEntry, portKind } from "../../hardware/kinds.ts";

const INPUT_PINS = Array.from({ length: PIN_COUNT }, (_, pin) => pin).filter((pin) =>
  readBit(INPUT_MASKS, pin),
);

/** The input masks of each port. */
export function assignInputs(
  mode: Mode,
  ports: readonly (Draft<PortEntry> | undefined)[],
  place: Place,
): number[][] {
  const owners = new Map<number, number>();
  let takesTheRest: number | undefined;
  for (const [index, port] of ports.entries()) {
    if (!port?.type) continue;
    const claims = portKind(port.type).claims(port, mode, place.at(index));
    if (!claims) {
      takesTheRest ??= index;
      if (takesTheRest !== index)
        place
          .at(index)
          .error(
            `this port and ${place.at(takesTheRest).path} would both own every unclaimed input, but an input has one source. Give one an "inputs:" list; [] claims none.`,
          );
    }
    for (const [name, at] of claims ?? []) {
      const pins = name === undefined ? [] : pinsOf(mode, name, at);
      const taken = pins.find((pin) => (owners.get(pin) ?? index) !== index);
      if (taken === undefined) for (const pin of pins) owners.set(pin, index);
      else {
        const label = signalLabel(mode, { direction: "input", pin: taken });
        at.error(
          `${label} already comes from io[${owners.get(taken)}], and an input has one source. Remove one claim.`,
        );
      }
    }
  }
  return ports.map((_, index) => {
    const masks = new Uint16Array(INPUT_MASKS.length);
    for (const pin of INPUT_PINS) writeBit(masks, pin, (owners.get(pin) ?? takesTheRest) === index);
    return [...masks];
  });
}

export function checkValveSupply(mode: Mode, name: string, place: Place): number | undefined {
  const pin = findInput(mode, name, place);
  if (pin === undefined) return undefined;
  const label = signalLabel(mode, { direction: "input", pin });
  const address = signalAddress({ direction: "input", pin });
  if (label === address) return pin;
  return place.error(`${address} is ${label} in ${mode} mode. It must be a free input, such as I2.0.`);
}

function pinsOf(mode: Mode, name: string, place: Place): number[] {
  const module = Number(/^I(\d)$/i.exec(name)?.[1]);
  if (module < INPUT_MASKS.length) return INPUT_PINS.filter((pin) => pin >> 4 === module);
  const pin = findInput(mode, name, place);
  return pin === undefined ? [] : [pin];
}

function findInput(mode: Mode, name: string, place: Place): number | undefined {
  const signal = findSignal(mode, name);
  if (signal?.direction === "input") return signal.pin;
  if (signal) return place.error(`${quote(name)} is an output. Name an input.`);
  const advice = fieldbusAdvice(mode, name);
  if (advice) return place.error(`${advice}.`);
  const otherMode = MODES.find((other) => findSignal(other, name));
  if (otherMode)
    return place.error(`${quote(name)} is a signal of ${otherMode} mode. Check the name, or mode.`);
  return place.error(
    `${quote(name)} is not an input. Modules I0, I2, I4 and I5 have .0 to .9; I1 and I3 have .0 to .15.${didYouMean(name, signalNames(mode, "input"))}`,
  );
}
