// The drive on analogue Modbus modules.
import { CalibratedDrive } from "../../calibrated-drive.ts";
import type { DriveKind, LinkedDrive } from "../../kind.ts";
import type { SharedParts } from "../../shared-parts.ts";
import { checkModbusClients } from "../check/clients.ts";
import { loadClient, makeBuses } from "../client/bus.ts";
import { serialNeeds } from "../protocol/serial-needs.ts";
import { serverLabel } from "../protocol/server-address.ts";
import { DriveMailbox } from "./drive-mailbox.ts";
import { DrivePump } from "./drive-pump.ts";
import { ModbusDrive } from "./modbus-drive.ts";
import { declareModbusDrive, type ModbusDriveEntry } from "./settings.ts";

export const modbusDriveKind: DriveKind<ModbusDriveEntry> = {
  declare: declareModbusDrive,
  check: checkModbusClients,
  needs: ({ path }) => serialNeeds(path),
  buildOf,
  open: (entry, { mailbox }) => ({
    drive: new CalibratedDrive(new ModbusDrive(entry, new DriveMailbox(mailbox)), entry),
  }),
  link: {
    connection: ({ entry }) => serverLabel(entry),
    createMailbox: () => new DriveMailbox().buffer,
    preload: loadClient,
    create: (drives, _ports, parts) => createPump(drives, parts),
  },
  makeSafe: (entry, { name, parts }) =>
    createPump([{ name, entry, mailbox: new DriveMailbox().buffer }], parts).makeSafeOnce(),
};

function buildOf(entry: ModbusDriveEntry): object {
  const { onConnect: _, health: __, watchdogMs: ___, writeFunction, maxGap, ...build } = entry;
  const [sensor, valve] = [entry.sensor, entry.valve].map((one) => ({
    ...one,
    float: one.float || undefined,
  }));
  return {
    ...build,
    sensor,
    valve,
    ...(writeFunction !== 16 && { writeFunction }),
    ...(maxGap > 0 && { maxGap }),
  };
}

function createPump(drives: readonly LinkedDrive<ModbusDriveEntry>[], parts: SharedParts): DrivePump {
  return new DrivePump(
    drives.map(({ name, entry, mailbox }) => ({
      axis: name,
      settings: entry,
      mailbox: new DriveMailbox(mailbox),
    })),
    parts.of(makeBuses),
  );
}
