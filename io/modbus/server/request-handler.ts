import type { ProcessImage } from "../../../spc200/process-image.ts";
import { INPUT_MASKS, MODULE_COUNT } from "../../../spc200/signals.ts";
import type { PortLink } from "../../port.ts";
import {
  EXCEPTION,
  exceptionResponse,
  ModbusException,
  parseRequest,
  type Read,
  readResponse,
  type Write,
  writeResponse,
} from "../protocol/protocol.ts";
import { draftWrite } from "./draft-write.ts";
import { HostInputs, type HostSettings } from "./host/host-inputs.ts";
import { clientOf, type Peer, type Watchdog } from "./host/watchdog.ts";
import { blockAt } from "./map.ts";
import { inOrder, type RegisterBlock } from "./registers/block.ts";
import type { Recipe, WordOrder, WriteDraft } from "./registers/draft.ts";
import { NO_RECIPE } from "./registers/recipe.ts";
import { WaitingHalves } from "./split-writes.ts";
import { WarningLog } from "./warning-log.ts";

/** How a server suits its master. */
export interface MasterSettings extends HostSettings {
  readonly wordOrder?: WordOrder;
  readonly splitWrites?: boolean;
}

/** One for each port. */
export class RequestHandler {
  readonly host: HostInputs;
  readonly watchdog: Watchdog;
  readonly log: WarningLog;
  private readonly link: PortLink;
  private readonly wordOrder: WordOrder;
  private readonly halves: WaitingHalves | undefined;
  private readonly port: { recipe: Recipe; readonly ownInputs: number };

  constructor(link: PortLink, watchdogMs: number, settings: MasterSettings = {}) {
    this.link = link;
    this.wordOrder = settings.wordOrder ?? "high-first";
    this.host = new HostInputs(link, watchdogMs, settings);
    this.watchdog = this.host.watchdog;
    this.log = new WarningLog((message) => link.log("warning", message));
    this.halves = settings.splitWrites ? new WaitingHalves((message) => this.log.warn(message)) : undefined;
    this.port = { recipe: NO_RECIPE, ownInputs: (link.inputMasks ?? INPUT_MASKS)[0] };
  }

  /** `pdu` holds at least the function code. */
  handle(pdu: Buffer, peer: Peer): Buffer {
    this.watchdog.feed(peer);
    try {
      return this.execute(pdu, peer);
    } catch (error) {
      if (!(error instanceof ModbusException)) throw error;
      this.log.warn(
        `Modbus: refused function ${pdu[0]} from ${peer.name} with exception ${error.exception}: ${error.message}`,
      );
      return exceptionResponse(pdu[0], error.exception);
    }
  }

  close(): void {
    this.watchdog.stop();
    this.halves?.clear();
    this.log.flush();
  }

  private execute(pdu: Buffer, peer: Peer): Buffer {
    const { read, write } = parseRequest(pdu);
    if (write && !peer.mayWrite)
      throw new ModbusException(
        EXCEPTION.illegalFunction,
        "this client may only read; list its address under allow",
      );
    // Looked up before the write, so that a bad read range in function 23 prevents it.
    const readBlocks = read ? blocksOf(read) : [];
    if (write) this.write(write.keptBits === undefined ? write : this.masked(write, write.keptBits), peer);
    if (!read) return writeResponse(pdu);

    const image = this.link.read();
    const words = readBlocks.map((block, position) => this.wordAt(image, block, read.start + position));
    return readResponse(pdu[0], read.table, words);
  }

  private wordAt(
    image: ProcessImage,
    { start, addressesPerValue, read }: RegisterBlock,
    address: number,
  ): number {
    const offset = address - start;
    if (addressesPerValue === 1) return read(image, offset, this.port);
    return inOrder(read(image, offset >> 1, this.port), this.wordOrder) >> (offset & 1 ? 0 : 16);
  }

  /** Function 22, with the word that it would leave now, so that this can be judged like any other. */
  private masked(write: Write, keptBits: number): Write {
    const { table, start, values } = write;
    const block = blockAt(table, start);
    if (block.write && block.addressesPerValue === 2)
      throw new ModbusException(
        EXCEPTION.illegalAddress,
        `${table} ${start} is half of a 32-bit value, which has no single bits to set`,
      );
    return { ...write, values: [(this.wordAt(this.link.read(), block, start) & keptBits) | values[0]] };
  }

  private write(write: Write, peer: Peer): void {
    const { halves, wordOrder } = this;
    const { recipe } = this.port;
    const client = clientOf(peer);
    const draft: WriteDraft = {
      wordOrder,
      recipe,
      inputs: this.host.levels.slice(),
      writtenPins: new Uint16Array(MODULE_COUNT),
      memory: [],
      keptBits: write.keptBits ?? 0,
    };
    const { completed, begun } = draftWrite(
      draft,
      write,
      halves && ((address) => halves.firstWord(client, address)),
    );
    this.host.deliver(draft, peer);

    for (const address of completed) halves?.forget(client, address);
    if (begun) halves?.hold(client, begun.address, begun.word);
    this.port.recipe = draft.recipe;
    if (draft.recipe.problem && !recipe.problem)
      this.log.warn(
        `Modbus: refused the recipe from ${peer.name}, and changed nothing: ${draft.recipe.problem}`,
      );
  }
}

/** One entry for each address. */
function blocksOf({ table, start, count }: Read): RegisterBlock[] {
  return Array.from({ length: count }, (_, position) => blockAt(table, start + position));
}
