// The WAGO 750 couplers for Modbus TCP.
import type { ModbusClient } from "../client/client.ts";
import { DeviceError } from "../client/client-errors.ts";
import type { CouplerRegisters, Profile, RailTerminal } from "./profile.ts";
import { read, settle } from "./registers.ts";

const REGISTER = {
  watchdogTime: 0x1000,
  watchdogFunctions: 0x1001,
  watchdogTrigger: 0x1003,
  watchdogState: 0x1006,
  watchdogStop: 0x1008,
  selfClearingWatchdog: 0x100a,
  errorCode: 0x1020,
} as const;
const WATCHDOG_STEP_MS = 100;
const STOP = 0xaa55;
const RUNNING = 1;
const RUN_OUT = 2;
/** Not reads, which a second client could make for a controller that has died. */
const WRITE_FUNCTIONS = [5, 6, 15, 16].reduce((mask, code) => mask | (1 << (code - 1)), 0);

/** A digital module reports its width and its direction in place of its number. */
const DIGITAL = 0x8000;
const IS_INPUT = 1;
const IS_OUTPUT = 2;

function digital(carries: "inputs" | "outputs", channelCount: number): RailTerminal {
  return {
    id: DIGITAL | (channelCount << 8) | (carries === "inputs" ? IS_INPUT : IS_OUTPUT),
    carries,
    channelCount,
  };
}

const TWELVE_BITS = { fullScale: 32_767, step: 8 };

export const WAGO_750: Profile = {
  couplers: { "750-362": 362, "750-352": 352 },
  terminals: {
    "750-467": { id: 467, carries: "sensors", channelCount: 2, ...TWELVE_BITS },
    "750-468": { id: 468, carries: "sensors", channelCount: 4, ...TWELVE_BITS },
    "750-550": { id: 550, carries: "valves", channelCount: 2, ...TWELVE_BITS },
    "750-559": { id: 559, carries: "valves", channelCount: 4, ...TWELVE_BITS },
    "750-562": { id: 562, carries: "valves", channelCount: 2, fullScale: 65_535, step: 1 },
    "750-430": digital("inputs", 8),
    "750-1405": digital("inputs", 16),
    "750-530": digital("outputs", 8),
    "750-1504": digital("outputs", 16),
  },
  passiveTerminals: ["750-600", "750-602"],
  railAddress: 0x2030,
  describeId: (id) =>
    id & DIGITAL
      ? `a module of ${(id >> 8) & 0x7f} digital ${id & IS_INPUT ? "inputs" : "outputs"}`
      : `750-${id}`,
  wordsPerSensor: 1,
  firstValveAddress: 0,
  watchdog: { defaultMs: WATCHDOG_STEP_MS, stepMs: WATCHDOG_STEP_MS },
  fallsToZero: true,
  createRegisters: () => new WagoRegisters(),
};

class WagoRegisters implements CouplerRegisters {
  private watchdogIsOn = false;

  async clearLatch(client: ModbusClient): Promise<void> {
    if ((await read(client, REGISTER.watchdogState)) === RUN_OUT) await this.stopWatchdog(client);
  }

  stopWatchdog(client: ModbusClient): Promise<void> {
    return client.writeRegister(REGISTER.watchdogStop, STOP);
  }

  /** A watchdog that clears itself would let a write that was long on its way open a valve again. */
  async setUp(client: ModbusClient): Promise<void> {
    this.watchdogIsOn = false;
    await settle(client, REGISTER.selfClearingWatchdog, 0);
  }

  async startWatchdog(client: ModbusClient, watchdogMs: number): Promise<void> {
    await settle(client, REGISTER.watchdogTime, watchdogMs / WATCHDOG_STEP_MS);
    await settle(client, REGISTER.watchdogFunctions, WRITE_FUNCTIONS);
    // It starts on a change to a value other than 0.
    await client.writeRegister(
      REGISTER.watchdogTrigger,
      (await read(client, REGISTER.watchdogTrigger)) === 1 ? 2 : 1,
    );
    this.watchdogIsOn = true;
  }

  async checkHealth(client: ModbusClient): Promise<void> {
    const coupler = `The WAGO coupler at ${client.server}`;
    const errorCode = await read(client, REGISTER.errorCode);
    if (errorCode !== 0)
      throw new DeviceError(
        `${coupler} reports error ${errorCode}. Its I/O LED blinks that code: look it up in its manual.`,
      );
    if (this.watchdogIsOn && (await read(client, REGISTER.watchdogState)) !== RUNNING)
      throw new DeviceError(`${coupler} has no running watchdog. It ran out, or another client stopped it.`);
  }
}
