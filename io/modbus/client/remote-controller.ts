// A running spc200, seen through its Modbus server.

import { type WarningName, warningsIn } from "../../../spc200/faults/warnings.ts";
import {
  POSITION_LIMIT_HUNDREDTHS,
  POSITION_REGISTER_COUNT,
  positionSlot,
  toHundredths,
} from "../../../spc200/memory.ts";
import { NAMEPLATE_NAMES, type Nameplate } from "../../../spc200/motion/identify/nameplate.ts";
import {
  EXTRA_NAMES,
  EXTRA_SLOTS,
  MEASUREMENT_NAMES,
  unflatten,
} from "../../../spc200/motion/measurement-table.ts";
import type { Measurements } from "../../../spc200/motion/measurements.ts";
import {
  AXIS_NAMES,
  type AxisName,
  axisIndex,
  MODES,
  type Mode,
  TASK_NAMES,
  type TaskName,
} from "../../../spc200/names.ts";
import {
  FAULT_TEXT_BYTES,
  HEALTH,
  IDENTIFICATION,
  IDENTIFICATION_OUTCOMES,
  NO_PROGRAM,
} from "../../../spc200/process-image.ts";
import { MODULE_COUNT } from "../../../spc200/signals.ts";
import { EXCEPTION } from "../protocol/protocol.ts";
import {
  HOLDING,
  IDENTIFY_KEY,
  INPUT,
  MAP_VERSION,
  STATUS_REGISTER_COUNT,
  WORD_ORDER_CHECK,
} from "../server/addresses.ts";
import { inOrder, realOfBits } from "../server/registers/block.ts";
import type { WordOrder } from "../server/registers/draft.ts";
import { type ModbusAddress, ModbusClient } from "./client.ts";
import { ModbusExceptionError } from "./client-errors.ts";

export interface RemoteTask {
  readonly task: TaskName;
  readonly program: number | undefined;
  readonly record: number;
}

export interface RemoteAxis {
  readonly axis: AxisName;
  readonly measuredMm: number;
  readonly commandedMm: number;
  readonly valveVolts: number;
}

export interface RemoteStatus {
  readonly mode: Mode;
  readonly selfTest: boolean;
  /** By module, before the input filter. */
  readonly inputs: number[];
  readonly outputs: number[];
  /** Unsigned; 0 is no fault. */
  readonly faultCode: number;
  readonly faultText: string;
  /** Wraps at 65536. */
  readonly scanCount: number;
  readonly tasks: RemoteTask[];
  /** The configured ones. */
  readonly axes: RemoteAxis[];
}

export interface RemoteIdentification {
  /** While a run is under way. */
  readonly axis: AxisName | undefined;
  readonly percent: number;
  readonly stage: number;
  readonly endedCount: number;
  readonly outcome: (typeof IDENTIFICATION_OUTCOMES)[number];
  readonly identified: AxisName[];
}

export type RemoteHealth = Record<keyof typeof HEALTH, number> & {
  /** 0: no host writes the inputs by the clock. */
  readonly hostPeriodMs: number;
  /** The drives that are slower than the scan. */
  readonly links: { readonly axis: AxisName; readonly cycleUs: number; readonly delayUs: number }[];
};

const HEALTH_REGISTER_COUNT = INPUT.linkDelays + 2 * AXIS_NAMES.length - INPUT.health;
const DETAIL_REGISTER_COUNT = INPUT.valveMillivolts + AXIS_NAMES.length - INPUT.mapVersion;

export class RemoteController {
  private readonly client: ModbusClient;
  private readonly wordOrder: WordOrder;

  /** Checks the map version, so that a mistyped address does not send orders to some other device. */
  static async connect(address: ModbusAddress): Promise<RemoteController> {
    const client = await ModbusClient.connect(address);
    try {
      const version = await readIfMapped(client, INPUT.mapVersion);
      if (version !== MAP_VERSION)
        throw new Error(
          `${client.server} speaks Modbus, but is not an spc200 with map version ${MAP_VERSION}. Check the address.`,
        );
      // An older controller has no such register, and only the one order.
      const isLowFirst = (await readIfMapped(client, INPUT.wordOrderCheck)) === (WORD_ORDER_CHECK & 0xffff);
      return new RemoteController(client, isLowFirst ? "low-first" : "high-first");
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  private constructor(client: ModbusClient, wordOrder: WordOrder) {
    this.client = client;
    this.wordOrder = wordOrder;
  }

  /** Module 0. */
  async readOutputs(): Promise<number> {
    const [word] = await this.client.readInputRegisters(INPUT.outputs, 1);
    return word;
  }

  /** Module 0. This starts the server's watchdog: keep sending requests from now on. */
  writeInputs(word: number): Promise<void> {
    return this.client.writeRegister(HOLDING.inputs, word);
  }

  /** Leaves the record to RECBIT, whatever an earlier host wrote. An older controller has no such words. */
  async clearRecordWords(): Promise<void> {
    const zeros = TASK_NAMES.map(() => 0);
    await this.client.writeRegisters(HOLDING.records, zeros).catch((error) => {
      if (!(error instanceof ModbusExceptionError && error.exception === EXCEPTION.illegalAddress))
        throw error;
    });
  }

  async writePositionRegister(axis: AxisName, register: number, mm: number): Promise<void> {
    // The server cannot catch these: X100 would land on Y0, and a huge position would wrap.
    if (!Number.isInteger(register) || register < 0 || register >= POSITION_REGISTER_COUNT)
      throw new RangeError(`Position register ${register} is outside 0–${POSITION_REGISTER_COUNT - 1}.`);
    const limitMm = POSITION_LIMIT_HUNDREDTHS / 100;
    if (!(Math.abs(mm) <= limitMm)) throw new RangeError(`The position ${mm} mm is beyond ±${limitMm} mm.`);
    const bits = inOrder(toHundredths(mm), this.wordOrder);
    const address = HOLDING.positions + 2 * positionSlot(axis, register);
    await this.client.writeRegisters(address, [bits >> 16, bits & 0xffff]);
  }

  /** Outputs, fault code, tasks and positions are of one scan; the rest is read just after. */
  async readStatus(): Promise<RemoteStatus> {
    const status = await this.client.readInputRegisters(0, STATUS_REGISTER_COUNT);
    const details = await this.client.readInputRegisters(INPUT.mapVersion, DETAIL_REGISTER_COUNT);
    const detail = (address: number): number => details[address - INPUT.mapVersion];
    const int32 = (address: number): number => this.int32(status, address);
    const faultCode = int32(INPUT.faultCode) >>> 0;
    return {
      mode: MODES[detail(INPUT.mode)],
      selfTest: detail(INPUT.selfTest) !== 0,
      inputs: Array.from({ length: MODULE_COUNT }, (_, module) => detail(INPUT.rawInputs + module)),
      outputs: status.slice(INPUT.outputs, INPUT.outputs + MODULE_COUNT),
      faultCode,
      faultText: faultCode === 0 ? "" : await this.readFaultText(),
      scanCount: status[INPUT.scanCount],
      tasks: TASK_NAMES.map((task, index) => {
        const program = status[INPUT.programs + index];
        const record = status[INPUT.records + index];
        return { task, program: program === NO_PROGRAM ? undefined : program, record };
      }),
      axes: AXIS_NAMES.map((axis, index) => ({
        axis,
        measuredMm: int32(INPUT.measured + 2 * index) / 100,
        commandedMm: int32(INPUT.commanded + 2 * index) / 100,
        valveVolts: detail(INPUT.valveMillivolts + index) / 1000,
      })).filter((_, index) => detail(INPUT.axisMask) & (1 << index)),
    };
  }

  async readWarnings(): Promise<WarningName[]> {
    // An older controller has no such register.
    return warningsIn((await readIfMapped(this.client, INPUT.warnings)) ?? 0);
  }

  async readHealth(): Promise<RemoteHealth> {
    const words = await this.client.readInputRegisters(INPUT.health, HEALTH_REGISTER_COUNT);
    const at = (start: number, index: number): number => this.int32(words, start - INPUT.health + 2 * index);
    const figures = Object.entries(HEALTH).map(([name, index]) => [name, at(INPUT.health, index)]);
    const links = AXIS_NAMES.map((axis, index) => ({
      axis,
      cycleUs: at(INPUT.linkCycles, index),
      delayUs: at(INPUT.linkDelays, index),
    }));
    const hostPeriodMs = (await readIfMapped(this.client, INPUT.hostPeriod)) ?? 0;
    return {
      ...Object.fromEntries(figures),
      hostPeriodMs,
      links: links.filter(({ cycleUs }) => cycleUs > 0),
    };
  }

  startIdentification(axis: AxisName): Promise<void> {
    return this.client.writeRegister(HOLDING.identify, IDENTIFY_KEY + 1 + axisIndex(axis));
  }

  abortIdentification(): Promise<void> {
    return this.client.writeRegister(HOLDING.identify, IDENTIFY_KEY);
  }

  async readIdentification(): Promise<RemoteIdentification> {
    const words = await this.client.readInputRegisters(
      INPUT.identification,
      Object.keys(IDENTIFICATION).length,
    );
    return {
      axis: AXIS_NAMES[words[IDENTIFICATION.axis] - 1],
      percent: words[IDENTIFICATION.percent],
      stage: words[IDENTIFICATION.stage],
      endedCount: words[IDENTIFICATION.endedCount],
      outcome: IDENTIFICATION_OUTCOMES[words[IDENTIFICATION.outcome]],
      identified: AXIS_NAMES.filter((_, index) => words[IDENTIFICATION.identifiedMask] & (1 << index)),
    };
  }

  /** A controller of the first release has only the first block of results. */
  async readResult(axis: AxisName): Promise<{ measurements: Measurements; nameplate?: Nameplate }> {
    const first = await this.readFloats(INPUT.measurements, axis, MEASUREMENT_NAMES);
    try {
      const nameplate = (await this.readFloats(INPUT.nameplates, axis, NAMEPLATE_NAMES)) as Nameplate;
      const extra = await this.readFloats(INPUT.extraMeasurements, axis, EXTRA_NAMES, EXTRA_SLOTS);
      return { measurements: unflatten({ ...first, ...extra }), nameplate };
    } catch (error) {
      if (error instanceof ModbusExceptionError) return { measurements: unflatten(first) };
      throw error;
    }
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private int32(words: readonly number[], offset: number): number {
    return inOrder((words[offset] << 16) | words[offset + 1], this.wordOrder);
  }

  /** Those that are NaN are left out. */
  private async readFloats(
    start: number,
    axis: AxisName,
    names: readonly string[],
    slots = names.length,
  ): Promise<Record<string, number>> {
    const words = await this.client.readInputRegisters(start + 2 * slots * axisIndex(axis), 2 * names.length);
    const entries = names.map((name, index) => [
      name,
      Number(realOfBits(this.int32(words, 2 * index)).toPrecision(6)),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
  }

  private async readFaultText(): Promise<string> {
    const words = await this.client.readInputRegisters(INPUT.faultText, FAULT_TEXT_BYTES / 2);
    const bytes = Uint8Array.from(words.flatMap((word) => [word >> 8, word & 0xff]));
    // As a stream, so that a character cut off at the end is left out.
    return new TextDecoder().decode(bytes, { stream: true }).split("\0")[0];
  }
}

async function readIfMapped(client: ModbusClient, address: number): Promise<number | undefined> {
  try {
    return (await client.readInputRegisters(address, 1))[0];
  } catch (error) {
    if (error instanceof ModbusExceptionError) return undefined;
    throw error;
  }
}
