// The main thread's side of the ports: queues their writes for the scan, and shows each read every accepted write.
import type { PortLink } from "../../io/port.ts";
import { ProcessImage, STATUS } from "../../spc200/process-image.ts";
import { ENABLE } from "../../spc200/signals.ts";
import { REQUEST, type Request } from "../scan/request-queue.ts";
import type { Shared } from "./shared-memory/shared.ts";

/** Places in the queue that only the news of a lost host may take, so that it always gets through. */
const RESERVED_FOR_LOSS = 64;
const PRUNE_ABOVE = 256;

export class PortLinks {
  private readonly shared: Shared;
  private readonly log: PortLink["log"];
  private readonly image = new ProcessImage();
  /** Queued, and not yet seen in a published image. The last is number `shared.requests.written`. */
  private unseen: Request[] = [];
  private outputsZeroed = false;

  constructor(shared: Shared, log: PortLink["log"]) {
    this.shared = shared;
    this.log = log;
  }

  /** `inputMasks`: the inputs that this port owns, by module. */
  linkFor(port: number, inputMasks: readonly number[]): PortLink {
    let delivered: number[] | undefined;
    return {
      read: () => this.read(),
      log: this.log,
      writeInputs: (words) => {
        const levels = inputMasks.map((mask, module) => words[module] & mask);
        const kind = delivered ? REQUEST.inputs : REQUEST.firstInputs;
        const requests = levels
          .map((value, module) => this.request(kind, module, inputMasks[module], value))
          .filter(({ index, value }) => value !== delivered?.[index]);
        if (!delivered) requests.push(this.request(REQUEST.portBack, port, 0, 0));
        const queued = this.push(requests, RESERVED_FOR_LOSS);
        if (queued) delivered = levels;
        return queued;
      },
      writeMemory: (writes) =>
        this.push(
          writes.map(({ area, index, value }) => this.request(REQUEST[area], index, 0, value)),
          RESERVED_FOR_LOSS,
        ),
      lose: (reason, lasting = false) => {
        delivered = undefined;
        this.log("warning", reason);
        const drops = inputMasks.map((mask, module) =>
          this.request(REQUEST.dropInputs, module, module === 0 ? mask & ~ENABLE : mask, 0),
        );
        this.push([this.request(REQUEST.hostLost, port, 0, Number(lasting)), ...drops], 0);
      },
    };
  }

  /** For good, and whatever a dead scan left in the image. */
  zeroOutputs(): void {
    this.outputsZeroed = true;
  }

  read(): ProcessImage {
    const image = this.shared.image.read(this.image);
    if (this.outputsZeroed) image.outputs.fill(0);
    const behind = (this.shared.requests.written - image.status[STATUS.requestsApplied]) | 0;
    if (behind < this.unseen.length) this.unseen = this.unseen.slice(this.unseen.length - behind);
    for (const { kind, index, mask, value } of this.unseen) {
      if (kind === REQUEST.registers) image.registers[index] = value;
      else if (kind === REQUEST.flagWords) image.flagWords[index] = value;
      else if (kind === REQUEST.positions) image.positions[index] = value;
      else if (mask !== 0) image.rawInputs[index] = (image.rawInputs[index] & ~mask) | value;
    }
    return image;
  }

  private request(kind: number, index: number, mask: number, value: number): Request {
    return { kind, index, mask, value, atMs: 0 };
  }

  private push(requests: Request[], spare: number): boolean {
    if (requests.length === 0) return true;
    const atMs = this.shared.nowMs();
    for (const request of requests) request.atMs = atMs;
    if (!this.shared.requests.push(requests, spare)) return false;
    this.unseen.push(...requests);
    if (this.unseen.length > PRUNE_ABOVE) this.read();
    return true;
  }
}
