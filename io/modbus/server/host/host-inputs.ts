// One port's input image and the host behind it: who may write, how often it does, and what its loss and return mean.
import { HOST_WORD } from "../../../../spc200/host-words.ts";
import type { MemoryWrite } from "../../../../spc200/memory.ts";
import { TASK_NAMES } from "../../../../spc200/names.ts";
import { CLK_SYNC_IN, ENABLE, MODULE_COUNT, RESET_START } from "../../../../spc200/signals.ts";
import type { PortLink } from "../../../port.ts";
import { EXCEPTION, ModbusException } from "../../protocol/protocol.ts";
import type { WriteDraft } from "../registers/draft.ts";
import { FirstImage } from "./first-image.ts";
import { PollMeter } from "./poll-meter.ts";
import { clientOf, type Ownership, type Peer, Watchdog } from "./watchdog.ts";

export interface HostSettings {
  readonly owner?: Ownership;
  readonly hostLost?: "acknowledge" | "clear-on-return";
}

const NO_RECORD_WORDS = TASK_NAMES.map(
  (_, task): MemoryWrite => ({ area: "hostWords", index: HOST_WORD.records + task, value: 0 }),
);

export class HostInputs {
  readonly watchdog: Watchdog;
  /** Writes start from this and not from the process image, which may still show a lost host's bits. */
  readonly levels = new Uint16Array(MODULE_COUNT);
  private readonly link: PortLink;
  private readonly clearsOnReturn: boolean;
  private readonly firstImage: FirstImage;
  private readonly meter = new PollMeter();
  private host: "none" | "driving" | "lost" = "none";
  private shownPeriodMs = 0;
  /** The client that last wrote a record word. */
  private recordsBy: string | undefined;

  constructor(link: PortLink, watchdogMs: number, { owner = "connection", hostLost }: HostSettings) {
    this.link = link;
    this.clearsOnReturn = hostLost === "clear-on-return";
    this.watchdog = new Watchdog(watchdogMs, owner, (reason) => this.lose(reason));
    this.firstImage = new FirstImage(watchdogMs);
  }

  /** Hands a write to the controller, as one entry in its queue. Throws a ModbusException. */
  deliver(draft: WriteDraft, peer: Peer): void {
    const { memory, writtenPins } = draft;
    const client = clientOf(peer);
    const hasInputs = writtenPins.some(Boolean);
    const hostWords = memory.filter(({ area }) => area === "hostWords");
    const obstacle = (hasInputs || hostWords.length > 0) && this.watchdog.whyNotOwner(peer);
    if (obstacle) throw new ModbusException(EXCEPTION.busy, obstacle);
    // A host that orders by RECBIT must not get the record that another has left in the word.
    const inherits =
      writtenPins[0] & (CLK_SYNC_IN.A | CLK_SYNC_IN.B) && (this.recordsBy ?? client) !== client;
    if (inherits) memory.unshift(...NO_RECORD_WORDS);
    if (hasInputs) this.writeInputs(draft, peer);
    else if (memory.length > 0 && !this.link.writeMemory(memory)) throw queueFull();
    if (inherits || hostWords.some(({ index }) => index < HOST_WORD.programs)) this.recordsBy = client;
  }

  /** Does nothing unless a host is driving the inputs. */
  lose(reason: string): void {
    this.watchdog.stop();
    if (this.host !== "driving") return;
    this.host = "lost";
    // While the fault stands, an old 1 can at most acknowledge it.
    if (this.clearsOnReturn) this.firstImage.lose(this.levels[0]);
    this.levels[0] &= ENABLE;
    this.levels.fill(0, 1);
    this.link.lose(reason, false, this.clearsOnReturn);
    this.meter.restart();
    this.showPeriod();
  }

  private writeInputs({ inputs, memory, writtenPins }: WriteDraft, peer: Peer): void {
    const nowMs = performance.now();
    if (!this.link.writeInputs(inputs, memory, this.firstImage.among(writtenPins[0], nowMs)))
      throw queueFull();
    this.firstImage.written(writtenPins[0], nowMs);
    if (writtenPins[0] & RESET_START) this.meter.note(inputs[0] === this.levels[0], nowMs);
    this.showPeriod();
    this.levels.set(inputs);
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

function queueFull(): ModbusException {
  return new ModbusException(EXCEPTION.busy, "the controller's request queue is full");
}
