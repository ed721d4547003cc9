// The cycle of the drives on one coupler: read the sensors, wait for the scan's answer, write the valves.
import { setTimeout as sleep } from "node:timers/promises";
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { ModbusClient } from "../client/client.ts";
import { type Exchange, writeAll } from "../client/poller.ts";
import { mergeNeighbours, type Run, toVolts, toWords } from "./drive-registers.ts";
import type { DriveSlot } from "./drive-slot.ts";

/** Longer than the slowest scan. */
const ANSWER_WAIT_MS = 20;
const MEMORY_CYCLES = 200;
/** One stall of the machine must not retune the regulator. */
const LARGEST_SHARE_OF_MEAN = 3;

class SmoothedTime {
  ms = 0;
  count = 0;

  add(ms: number): void {
    const bounded = this.count === 0 ? ms : Math.min(ms, LARGEST_SHARE_OF_MEAN * this.ms);
    this.count = Math.min(this.count + 1, MEMORY_CYCLES);
    this.ms += (bounded - this.ms) / this.count;
  }
}

export class DriveExchange implements Exchange {
  /** Latching. */
  valvesClosed = false;
  private readonly drives: readonly DriveSlot[];
  private readonly sensorRuns: Run<DriveSlot>[];
  private readonly valveRuns: Run<DriveSlot>[];
  private readonly cycleTime = new SmoothedTime();
  private readonly delay = new SmoothedTime();

  constructor(drives: readonly DriveSlot[]) {
    this.drives = drives;
    this.sensorRuns = ["input-registers", "holding-registers"].flatMap((table) =>
      mergeNeighbours(
        drives.filter(({ settings }) => settings.sensor.table === table),
        ({ settings }) => settings.sensor,
      ),
    );
    this.valveRuns = mergeNeighbours(drives, ({ settings }) => settings.valve);
  }

  makeSafe(client: ModbusClient): Promise<void> {
    return writeAll(this.valveRuns.map((run) => writeValves(client, run, true)));
  }

  lose(): void {
    for (const drive of this.drives) drive.postLoss();
  }

  async cycle(client: ModbusClient): Promise<void> {
    const startMs = performance.now();
    const samples = await this.readSensors(client);
    const sampledAtMs = client.servedAtMs;
    const postedAtMs = performance.now();
    // Until the scan has answered once, guess that a write takes as long as a read.
    if (this.cycleTime.count === 0) this.postTiming(2 * (postedAtMs - startMs) + 1, postedAtMs - startMs + 1);
    // All at once, so that one scan answers them all.
    for (const [drive, volts] of samples) drive.postSample(volts);
    const answered = await this.awaitAnswers(postedAtMs + ANSWER_WAIT_MS);
    for (const run of this.valveRuns) await writeValves(client, run, this.valvesClosed);
    if (!answered) return;
    this.cycleTime.add(performance.now() - startMs);
    this.delay.add(client.servedAtMs - sampledAtMs);
    this.postTiming(this.cycleTime.ms, this.delay.ms);
  }

  private async readSensors(client: ModbusClient): Promise<Map<DriveSlot, number>> {
    const samples = new Map<DriveSlot, number>();
    for (const { start, count, members } of this.sensorRuns) {
      const words = await (members[0].settings.sensor.table === "input-registers"
        ? client.readInputRegisters(start, count)
        : client.readHoldingRegisters(start, count));
      for (const drive of members) {
        const { sensor } = drive.settings;
        samples.set(drive, toVolts(sensor, words.slice(sensor.address - start)));
      }
    }
    return samples;
  }

  /** On a timer, since waking this thread would make the scan take a lock. It also paces the cycle by the scan. */
  private async awaitAnswers(untilMs: number): Promise<boolean> {
    do {
      await sleep(1);
      if (this.drives.filter((drive) => !drive.collect()).length === 0) return true;
    } while (performance.now() < untilMs);
    return false;
  }

  private postTiming(cycleMs: number, delayMs: number): void {
    for (const drive of this.drives) drive.postTiming(cycleMs, delayMs);
  }
}

function writeValves(
  client: ModbusClient,
  { start, members }: Run<DriveSlot>,
  closed: boolean,
): Promise<void> {
  const words = members.flatMap((drive) =>
    toWords(drive.settings.valve, closed ? SAFE_VALVE_VOLTS : drive.valveVolts),
  );
  return client.writeWords(start, words);
}
