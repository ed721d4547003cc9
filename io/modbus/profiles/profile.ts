// What there is to know of one make of bus coupler.
import type { Preparation } from "../client/care.ts";
import type { ModbusClient } from "../client/client.ts";

export type Carried = "sensors" | "valves" | "inputs" | "outputs";

export interface RailTerminal {
  /** What the coupler reports for it. */
  readonly id: number;
  readonly carries: Carried;
  readonly channelCount: number;
  /** For an analogue one: its count at 10 V, and its smallest step in counts. */
  readonly fullScale?: number;
  readonly step?: number;
}

export interface Profile {
  /** The couplers, by model, with the id that each reports. */
  readonly couplers: Readonly<Record<string, number>>;
  readonly terminals: Readonly<Record<string, RailTerminal>>;
  /** End caps and supply terminals, which the coupler does not see. */
  readonly passiveTerminals: readonly string[];
  /** The coupler's id, then that of each terminal, then 0. */
  readonly railAddress: number;
  /** An id that is not in the tables, in words. */
  describeId(id: number): string;
  /** The value is the last of them. */
  readonly wordsPerSensor: number;
  readonly firstValveAddress: number;
  readonly watchdog: { readonly defaultMs: number; readonly stepMs: number };
  /** Its valves go to full flow when the watchdog runs out. */
  readonly fallsToZero: boolean;
  createRegisters(rail: Rail): CouplerRegisters;
}

/** The coupler's own registers, for one coupler. Each step rejects with the cause and the remedy. */
export interface CouplerRegisters {
  /** Resets a watchdog that has run out. One that runs is neither stopped nor fed: a valve may be open. */
  clearLatch(client: ModbusClient): Promise<void>;
  /** Only with safe values in the outputs. */
  stopWatchdog(client: ModbusClient): Promise<void>;
  /** With safe values in the outputs: lets them through to the terminals. */
  startBus?(client: ModbusClient): Promise<void>;
  /** With the bus running: all else that has to be right before a valve opens. */
  setUp(client: ModbusClient, preparation: Preparation): Promise<void>;
  startWatchdog(client: ModbusClient, watchdogMs: number): Promise<void>;
  /** Since `setUp`. */
  checkHealth(client: ModbusClient): Promise<void>;
}

export interface Rail {
  readonly profile: Profile;
  readonly model: string;
  /** Without the passive ones. */
  readonly terminals: readonly PlacedTerminal[];
  readonly channels: Readonly<Record<Carried, readonly Channel[]>>;
}

export interface PlacedTerminal extends RailTerminal {
  readonly model: string;
  /** From 1, as the coupler counts. */
  readonly position: number;
  /** In the project file's list. */
  readonly index: number;
}

export interface Channel {
  readonly terminal: PlacedTerminal;
  /** From 1, as printed on the terminal. */
  readonly number: number;
  /** Of its register, discrete input or coil. */
  readonly address: number;
  /** The axis or the signal on it, in capitals. */
  readonly name: string | undefined;
}
