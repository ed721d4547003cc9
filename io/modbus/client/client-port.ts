// A digital port that polls a Modbus server: remote I/O, or a PLC.
import type { Mode } from "../../../spc200/names.ts";
import { ENABLE, MODULE_COUNT, RC_MC, readBit, STOP, writeBit } from "../../../spc200/signals.ts";
import { type DigitalPort, IDLE_LINK, type PortLink } from "../../port.ts";
import type { ModbusBuses } from "./bus.ts";
import type { ModbusClient, ModbusDevice } from "./client.ts";
import { Poller, tryEach } from "./poller.ts";
import { type BlockSettings, holdsRegisters, SignalBlock } from "./signal-block.ts";

export interface ClientPortSettings extends ModbusDevice {
  readonly pollMs: number;
  readonly read: readonly BlockSettings[];
  readonly write: readonly BlockSettings[];
}

export class ModbusClientPort implements DigitalPort {
  private readonly settings: ClientPortSettings;
  private readonly buses: ModbusBuses;
  private readonly mode: Mode;
  private reads: SignalBlock[] = [];
  private writes: SignalBlock[] = [];
  private poller: Poller | undefined;
  private written = new Uint16Array(MODULE_COUNT);
  /** The inputs that the controller has; undefined before the first poll and after a loss. */
  private delivered: Uint16Array | undefined;

  constructor(settings: ClientPortSettings, mode: Mode, buses: ModbusBuses) {
    this.settings = settings;
    this.mode = mode;
    this.buses = buses;
  }

  /** Does not wait for a server that is not up yet. */
  async open(link: PortLink): Promise<string> {
    this.poller = this.pollerFor(link);
    return `Modbus client of ${await this.poller.start(link.log.bind(link), this.settings.pollMs)}`;
  }

  async close(): Promise<void> {
    await this.poller?.stop().catch((error: Error) => this.refuseToEnd(error));
  }

  /** As `close`, in place of `open` and `close`. */
  async makeSafeOnce(): Promise<void> {
    const poller = this.pollerFor(IDLE_LINK);
    if (this.writes.length > 0) await poller.makeSafeOnce().catch((error: Error) => this.refuseToEnd(error));
  }

  private pollerFor(link: PortLink): Poller {
    const blocks = (list: readonly BlockSettings[], direction: "input" | "output"): SignalBlock[] =>
      list.map((block) => new SignalBlock(block, this.mode, direction)).filter(({ count }) => count > 0);
    const reportsDone = (block: SignalBlock): number => Number(block.carries(RC_MC.A | RC_MC.B));
    this.reads = blocks(this.settings.read, "input");
    // RC goes last, so that a host that sees it rise finds the record's outputs set.
    this.writes = blocks(this.settings.write, "output").sort((a, b) => reportsDone(a) - reportsDone(b));
    return new Poller(this.settings, this.buses, {
      makeSafe: (client) => this.clearOutputs(client),
      cycle: async (client) => {
        // Writing comes first: inputs end a lasting fault, so they wait for a poll that wholly succeeded.
        await this.writeOutputs(client, link.read().outputs.slice());
        this.deliver(link, await this.readInputs(client));
      },
      lose: (reason, isNew) => {
        if (isNew) this.lose(link, reason);
      },
    });
  }

  private refuseToEnd({ message }: Error): void {
    if (this.writes.length > 0) throw new Error(`The remote outputs could not be set to 0. ${message}`);
  }

  private lose(link: PortLink, reason: string): void {
    // Before the first contact, a STOP or ENABLE that reads 0 holds the axes, and no fault needs a reset.
    const holdsAxes = !this.delivered && this.reads.some((block) => block.carries(STOP | ENABLE));
    this.delivered = undefined;
    if (!holdsAxes) link.lose(reason.replace(/\.$/, ""), true);
  }

  private deliver(link: PortLink, inputs: Uint16Array): void {
    if (this.delivered?.every((word, module) => word === inputs[module])) return;
    if (link.writeInputs(inputs)) this.delivered = inputs;
  }

  private async readInputs(client: ModbusClient): Promise<Uint16Array> {
    const inputs = new Uint16Array(MODULE_COUNT);
    for (const block of this.reads) {
      const levels = await readBlock(client, block);
      block.pins.forEach((pin, bit) => {
        if (pin !== undefined) writeBit(inputs, pin, levels[bit]);
      });
    }
    return inputs;
  }

  /** One request is atomic, but several are not: across blocks, all that falls does so before anything rises. */
  private async writeOutputs(client: ModbusClient, outputs: Uint16Array<ArrayBuffer>): Promise<void> {
    const { written, writes } = this;
    if (writes.length > 1 && outputs.some((word, module) => word & ~written[module])) {
      const kept = outputs.map((word, module) => word & written[module]);
      const falls = (pin?: number): boolean =>
        pin !== undefined && readBit(written, pin) && !readBit(kept, pin);
      for (const block of writes) if (block.pins.some(falls)) await writeBlock(client, block, kept);
    }
    for (const block of writes) await writeBlock(client, block, outputs);
    this.written = outputs;
  }

  private clearOutputs(client: ModbusClient): Promise<void> {
    this.written = new Uint16Array(MODULE_COUNT);
    return tryEach(this.writes, (block) => writeBlock(client, block, this.written));
  }
}

async function readBlock(
  client: ModbusClient,
  { table, address, count, pins }: SignalBlock,
): Promise<boolean[]> {
  if (table === "coils") return client.readCoils(address, count);
  if (table === "discrete-inputs") return client.readDiscreteInputs(address, count);
  const words = await (table === "input-registers"
    ? client.readInputRegisters(address, count)
    : client.readHoldingRegisters(address, count));
  return pins.map((_, bit) => readBit(words, bit));
}

function writeBlock(client: ModbusClient, block: SignalBlock, outputs: Uint16Array): Promise<void> {
  const levels = block.pins.map((pin) => pin !== undefined && readBit(outputs, pin));
  if (!holdsRegisters(block.table)) return client.writeCoils(block.address, levels);
  const words = new Uint16Array(block.count);
  for (const [bit, level] of levels.entries()) writeBit(words, bit, level);
  return client.writeRegisters(block.address, [...words]);
}
