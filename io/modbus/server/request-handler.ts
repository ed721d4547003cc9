// Answers Modbus requests, PDU in and PDU out, for any transport. A request applies whole or not at all.
import { ENABLE, MODULE_COUNT } from "../../../spc200/signals.ts";
import type { PortLink } from "../../port.ts";
import {
  EXCEPTION,
  exceptionResponse,
  parseRequest,
  type Read,
  Refusal,
  readResponse,
  type Write,
  writeResponse,
} from "../protocol/protocol.ts";
import { type Block, blockAt, type Draft } from "./map.ts";
import { WarningLog } from "./warning-log.ts";
import { type Peer, Watchdog } from "./watchdog.ts";

/** One for each port: it holds that port's input image. */
export class RequestHandler {
  readonly watchdog: Watchdog;
  readonly log: WarningLog;
  private readonly link: PortLink;
  /** Writes start from this and not from the process image, which may still show a lost host's bits. */
  private readonly inputs = new Uint16Array(MODULE_COUNT);

  constructor(link: PortLink, watchdogMs: number) {
    this.link = link;
    this.watchdog = new Watchdog(watchdogMs, (reason) => this.loseHost(reason));
    this.log = new WarningLog((message) => link.log("warning", message));
  }

  /** `pdu` holds at least the function code. */
  handle(pdu: Buffer, peer: Peer): Buffer {
    this.watchdog.feed(peer);
    try {
      return this.execute(pdu, peer);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.log.warn(
        `Modbus: refused function ${pdu[0]} from ${peer.name} with exception ${error.exception}: ${error.message}`,
      );
      return exceptionResponse(pdu[0], error.exception);
    }
  }

  close(): void {
    this.watchdog.stop();
    this.log.flush();
  }

  private execute(pdu: Buffer, peer: Peer): Buffer {
    const { read, write } = parseRequest(pdu);
    if (write && !peer.mayWrite)
      throw new Refusal(EXCEPTION.illegalFunction, "this client may only read; list its address under allow");
    // Looked up before the write, so that a bad read range in function 23 prevents it.
    const readBlocks = read ? blocksOf(read) : [];
    if (write) this.apply(draftWrite(write, this.inputs), peer);
    if (!read) return writeResponse(pdu);

    const image = this.link.read();
    const values = readBlocks.map((block, position) => {
      const offset = read.start + position - block.start;
      if (block.addressesPerValue === 1) return block.read(image, offset);
      return block.read(image, offset >> 1) >> (offset & 1 ? 0 : 16);
    });
    return readResponse(pdu[0], read.table, values);
  }

  /** No range of the map runs from the inputs into memory, so a request is always one entry in the queue. */
  private apply(draft: Draft, peer: Peer): void {
    if (draft.memory.length > 0) {
      if (!this.link.writeMemory(draft.memory)) throw queueFull();
      return;
    }
    const owner = this.watchdog.owner;
    if (owner && owner !== peer) throw new Refusal(EXCEPTION.busy, `${owner.name} is driving the inputs`);
    if (!this.link.writeInputs(draft.inputs)) throw queueFull();
    this.inputs.set(draft.inputs);
    this.watchdog.claim(peer);
  }

  loseHost(reason: string): void {
    this.inputs[0] &= ENABLE;
    this.inputs.fill(0, 1);
    this.link.lose(reason);
  }
}

/** One entry for each address. */
function blocksOf({ table, start, count }: Read): Block[] {
  return Array.from({ length: count }, (_, position) => blockAt(table, start + position));
}

function draftWrite({ table, start, values }: Write, inputs: Uint16Array): Draft {
  const draft: Draft = { inputs: inputs.slice(), memory: [] };
  // Values are judged only once every address has passed: exception 2 comes before 3.
  const steps: (() => void)[] = [];
  for (let position = 0; position < values.length; ) {
    const address = start + position;
    const { write, addressesPerValue, start: blockStart } = blockAt(table, address);
    if (!write) throw new Refusal(EXCEPTION.illegalAddress, `${table} ${address} is read-only`);
    const index = (address - blockStart) / addressesPerValue;
    if (!Number.isInteger(index) || position + addressesPerValue > values.length)
      throw new Refusal(
        EXCEPTION.illegalAddress,
        `${table} ${address} is half of a 32-bit value; write both words in one request`,
      );
    const high = values[position] << 16;
    const value = addressesPerValue === 1 ? high >> 16 : high | values[position + 1];
    steps.push(() => write(draft, index, value));
    position += addressesPerValue;
  }
  for (const step of steps) step();
  return draft;
}

function queueFull(): Refusal {
  return new Refusal(EXCEPTION.busy, "the controller's request queue is full");
}
