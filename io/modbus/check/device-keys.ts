// Checks the keys that fit a drive or a port to its device: its functions, its writes on connecting, its health.
import { isDeepStrictEqual } from "node:util";
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { Place } from "../../project-file.ts";
import { hex } from "../client/client-errors.ts";
import { type AnalogueRegister, toVolts, toWords, wordCount } from "../drive/drive-registers.ts";
import {
  type ClientPort,
  type DriveDraft,
  isDrive,
  type PlacedClient,
  unitOf,
  type WrittenRange,
} from "./blocks.ts";

/** The drives of a unit share their requests. */
const OF_THE_UNIT = ["writeFunction", "maxGap", "onConnect", "health"] as const;

export function checkDeviceKeys({ settings, place }: PlacedClient, clients: readonly PlacedClient[]): void {
  const drives = clients.flatMap((other) =>
    isDrive(other.settings) && unitOf(other) === unitOf({ settings, place })
      ? [{ settings: other.settings, place: other.place }]
      : [],
  );
  if (isDrive(settings)) {
    checkDriveFunction(settings, place);
    for (const key of OF_THE_UNIT)
      if (!isDeepStrictEqual(settings[key], drives[0].settings[key]))
        place
          .at(key)
          .error(`differs from that of ${drives[0].place.path}, on the same unit. Give both the same.`);
  } else checkPortFunction(settings, place);
  checkConnectWrites(
    { settings, place },
    drives.map((drive) => drive.settings),
  );
  const { mask = 0xffff, equals = 0 } = settings.health ?? {};
  if (equals & ~mask)
    place
      .at("health")
      .at("equals")
      .error(`${hex(equals)} has bits outside the mask, ${hex(mask)}, so it can never be read. Check both.`);
}

function checkDriveFunction({ writeFunction, sensor, valve }: DriveDraft, place: Place): void {
  if (writeFunction === 23 && sensor?.table === "input-registers")
    place
      .at("writeFunction")
      .error('function 23 reads holding registers. Give the sensor "table: holding-registers", or use 16.');
  if (writeFunction === 6 && valve?.bits && wordCount({ bits: valve.bits, float: valve.float }) > 1)
    place
      .at("writeFunction")
      .error("function 6 would write half of the valve's two registers, which can be any voltage. Use 16.");
}

function checkPortFunction({ writeFunction, read = [], write = [] }: ClientPort, place: Place): void {
  const combined = [read[0], write[0], ...write];
  if (writeFunction === 23 && combined.some((block) => block?.table !== "holding-registers"))
    place
      .at("writeFunction")
      .error(
        "function 23 needs the first read block, and every write block, in holding-registers. Move them there, or use 16.",
      );
}

function checkConnectWrites({ settings, place }: PlacedClient, drives: readonly DriveDraft[]): void {
  for (const [index, { table, address, value } = {}] of (settings.onConnect ?? []).entries()) {
    if (address === undefined || value === undefined) continue;
    const at = place.at("onConnect").at(index).at("value");
    if (table === "coils") {
      if (value > 1) at.error(`a coil cannot take ${value}. Write 0 or 1.`);
      continue;
    }
    for (const { valve } of drives) {
      const volts = voltsAfter(valve, address, value);
      if (volts !== undefined)
        at.error(
          `register ${address} is a valve's, and ${value} there is ${volts.toFixed(2)} V. Only 5 V shuts it. Remove this write.`,
        );
    }
  }
}

/** `written`: by all on its unit. */
export function refuseRaisedOutputs(
  { settings, place }: PlacedClient,
  written: readonly WrittenRange[],
): void {
  for (const [index, { table, address = -1, value } = {}] of (settings.onConnect ?? []).entries()) {
    const block = written.find(
      (it) =>
        it.carriesSignals && it.table === table && it.address <= address && address < it.address + it.count,
    );
    if (block && value)
      place
        .at("onConnect")
        .at(index)
        .at("value")
        .error(`${value} would raise an output of ${block.place.path} that nobody has asked for. Write 0.`);
  }
}

/** Undefined if the write leaves the valve shut. */
function voltsAfter(valve: DriveDraft["valve"], address: number, value: number): number | undefined {
  const [atZero, atFullScale] = valve?.counts ?? [];
  if (valve?.address === undefined || atZero === undefined || atFullScale === undefined) return undefined;
  const register = { ...valve, counts: [atZero, atFullScale] } as AnalogueRegister;
  const words = toWords(register, SAFE_VALVE_VOLTS);
  const offset = address - valve.address;
  return (words[offset] ?? value) === value ? undefined : toVolts(register, words.with(offset, value));
}
