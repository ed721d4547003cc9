// Checks the addresses, signals and scaling that one remote I/O port or Modbus drive names.

import { fieldbusAdvice } from "../../../spc200/fieldbus-address.ts";
import type { Mode } from "../../../spc200/names.ts";
import { signalNames } from "../../../spc200/signals.ts";
import { type Draft, didYouMean, type Place, quote } from "../../project-file.ts";
import type { ClientPortEntry } from "../client/settings.ts";
import { addressCount, entryPins, holdsRegisters, VALVE_POWER } from "../client/signal-block.ts";
import { wordCount } from "../drive/drive-registers.ts";
import type { ModbusDriveEntry } from "../drive/settings.ts";

export type ClientPort = Draft<ClientPortEntry>;
export type DriveDraft = Draft<ModbusDriveEntry>;

export interface PlacedClient {
  readonly settings: ClientPort | DriveDraft;
  readonly place: Place;
}

export function isDrive(settings: ClientPort | DriveDraft): settings is DriveDraft {
  return settings.type === "modbus";
}

export interface WrittenRange {
  readonly table: string;
  readonly address: number;
  readonly count: number;
  readonly carriesSignals?: boolean;
  readonly place: Place;
}

const LAST_ADDRESS = 65_535;
/** What one Modbus request can carry. */
const MOST = { read: { bits: 2000, registers: 125 }, write: { bits: 1968, registers: 123 } } as const;

/** The same for all entries on one device. */
export function unitOf({ settings, place }: PlacedClient): string {
  const server = settings.path ?? (settings.host && `${settings.host.toLowerCase()}:${settings.port}`);
  return server ? `${server} ${settings.unitId}` : place.path;
}

/** Returns what the port writes. The names in read blocks are checked with the other inputs. */
export function checkBlocks(port: ClientPort, mode: Mode | undefined, place: Place): WrittenRange[] {
  const written: WrittenRange[] = [];
  if (port.read?.length === 0 && port.write?.length === 0)
    place.error("this port carries no signals. Give it a read or a write block.");
  if (!mode) return written;
  for (const key of ["read", "write"] as const) {
    const sources = new Set<number>();
    for (const [index, block] of (port[key] ?? []).entries()) {
      const { table, address, signals } = block ?? {};
      if (!table || !signals) continue;
      const at = place.at(key).at(index);
      let bitCount = 0;
      for (const [item, name = "unused"] of signals.entries()) {
        const pins = entryPins(mode, key === "read" ? "input" : "output", name);
        bitCount += pins?.length ?? 1;
        if (key === "write" && !pins)
          refuseOutput(mode, name, at.at("signals").at(item), "List it under read.");
        if (key === "write" || !pins) continue;
        if (pins.some((pin) => pin !== undefined && sources.has(pin)))
          at.at("signals")
            .at(item)
            .error(`${quote(name)} is read twice, and an input has one source. Remove one.`);
        for (const pin of pins) if (pin !== undefined) sources.add(pin);
      }
      const count = addressCount(table, bitCount);
      const unit = holdsRegisters(table) ? "registers" : "bits";
      if (count === 0) at.at("signals").error("the list is empty. Name a signal, or remove the block.");
      if (count > MOST[key][unit])
        at.at("signals").error(
          `${count} ${unit} do not fit one request, which takes ${MOST[key][unit]}. Split the block.`,
        );
      if (address === undefined) continue;
      checkEnd(address, count, at);
      if (key === "write") written.push({ table, address, count, carriesSignals: true, place: at });
    }
  }
  return written;
}

/** Returns what the drive writes. */
export function checkRegisters(drive: DriveDraft, place: Place): WrittenRange[] {
  const written: WrittenRange[] = [];
  for (const key of ["sensor", "valve"] as const) {
    const { address, counts = [], bits, signed, float } = drive[key] ?? {};
    const at = place.at(key);
    if (bits === undefined || signed === undefined) continue;
    if (float && bits === 16 && at.at("bits").isWritten)
      at.at("bits").error("a float has 32 bits, not 16. Remove bits, or float.");
    const lowest = signed ? -(2 ** (bits - 1)) : 0;
    const highest = lowest + 2 ** bits - 1;
    const misfit = counts.find((count) => count !== undefined && (count < lowest || count > highest));
    if (misfit !== undefined && !float)
      at.at("counts").error(
        `${misfit} does not fit ${bits} ${signed ? "signed" : "unsigned"} bits, ${lowest} to ${highest}. Check counts, bits and signed.`,
      );
    else if (counts[0] !== undefined && counts[0] === counts[1])
      at.at("counts").error(
        `both are ${counts[0]}. Give the count at 0 V and the count at 10 V, such as [0, 32767].`,
      );
    if (address === undefined) continue;
    const count = wordCount({ bits, float });
    checkEnd(address, count, at);
    if (key === "valve") written.push({ table: "holding-registers", address, count, place: at });
  }
  return written;
}

function checkEnd(address: number, count: number, place: Place): void {
  const last = address + count - 1;
  if (last > LAST_ADDRESS)
    place
      .at("address")
      .error(`from ${address} it reaches ${last}, past the last address, ${LAST_ADDRESS}. Start lower.`);
}

export function refuseOutput(mode: Mode, name: string, place: Place, remedyForInput: string): void {
  const advice = fieldbusAdvice(mode, name);
  if (advice) place.error(`${advice}.`);
  else if (entryPins(mode, "input", name)) place.error(`${quote(name)} is an input. ${remedyForInput}`);
  else
    place.error(
      `${quote(name)} is not an output in ${mode} mode. Modules Q0, Q2, Q4 and Q5 have .0 to .7; Q1 and Q3 have .0 to .15.${didYouMean(name, [...signalNames(mode, "output"), VALVE_POWER])}`,
    );
}
