// One bus coupler: recognises it, makes it safe whatever state it is in, and gives its drives and its port their settings.
import { setTimeout as sleep } from "node:timers/promises";
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { AxisName } from "../../../spc200/names.ts";
import { type Care, type Preparation, Sessions } from "../client/care.ts";
import type { ModbusClient } from "../client/client.ts";
import { DeviceError, falseIfRefused, ModbusExceptionError } from "../client/client-errors.ts";
import type { ClientPortSettings } from "../client/client-port.ts";
import { toWords } from "../drive/drive-registers.ts";
import type { ModbusDriveSettings } from "../drive/drive-slot.ts";
import { serverLabel } from "../protocol/server-address.ts";
import type { Channel, CouplerRegisters, Rail } from "./profile.ts";
import { channelOf, railOf, registerOf, watchdogMsOf } from "./rail.ts";
import type { CouplerEntry } from "./settings.ts";

const POLL_MS = 2;
/** A set-up writes to EEPROMs, so one that cannot succeed is repeated slowly. */
const SET_UP_PAUSE_MS = 5000;
/** What both makes answer once their watchdog has run out. */
const DEVICE_FAILURE = 4;
const ILLEGAL_ADDRESS = 2;

/** A coupler whose watchdog has run out may refuse even to name its terminals. */
type Licence = "may reset" | "only look";

/** For `SharedParts`: the drives and the port of one coupler have to share it. */
export function makeCouplers(): { of(entry: CouplerEntry): Coupler; close(): void } {
  const couplers = new Map<string, Coupler>();
  return {
    of(entry) {
      const coupler = couplers.get(serverLabel(entry)) ?? new Coupler(entry);
      couplers.set(serverLabel(entry), coupler);
      return coupler;
    },
    close: () => couplers.clear(),
  };
}

class Coupler {
  private readonly entry: CouplerEntry;
  private readonly rail: Rail;
  private readonly registers: CouplerRegisters;
  private setUpHasFailed = false;
  private readonly care: Care = {
    sessions: new Sessions(),
    makeSafe: async (client, writeSafe) => {
      await this.recognise(client, "may reset");
      if (!(await isTaken(writeSafe()))) await this.secure(client);
    },
    prepare: (client, preparation) => this.prepare(client, preparation),
  };

  constructor(entry: CouplerEntry) {
    this.entry = entry;
    this.rail = railOf(entry);
    this.registers = this.rail.profile.createRegisters(this.rail);
  }

  driveSettings(axis: AxisName): ModbusDriveSettings {
    const { entry, rail, care } = this;
    const [sensor, valve] = (["sensors", "valves"] as const).map((carries) =>
      registerOf(channelOf(rail, carries, axis) as Channel),
    );
    return {
      ...entry,
      care,
      sensor: { ...sensor, table: entry.writeFunction === 23 ? "holding-registers" : "input-registers" },
      valve,
      maxGap: Infinity,
      // A valve may be wired to one, whose axis is not in the project yet.
      spareValves: rail.channels.valves.filter(({ name }) => !name).map(registerOf),
    };
  }

  /** The port also looks after the coupler, in the turns that the drives leave it. */
  portSettings(): ClientPortSettings {
    const { entry, registers } = this;
    const { channels } = this.rail;
    const signals = (list: readonly Channel[]): string[] => list.map(({ name = "unused" }) => name);
    const isWritten = channels.outputs.length > 0 || channels.valves.some(({ name }) => name);
    const watchdogMs = watchdogMsOf(entry, this.rail);
    return {
      ...entry,
      writeFunction: 16,
      pollMs: POLL_MS,
      read: [{ table: "discrete-inputs", address: 0, signals: signals(channels.inputs) }],
      write: [{ table: "coils", address: 0, signals: signals(channels.outputs) }],
      care: {
        ...this.care,
        arm: isWritten ? (client) => registers.startWatchdog(client, watchdogMs) : undefined,
        checkHealth: (client) => registers.checkHealth(client),
        // Left running, the watchdog would trade the 5 V for a fallback.
        release: (client) => this.secure(client),
      },
    };
  }

  /** For closing one valve from outside the session, which may still stand: resetting the coupler is left to the port. */
  closingSettings(axis: AxisName): ModbusDriveSettings {
    const makeSafe: Care["makeSafe"] = async (client, writeSafe) => {
      await this.recognise(client, "only look");
      await writeSafe();
    };
    return { ...this.driveSettings(axis), care: { ...this.care, makeSafe } };
  }

  private async prepare(client: ModbusClient, preparation: Preparation): Promise<void> {
    const { lastFailure, signal } = preparation;
    await this.secure(client);
    const isUnsupported =
      lastFailure instanceof ModbusExceptionError && lastFailure.exception < DEVICE_FAILURE;
    if (this.setUpHasFailed || isUnsupported) await sleep(SET_UP_PAUSE_MS, undefined, { signal });
    this.setUpHasFailed = false;
    await this.registers.setUp(client, preparation).catch((error) => {
      this.setUpHasFailed = error instanceof DeviceError;
      throw error;
    });
  }

  /** Leaves every valve at 5 V and every output at 0. Only once that is confirmed is the watchdog stopped. */
  private async secure(client: ModbusClient): Promise<void> {
    // Before the reset too, since that may put out what the coupler last had.
    await isTaken(this.writeSafeImage(client));
    await this.registers.clearLatch(client);
    await this.writeSafeImage(client);
    await this.registers.stopWatchdog(client);
    await this.registers.startBus?.(client);
  }

  private async writeSafeImage(client: ModbusClient): Promise<void> {
    const { valves, outputs } = this.rail.channels;
    const words = valves.flatMap((channel) => toWords(registerOf(channel), SAFE_VALVE_VOLTS));
    if (words.length > 0) await client.writeRegisters(valves[0].address, words);
    if (outputs.length > 0) await client.writeCoils(0, Array(outputs.length).fill(false));
  }

  /** Ahead of every safe write: on another rail, the count for 5 V is another voltage, or goes to another output. */
  private async recognise(client: ModbusClient, licence: Licence): Promise<void> {
    const { profile, model, terminals } = this.rail;
    const listed = [{ id: profile.couplers[model], model }, ...terminals, { id: 0, model: "none" }];
    const ids = await this.readIds(client, listed.length, licence);
    const position = listed.findIndex(({ id }, index) => id !== ids[index]);
    if (position === 0) throw this.stranger(client, `it calls itself ${ids[0]}`);
    if (position < 0) return;
    const found = ids[position] === 0 ? "nothing" : profile.describeId(ids[position]);
    throw new DeviceError(
      `The ${model} at ${client.server} has ${found} as terminal ${position}, where the project lists ${listed[position].model}. No output is written until terminals agrees with the rail.`,
    );
  }

  private async readIds(client: ModbusClient, count: number, licence: Licence): Promise<number[]> {
    const read = (): Promise<number[]> => client.readHoldingRegisters(this.rail.profile.railAddress, count);
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof ModbusExceptionError)) throw error;
      if (error.exception === ILLEGAL_ADDRESS) throw this.stranger(client, "it has no list of terminals");
      if (error.exception !== DEVICE_FAILURE || licence === "only look") throw error;
      await this.registers.clearLatch(client);
      return read();
    }
  }

  private stranger({ server }: ModbusClient, sign: string): DeviceError {
    return new DeviceError(
      `The device at ${server} is no ${this.rail.model}: ${sign}. Check host and model.`,
    );
  }
}

function isTaken(request: Promise<void>): Promise<boolean> {
  return request.then(() => true, falseIfRefused);
}
