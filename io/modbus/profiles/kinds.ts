// The port that is a bus coupler, and the drive on its analogue terminals.
import type { AxisName, Mode } from "../../../spc200/names.ts";
import { findSignal, type Signal } from "../../../spc200/signals.ts";
import { CalibratedDrive } from "../../calibrated-drive.ts";
import type { Claim, DriveKind, PortContext, PortKind, PortsOfProject } from "../../kind.ts";
import { loadClient, makeBuses } from "../client/bus.ts";
import type { ModbusClientPort } from "../client/client-port.ts";
import { VALVE_POWER } from "../client/signal-block.ts";
import { DriveMailbox } from "../drive/drive-mailbox.ts";
import { DrivePump } from "../drive/drive-pump.ts";
import { ModbusDrive } from "../drive/modbus-drive.ts";
import { serverLabel } from "../protocol/server-address.ts";
import { checkCouplers, placeOf } from "./check.ts";
import { makeCouplers } from "./coupler.ts";
import { channelOf, railOf, watchdogMsOf } from "./rail.ts";
import {
  type CouplerDriveEntry,
  type CouplerEntry,
  declareCoupler,
  declareCouplerDrive,
} from "./settings.ts";

export const couplerKind: PortKind<CouplerEntry> = {
  declare: declareCoupler,
  check: checkCouplers,
  needs: () => ({}),
  claims: (entry, _mode, place) =>
    (railOf(entry)?.channels.inputs ?? []).map((channel): Claim => [channel.name, placeOf(channel, place)]),
  wireOf,
  reachesMachine: () => true,
  holdsRelay: (entry) => channelOf(railOf(entry), "outputs", VALVE_POWER) !== undefined,
  connection: serverLabel,
  create: createPort,
  makeSafe: async (entry, context) => (await createPort(entry, context)).makeSafeOnce(),
};

export const couplerDriveKind: DriveKind<CouplerDriveEntry> = {
  declare: declareCouplerDrive,
  check: checkCouplers,
  needs: () => ({}),
  open(entry, { name, ports, mailbox }) {
    const coupler = couplerOf(name, ports);
    const times = { timeoutMs: coupler.timeoutMs, watchdogMs: watchdogMsOf(coupler, railOf(coupler)) };
    return { drive: new CalibratedDrive(new ModbusDrive(times, new DriveMailbox(mailbox)), entry) };
  },
  link: {
    connection: ({ name }, ports) => serverLabel(couplerOf(name, ports)),
    createMailbox: () => new DriveMailbox().buffer,
    preload: loadClient,
    create: (drives, ports, parts) =>
      new DrivePump(
        drives.map(({ name, mailbox }) => ({
          axis: name,
          settings: parts.of(makeCouplers).of(couplerOf(name, ports)).driveSettings(name),
          mailbox: new DriveMailbox(mailbox),
        })),
        parts.of(makeBuses),
      ),
  },
  makeSafe(_entry, { name, ports, parts }) {
    const settings = parts.of(makeCouplers).of(couplerOf(name, ports)).closingSettings(name);
    return new DrivePump(
      [{ axis: name, settings, mailbox: new DriveMailbox() }],
      parts.of(makeBuses),
    ).makeSafeOnce();
  },
};

async function createPort(entry: CouplerEntry, { mode, parts }: PortContext): Promise<ModbusClientPort> {
  const { ModbusClientPort } = await import("../client/client-port.ts");
  return new ModbusClientPort(parts.of(makeCouplers).of(entry).portSettings(), mode, parts.of(makeBuses));
}

function couplerOf(axis: AxisName, ports: PortsOfProject): CouplerEntry {
  const couplers = ports.filter((port): port is CouplerEntry => port.type === "coupler");
  const coupler = couplers.find((entry) => channelOf(railOf(entry), "valves", axis));
  if (!coupler) throw new Error(`No coupler has the valve of axis ${axis}. Run spc200 check.`);
  return coupler;
}

function wireOf(entry: CouplerEntry, mode: Mode, { direction, pin }: Signal): string | undefined {
  const channel = railOf(entry).channels[`${direction}s`].find(
    ({ name = "" }) => findSignal(mode, name)?.pin === pin,
  );
  return (
    channel && `terminal ${channel.terminal.position} (${channel.terminal.model}), channel ${channel.number}`
  );
}
