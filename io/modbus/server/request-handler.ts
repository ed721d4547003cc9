// Answers Modbus requests, PDU in and PDU out, for any transport. A request applies whole or not at all.
import { HOST_WORD } from "../../../spc200/host-words.ts";
import type { MemoryWrite } from "../../../spc200/memory.ts";
import { TASK_NAMES } from "../../../spc200/names.ts";
import type { ProcessImage } from "../../../spc200/process-image.ts";
import { CLK_SYNC_IN, ENABLE, INPUT_MASKS, MODULE_COUNT, RESET_START } from "../../../spc200/signals.ts";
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
import { draftWrite } from "./draft-write.ts";
import { FirstImage } from "./first-image.ts";
import { blockAt } from "./map.ts";
import { PollMeter } from "./poll-meter.ts";
import { type Block, type Draft, inOrder, type WordOrder } from "./registers/block.ts";
import { NO_RECIPE } from "./registers/recipe.ts";
import { WaitingHalves } from "./split-writes.ts";
import { WarningLog } from "./warning-log.ts";
import { type Ownership, type Peer, Watchdog } from "./watchdog.ts";

/** How a server suits its master. */
export interface MasterSettings {
  readonly wordOrder?: WordOrder;
  readonly splitWrites?: boolean;
  readonly owner?: Ownership;
  readonly hostLost?: "acknowledge" | "clear-on-return";
  /** One word a module. Left out: all inputs. */
  readonly inputMasks?: readonly number[];
}

const NO_RECORD_WORDS = TASK_NAMES.map(
  (_, task): MemoryWrite => ({ area: "hostWords", index: HOST_WORD.records + task, value: 0 }),
);

/** One for each port: it holds that port's input image. */
export class RequestHandler {
  readonly watchdog: Watchdog;
  readonly log: WarningLog;
  private readonly link: PortLink;
  private readonly wordOrder: WordOrder;
  private readonly clearsOnReturn: boolean;
  private readonly halves: WaitingHalves | undefined;
  private readonly ownInputs: number;
  /** Only where the fault clears by itself. Elsewhere an old 1 can at most acknowledge it. */
  private readonly firstImage: FirstImage | undefined;
  private readonly meter = new PollMeter();
  /** Writes start from this and not from the process image, which may still show a lost host's bits. */
  private readonly inputs = new Uint16Array(MODULE_COUNT);
  private recipe = NO_RECIPE;
  private host: "none" | "driving" | "lost" = "none";
  private shownPeriodMs = 0;
  /** The client that last wrote a record word. */
  private recordsBy: string | undefined;

  constructor(link: PortLink, watchdogMs: number, settings: MasterSettings = {}) {
    this.link = link;
    this.wordOrder = settings.wordOrder ?? "high-first";
    this.clearsOnReturn = settings.hostLost === "clear-on-return";
    this.watchdog = new Watchdog(watchdogMs, settings.owner ?? "connection", (reason) =>
      this.loseHost(reason),
    );
    this.ownInputs = (settings.inputMasks ?? INPUT_MASKS)[0];
    this.firstImage = this.clearsOnReturn ? new FirstImage(watchdogMs) : undefined;
    this.log = new WarningLog((message) => link.log("warning", message));
    this.halves = settings.splitWrites ? new WaitingHalves((message) => this.log.warn(message)) : undefined;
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

  /** Does nothing unless a host is driving the inputs. */
  loseHost(reason: string): void {
    this.watchdog.stop();
    if (this.host !== "driving") return;
    this.host = "lost";
    this.firstImage?.lose(this.inputs[0]);
    this.inputs[0] &= ENABLE;
    this.inputs.fill(0, 1);
    this.link.lose(reason, false, this.clearsOnReturn);
    this.halves?.clear();
    this.meter.restart();
    this.showPeriod();
  }

  close(): void {
    this.watchdog.stop();
    this.halves?.clear();
    this.log.flush();
  }

  private execute(pdu: Buffer, peer: Peer): Buffer {
    const { read, write } = parseRequest(pdu);
    if (write && !peer.mayWrite)
      throw new Refusal(EXCEPTION.illegalFunction, "this client may only read; list its address under allow");
    // Looked up before the write, so that a bad read range in function 23 prevents it.
    const readBlocks = read ? blocksOf(read) : [];
    if (write) this.write(write.keptBits === undefined ? write : this.masked(write, write.keptBits), peer);
    if (!read) return writeResponse(pdu);

    const image = this.link.read();
    const words = readBlocks.map((block, position) => this.wordAt(image, block, read.start + position));
    return readResponse(pdu[0], read.table, words);
  }

  private wordAt(image: ProcessImage, { start, addressesPerValue, read }: Block, address: number): number {
    const offset = address - start;
    const port = { recipe: this.recipe, ownInputs: this.ownInputs };
    if (addressesPerValue === 1) return read(image, offset, port);
    return inOrder(read(image, offset >> 1, port), this.wordOrder) >> (offset & 1 ? 0 : 16);
  }

  /** Function 22, with the word that it would leave now, so that this can be judged like any other. */
  private masked(write: Write, keptBits: number): Write {
    const { table, start, values } = write;
    const block = blockAt(table, start);
    if (block.write && block.addressesPerValue === 2)
      throw new Refusal(
        EXCEPTION.illegalAddress,
        `${table} ${start} is half of a 32-bit value, which has no single bits to set`,
      );
    return { ...write, values: [(this.wordAt(this.link.read(), block, start) & keptBits) | values[0]] };
  }

  private write(write: Write, peer: Peer): void {
    const { halves, wordOrder, recipe } = this;
    const client = peer.address ?? peer.name;
    const draft: Draft = {
      wordOrder,
      recipe,
      inputs: this.inputs.slice(),
      writtenPins: new Uint16Array(MODULE_COUNT),
      memory: [],
      keptBits: write.keptBits ?? 0,
    };
    const { completed, begun } = draftWrite(
      draft,
      write,
      halves && ((address) => halves.firstWord(client, address)),
    );
    const hasInputs = draft.writtenPins.some(Boolean);
    const hostWords = draft.memory.filter(({ area }) => area === "hostWords");
    const obstacle = (hasInputs || hostWords.length > 0) && this.watchdog.whyNotOwner(peer);
    if (obstacle) throw new Refusal(EXCEPTION.busy, obstacle);
    // A host that orders by RECBIT must not get the record that another has left in the word.
    const inherits =
      draft.writtenPins[0] & (CLK_SYNC_IN.A | CLK_SYNC_IN.B) && (this.recordsBy ?? client) !== client;
    if (inherits) draft.memory.unshift(...NO_RECORD_WORDS);
    if (hasInputs) this.writeInputs(draft, peer);
    else if (draft.memory.length > 0 && !this.link.writeMemory(draft.memory)) throw queueFull();

    if (inherits || hostWords.some(({ index }) => index < HOST_WORD.programs)) this.recordsBy = client;
    for (const address of completed) halves?.forget(client, address);
    if (begun) halves?.hold(client, begun.address, begun.word);
    this.recipe = draft.recipe;
    if (draft.recipe.problem && !recipe.problem)
      this.log.warn(
        `Modbus: refused the recipe from ${peer.name}, and changed nothing: ${draft.recipe.problem}`,
      );
  }

  private writeInputs({ inputs, memory, writtenPins }: Draft, peer: Peer): void {
    const nowMs = performance.now();
    if (!this.link.writeInputs(inputs, memory, this.firstImage?.among(writtenPins[0], nowMs)))
      throw queueFull();
    this.firstImage?.written(writtenPins[0], nowMs);
    if (writtenPins[0] & RESET_START) this.meter.note(inputs[0] === this.inputs[0], nowMs);
    this.showPeriod();
    this.inputs.set(inputs);
    this.watchdog.claim(peer);
    if (this.host === "lost") {
      const fault = this.clearsOnReturn
        ? "If host-lost is the only fault, it clears once all axes stand."
        : "It has to acknowledge host-lost; with hostLost: clear-on-return it need not.";
      this.link.log("info", `Modbus: the host is back, as ${peer.name}. ${fault}`);
    }
    this.host = "driving";
  }

  private showPeriod(): void {
    const value = this.meter.periodMs;
    if (value === this.shownPeriodMs) return;
    if (this.link.writeMemory([{ area: "hostWords", index: HOST_WORD.periodMs, value }]))
      this.shownPeriodMs = value;
  }
}

/** One entry for each address. */
function blocksOf({ table, start, count }: Read): Block[] {
  return Array.from({ length: count }, (_, position) => blockAt(table, start + position));
}

function queueFull(): Refusal {
  return new Refusal(EXCEPTION.busy, "the controller's request queue is full");
}
