// The Beckhoff EK9000, with EtherCAT terminals.
import { setTimeout as sleep } from "node:timers/promises";
import type { Preparation } from "../client/care.ts";
import type { ModbusClient } from "../client/client.ts";
import { DeviceError, falseIfRefused, ModbusExceptionError } from "../client/client-errors.ts";
import { setValveFallback } from "./el41xx-fallback.ts";
import type { Carried, CouplerRegisters, Profile, Rail, RailTerminal } from "./profile.ts";
import { read, settle } from "./registers.ts";

const REGISTER = {
  analogueOutputBits: 0x1010,
  fallbackCount: 0x1021,
  busIsWell: 0x1040,
  watchdogMs: 0x1120,
  watchdogReset: 0x1121,
  watchdogFeed: 0x1122,
  fallback: 0x1123,
  writeLock: 0x1124,
  busStart: 0x1140,
} as const;
/** Not by reads, which a second client could make for a controller that has died. */
const FEED = { writes: 0, off: 2 } as const;
/** The other fallbacks are 0 V, which is full flow, and the last voltage. */
const STOP_THE_BUS = 2;

/** For this long after a start of its E-bus, the coupler takes no fallback. */
const UNGUARDED_MS = 5000;
/** Within one attempt, so that a shutdown does not wait for it. */
const BUS_START_WAIT_MS = 500;
const POLL_MS = 20;

const el = (id: number, carries: Carried, channelCount: number): [string, RailTerminal] => [
  `EL${id}`,
  { id, carries, channelCount, fullScale: 32_767, step: 1 },
];

export const EK9000: Profile = {
  couplers: { EK9000: 9000 },
  terminals: Object.fromEntries([
    el(3162, "sensors", 2),
    el(3164, "sensors", 4),
    el(4102, "valves", 2),
    el(4104, "valves", 4),
    el(1008, "inputs", 8),
    el(1809, "inputs", 16),
    el(2008, "outputs", 8),
    el(2809, "outputs", 16),
  ]),
  passiveTerminals: ["EL9011"],
  railAddress: 0x6000,
  describeId: (id) => `EL${id}`,
  wordsPerSensor: 2,
  firstValveAddress: 0x0800,
  watchdog: { defaultMs: 50, stepMs: 1 },
  fallsToZero: false,
  createRegisters: (rail) => new Ek9000Registers(rail),
};

class Ek9000Registers implements CouplerRegisters {
  private readonly rail: Rail;
  private busStartedAtMs = -Infinity;
  private fallbackCount = 0;
  private watchdogIsOn = false;

  constructor(rail: Rail) {
    this.rail = rail;
  }

  async clearLatch(client: ModbusClient): Promise<void> {
    // With our fallback, a watchdog that has run out has stopped the bus.
    const isGuarded = async (): Promise<boolean> =>
      (await readStatus(client)).busIsWell && (await read(client, REGISTER.fallback)) === STOP_THE_BUS;
    if (await isGuarded().catch(falseIfRefused)) return;
    try {
      await client.writeRegister(REGISTER.watchdogReset, 1);
    } catch (error) {
      if (!(error instanceof ModbusExceptionError)) throw error;
      throw new DeviceError(
        `The EK9000 at ${client.server} takes no write (exception ${error.exception}). As shipped it has one writer only: disconnect its other Modbus client.`,
      );
    }
  }

  async stopWatchdog(client: ModbusClient): Promise<void> {
    this.watchdogIsOn = false;
    await settle(client, REGISTER.watchdogFeed, FEED.off);
    // Else a connection that died with its cable would bar the next one, and the stop hook.
    await settle(client, REGISTER.writeLock, 0);
  }

  async startBus(client: ModbusClient): Promise<void> {
    if ((await readStatus(client)).busIsWell) return;
    if (!this.isUnguarded) {
      await client.writeRegister(REGISTER.busStart, 1);
      this.busStartedAtMs = performance.now();
    }
    const giveUpMs = performance.now() + BUS_START_WAIT_MS;
    while (!(await readStatus(client)).busIsWell) {
      if (performance.now() > giveUpMs) throw busFailure(client, "has not started");
      await sleep(POLL_MS);
    }
  }

  async setUp(client: ModbusClient, { signal, log }: Preparation): Promise<void> {
    const { fallbackCount } = await readStatus(client);
    // After a fallback that we have not seen, someone else has started the bus, perhaps just now.
    if (fallbackCount !== 0 && fallbackCount !== this.fallbackCount && !this.isUnguarded)
      this.busStartedAtMs = performance.now();
    this.fallbackCount = fallbackCount;
    await this.checkImage(client);
    for (const terminal of this.rail.terminals)
      if (terminal.carries === "valves") await setValveFallback(client, terminal);
    await settle(client, REGISTER.fallback, STOP_THE_BUS);
    if (this.isUnguarded)
      log(
        "info",
        `The EK9000 at ${client.server} has been in its fallback. Its watchdog rests for ${UNGUARDED_MS / 1000} s after its E-bus starts again, so spc200 waits.`,
      );
    while (this.isUnguarded) await sleep(POLL_MS, undefined, { signal });
  }

  async startWatchdog(client: ModbusClient, watchdogMs: number): Promise<void> {
    await settle(client, REGISTER.watchdogMs, watchdogMs);
    await client.writeRegister(REGISTER.watchdogFeed, FEED.writes);
    this.watchdogIsOn = true;
  }

  async checkHealth(client: ModbusClient): Promise<void> {
    const { busIsWell, fallbackCount } = await readStatus(client);
    if (!busIsWell) throw busFailure(client, "has stopped");
    if (fallbackCount !== this.fallbackCount) throw busFailure(client, "has been in its fallback");
    if (this.watchdogIsOn && (await read(client, REGISTER.watchdogFeed)) !== FEED.writes)
      throw new DeviceError(
        `Another client has changed the watchdog of the EK9000 at ${client.server}. Disconnect it.`,
      );
  }

  private get isUnguarded(): boolean {
    return performance.now() < this.busStartedAtMs + UNGUARDED_MS;
  }

  /** A terminal that was set to another data format has the same id, and would shift every address behind it. */
  private async checkImage(client: ModbusClient): Promise<void> {
    const { valves, sensors } = this.rail.channels;
    const expected = [16 * valves.length, 16 * EK9000.wordsPerSensor * sensors.length];
    const found = await client.readInputRegisters(REGISTER.analogueOutputBits, 2);
    if (found.every((bits, index) => bits === expected[index])) return;
    throw new DeviceError(
      `The EK9000 at ${client.server} has ${found[0]} bits of analogue outputs and ${found[1]} of inputs, where its terminals should give ${expected.join(" and ")}. Restore the terminals' default settings.`,
    );
  }
}

async function readStatus(client: ModbusClient): Promise<{ busIsWell: boolean; fallbackCount: number }> {
  const { fallbackCount: first, busIsWell: last } = REGISTER;
  const words = await client.readInputRegisters(first, last - first + 1);
  return { busIsWell: words[last - first] === 1, fallbackCount: words[0] };
}

function busFailure({ server }: ModbusClient, what: string): DeviceError {
  return new DeviceError(
    `The E-bus of the EK9000 at ${server} ${what}. Its watchdog ran out, or a terminal is loose or faulty: look at its LEDs.`,
  );
}
