// The drive on analogue Modbus modules.
import { CalibratedDrive } from "../../io/calibrated-drive.ts";
import type { DriveKind, LinkedDrive } from "../../io/kind.ts";
import { loadClient, makeBuses } from "../../io/modbus/client/bus.ts";
import { DriveMailbox } from "../../io/modbus/drive/drive-mailbox.ts";
import { DrivePump } from "../../io/modbus/drive/drive-pump.ts";
import { ModbusDrive } from "../../io/modbus/drive/modbus-drive.ts";
import { serialNeeds } from "../../io/modbus/protocol/serial-needs.ts";
import { serverLabel } from "../../io/modbus/protocol/server-address.ts";
import type { SharedParts } from "../../io/shared-parts.ts";
import { checkModbusClients } from "../project/check/check-modbus-clients.ts";
import { declareModbusDrive, type ModbusDriveEntry } from "../project/schema/drives/modbus.ts";

export const modbusDriveKind: DriveKind<ModbusDriveEntry> = {
  declare: declareModbusDrive,
  check: checkModbusClients,
  needs: ({ path }) => serialNeeds(path),
  open: (entry, { mailbox }) => ({
    drive: new CalibratedDrive(new ModbusDrive(entry, new DriveMailbox(mailbox)), entry),
  }),
  link: {
    connection: serverLabel,
    createMailbox: () => new DriveMailbox().buffer,
    preload: loadClient,
    create: createPump,
  },
  makeSafe: (entry, { name, parts }) =>
    createPump([{ name, entry, mailbox: new DriveMailbox().buffer }], parts).makeSafeOnce(),
};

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
