// Checks the remote I/O ports and Modbus drives, each by itself and against those on the same server or line.

import { FULL_SCALE_VOLTS } from "../../../spc200/motion/channel.ts";
import { LONGEST_CYCLE_S } from "../../../spc200/motion/monitoring/loop-check.ts";
import { checkSensor } from "../../check-sensor.ts";
import { drivesOf, type HardwareDraft, type Place, portsOf } from "../../project-file.ts";
import type { ClientPortEntry } from "../client/settings.ts";
import type { ModbusDriveEntry } from "../drive/settings.ts";
import { BITS_PER_CHARACTER, frameGapMs } from "../protocol/serial-line.ts";
import type { RtuServerEntry } from "../server/settings.ts";
import {
  checkBlocks,
  checkRegisters,
  type DriveDraft,
  isDrive,
  type PlacedClient,
  unitOf,
  type WrittenRange,
} from "./blocks.ts";
import { checkDeviceKeys, refuseRaisedOutputs } from "./device-keys.ts";
import { checkEndRoom } from "./end-room.ts";
import { checkStopBits } from "./stop-bits.ts";

const LINE_KEYS = ["baudRate", "parity", "stopBits"] as const;
const SLOWEST_GOOD_CYCLE_MS = 10;
const HIGHEST_SERIAL_UNIT = 247;
/** A request, and the wait for the scan. */
export const SHORTEST_TCP_CYCLE_MS = 2;

export function checkModbusClients(draft: HardwareDraft): void {
  const drives = drivesOf<ModbusDriveEntry>(draft, "modbus");
  const clients = [...drives, ...portsOf<ClientPortEntry>(draft, "modbus-client")].map(
    ({ entry, place }): PlacedClient => ({ settings: entry, place }),
  );
  for (const drive of drives) {
    const { path } = drive.entry;
    const onLine = clients.filter(({ settings }) => settings.path === path);
    const linkCycleMs = path === undefined ? SHORTEST_TCP_CYCLE_MS : shortestCycleMs(onLine, drive.entry);
    checkSensor(drive, draft, { stepVolts: stepVoltsOf(drive.entry), linkCycleMs });
    if (drive.entry.watchdogMs) checkEndRoom(drive, drive.entry.watchdogMs);
  }

  const writtenByUnit = new Map<string, WrittenRange[]>();
  for (const client of clients) {
    const { settings, place } = client;
    // A key whose value was refused is there, but undefined.
    if ("host" in settings === "path" in settings)
      place.error(
        `give either host, for Modbus TCP, or path, for Modbus RTU${"host" in settings ? ", but not both" : ""}.`,
      );
    else if (settings.path !== undefined) checkLine(client, clients, draft);

    checkDeviceKeys(client, clients);

    const writes = isDrive(settings)
      ? checkRegisters(settings, place)
      : checkBlocks(settings, draft.mode, place);
    const unit = unitOf(client);
    writtenByUnit.set(unit, [...(writtenByUnit.get(unit) ?? []), ...writes]);
  }
  for (const writes of writtenByUnit.values()) checkOverlaps(writes);
  for (const client of clients) refuseRaisedOutputs(client, writtenByUnit.get(unitOf(client)) ?? []);
}

/** One count. A module may have fewer bits than its counts suggest. */
function stepVoltsOf({
  sensor: { counts: [atZero = 0, atFullScale = 0] = [], float } = {},
}: DriveDraft): number {
  return float || atZero === atFullScale ? 0 : FULL_SCALE_VOLTS / Math.abs(atFullScale - atZero);
}

function checkOverlaps(writes: readonly WrittenRange[]): void {
  for (const [index, { table, address, count, place }] of writes.entries()) {
    const other = writes
      .slice(0, index)
      .find((it) => it.table === table && it.address < address + count && address < it.address + it.count);
    if (other)
      place
        .at("address")
        .error(
          `${table === "coils" ? "coil" : "holding register"} ${Math.max(address, other.address)} is already written by ${other.place.path}. Give each its own addresses.`,
        );
  }
}

function checkLine(
  { settings, place }: PlacedClient,
  clients: readonly PlacedClient[],
  draft: HardwareDraft,
): void {
  const { path, unitId = 1 } = settings;
  const onLine = clients.filter((other) => other.settings.path === path);
  const [first] = onLine;
  for (const key of LINE_KEYS) {
    const [own, theirs] = [settings[key], first.settings[key]];
    if (own !== undefined && theirs !== undefined && own !== theirs)
      place
        .at(key)
        .error(`${own} differs from ${theirs} in ${first.place.path}, on the same line. Make them equal.`);
  }
  if (unitId < 1 || unitId > HIGHEST_SERIAL_UNIT)
    place
      .at("unitId")
      .error(`no unit answers to ${unitId} on a serial line. Use 1 to ${HIGHEST_SERIAL_UNIT}.`);
  if (first.place === place) checkStopBits(settings, place);
  const server = portsOf<RtuServerEntry>(draft, "modbus-rtu-server").find(({ entry }) => entry.path === path);
  if (server)
    place
      .at("path")
      .error(
        `${server.place.path} is a server on this line, and a line has one master. Use a second adapter.`,
      );
  if (onLine.find((other) => isDrive(other.settings))?.place === place)
    warnOfSlowLine(onLine, settings, place);
}

/** A lower bound: one read and one write for each unit with drives, and one request of each port. */
function shortestCycleMs(
  onLine: readonly PlacedClient[],
  { path = "", baudRate }: PlacedClient["settings"],
): number {
  if (baudRate === undefined) return 0;
  const drives = onLine.map(({ settings }) => settings).filter(isDrive);
  const requestsByUnit = new Map(
    drives.map(({ unitId, writeFunction }) => [unitId, writeFunction === 23 ? 1 : 2]),
  );
  const requests = [...requestsByUnit.values()].reduce(
    (sum, count) => sum + count,
    onLine.length - drives.length,
  );
  // Reading one register takes 8 + 7 bytes, writing one 8 + 8; each frame has its gap.
  const requestMs =
    (15.5 * BITS_PER_CHARACTER * 1000) / baudRate +
    2 * frameGapMs({ path, baudRate, parity: "even", stopBits: 1 });
  return requests * requestMs;
}

function warnOfSlowLine(
  onLine: readonly PlacedClient[],
  settings: PlacedClient["settings"],
  place: Place,
): void {
  const { baudRate } = settings;
  const cycleMs = shortestCycleMs(onLine, settings);
  if (cycleMs > SLOWEST_GOOD_CYCLE_MS)
    place
      .at("baudRate")
      .warn(
        `at ${baudRate} baud a cycle on this line takes at least ${cycleMs.toFixed(0)} ms, and above ${SLOWEST_GOOD_CYCLE_MS} ms an axis positions slowly or not at all. Above ${1000 * LONGEST_CYCLE_S} ms it is the fault link-slow. Use 115200 baud or more on a line of its own, or Modbus TCP.`,
      );
}
