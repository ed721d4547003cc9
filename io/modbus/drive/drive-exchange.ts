// The cycle of the drives on one coupler: read the sensors, wait for the scan's answer, write the valves.
import { setTimeout as sleep } from "node:timers/promises";
import { SAFE_VALVE_VOLTS } from "../../../spc200/motion/channel.ts";
import type { ModbusClient } from "../client/client.ts";
import { type Exchange, tryEach } from "../client/poller.ts";
import { mergeNeighbours, type Run, toVolts, toWords } from "./drive-registers.ts";
import type { DriveSlot } from "./drive-slot.ts";
import type { StallWatch } from "./stall-watch.ts";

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
  private readonly stalls: StallWatch;
  private readonly sensorRuns: Run<DriveSlot>[];
  private readonly valveRuns: Run<DriveSlot>[];
  private readonly cycleTime = new SmoothedTime();
  private readonly delay = new SmoothedTime();

  constructor(drives: readonly DriveSlot[], stalls: StallWatch) {
    this.drives = drives;
    this.stalls = stalls;
    this.sensorRuns = ["input-registers", "holding-registers"].flatMap((table) =>
      mergeNeighbours(
        drives.filter(({ settings }) => settings.sensor.table === table),
        ({ settings }) => settings.sensor,
      ),
    );
    this.valveRuns = mergeNeighbours(drives, ({ settings }) => settings.valve);
  }

  makeSafe(client: ModbusClient): Promise<void> {
    return tryEach(this.valveRuns, (run) => writeValves(client, run, () => SAFE_VALVE_VOLTS));
  }

  lose(): void {
    for (const drive of this.drives) drive.postLoss();
  }

  /** In one turn, so that no port's request comes between a sample and its answer. */
  async cycle(client: ModbusClient): Promise<void> {
    const startMs = performance.now();
    const delayMs = await client.inOneTurn((own) => this.readAndWrite(own, startMs));
    if (delayMs === undefined) return;
    this.cycleTime.add(performance.now() - startMs);
    this.delay.add(delayMs);
    this.postTiming(this.cycleTime.ms, this.delay.ms);
  }

  /** Resolves to the delay from the sample to the valve; undefined if the scan gave no answer. */
  private async readAndWrite(client: ModbusClient, startMs: number): Promise<number | undefined> {
    const askedAtMs = this.stalls.look();
    const samples = await this.readSensors(client);
    const sampledAtMs = client.servedAtMs;
    const postedAtMs = performance.now();
    // Until the scan has answered once, guess that a write takes as long as a read.
    if (this.cycleTime.count === 0) this.postTiming(2 * (postedAtMs - startMs) + 1, postedAtMs - startMs + 1);
    // All at once, so that one scan answers them all.
    for (const [drive, volts] of samples) drive.postSample(volts, askedAtMs);
    const answered = await this.awaitAnswers(postedAtMs + ANSWER_WAIT_MS);
    for (const run of this.valveRuns) await this.passOn(client, run);
    const delayMs = client.servedAtMs - sampledAtMs;
    await this.closeWhatIsDue(client);
    return answered ? delayMs : undefined;
  }

  private async readSensors(client: ModbusClient): Promise<Map<DriveSlot, number>> {
    const samples = new Map<DriveSlot, number>();
    for (const { start, count, members } of this.sensorRuns) {
      await this.closeWhatIsDue(client);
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
    } while (performance.now() < untilMs && !this.drives.some(this.isDueToClose));
    return false;
  }

  /** On a slow link every request takes long, so a closing goes ahead of any other. */
  private async closeWhatIsDue(client: ModbusClient): Promise<void> {
    for (const run of this.valveRuns) if (run.members.some(this.isDueToClose)) await this.passOn(client, run);
  }

  private async passOn(client: ModbusClient, run: Run<DriveSlot>): Promise<void> {
    await client.ready();
    await writeValves(client, run, this.voltsFor);
  }

  private readonly voltsFor = (drive: DriveSlot): number =>
    this.valvesClosed ? SAFE_VALVE_VOLTS : drive.wantedVolts();

  private readonly isDueToClose = (drive: DriveSlot): boolean =>
    drive.sentVolts !== SAFE_VALVE_VOLTS && this.voltsFor(drive) === SAFE_VALVE_VOLTS;

  private postTiming(cycleMs: number, delayMs: number): void {
    for (const drive of this.drives) drive.postTiming(cycleMs, delayMs);
  }
}

function writeValves(
  client: ModbusClient,
  { start, members }: Run<DriveSlot>,
  voltsFor: (drive: DriveSlot) => number,
): Promise<void> {
  for (const drive of members) drive.sentVolts = voltsFor(drive);
  return client.writeWords(
    start,
    members.flatMap(({ settings, sentVolts }) => toWords(settings.valve, sentVolts)),
  );
}
