// One thread's side of its ports: queues their writes for the scan, and shows each read every accepted write.
import type { PortLink } from "../../io/port.ts";
import { ownsHostWord } from "../../spc200/host-words.ts";
import type { MemoryWrite } from "../../spc200/memory.ts";
import { ProcessImage, STATUS } from "../../spc200/process-image.ts";
import { ENABLE, writeBit } from "../../spc200/signals.ts";
import { portKind } from "../hardware/kinds.ts";
import type { Project } from "../project/project.ts";
import {
  applyToMemory,
  LOSS,
  type QueuedRequest,
  REQUEST,
  type RequestQueue,
} from "../scan/request-queue.ts";
import { CONTROL, REAL_VALVES, type Shared } from "./shared-memory/shared.ts";

/** The part of a project that says what is connected. */
export type Wired = Pick<Project, "mode" | "axes" | "io" | "serverInputs">;

/** Places in the queue that only the news of a lost host may take, so that it always gets through. */
const RESERVED_FOR_LOSS = 64;
const PRUNE_ABOVE = 256;

export class PortLinks {
  private readonly wired: Wired;
  private readonly shared: Shared;
  private readonly queue: RequestQueue;
  private readonly log: PortLink["log"];
  private readonly image = new ProcessImage();
  /** Queued, and not yet seen in a published image. The last is number `queue.written`. */
  private unseen: QueuedRequest[] = [];
  private readonly standsIn: boolean;
  /** A simulated axis must not release a real clamp. */
  private readonly realClampPins: readonly number[];

  /** `queue`: this thread's own. */
  constructor(wired: Wired, shared: Shared, queue: RequestQueue, log: PortLink["log"]) {
    this.wired = wired;
    this.shared = shared;
    this.queue = queue;
    this.log = log;
    const replaced = Object.values(wired.axes).filter(({ replacedDrive }) => replacedDrive);
    this.standsIn = replaced.length > 0;
    this.realClampPins = replaced.flatMap(({ clamp }) => clamp?.outputPin ?? []);
  }

  /** Simulated axes stand in for real ones whose valves are not all confirmed at 5 V. */
  get valvesInDoubt(): boolean {
    return this.standsIn && Atomics.load(this.shared.control, CONTROL.realValves) !== REAL_VALVES.held;
  }

  linkFor(port: number): PortLink {
    const settings = this.wired.io[port];
    const { inputMasks } = settings;
    const reachesMachine = portKind(settings.type).reachesMachine(settings);
    const isBarred = (): boolean =>
      Atomics.load(this.shared.control, CONTROL.outputsOff) === 1 || (reachesMachine && this.valvesInDoubt);
    const ofOtherServers =
      (this.wired.serverInputs ?? []).reduce((all, masks) => all | masks[0], 0) & ~inputMasks[0];
    const memoryRequests = (writes: readonly MemoryWrite[]): QueuedRequest[] =>
      writes
        .filter(
          ({ area, index }) => area !== "hostWords" || ownsHostWord(index, inputMasks[0], ofOtherServers),
        )
        .map(({ area, index, value, keptBits = 0 }) => this.request(REQUEST[area], index, keptBits, value));
    let delivered: number[] | undefined;
    return {
      inputMasks,
      get outputsBarred() {
        return isBarred();
      },
      read: () => {
        const image = this.read();
        if (isBarred()) image.outputs.fill(0);
        for (const pin of this.realClampPins) writeBit(image.outputs, pin, false);
        return image;
      },
      log: this.log,
      writeInputs: (words, memory = [], foundPins = 0) => {
        const levels = inputMasks.map((mask, module) => words[module] & mask);
        const kind = delivered ? REQUEST.inputs : REQUEST.firstInputs;
        const requests = levels
          .map((value, module) => this.request(kind, module, inputMasks[module], value))
          .filter(({ index, value }) => value !== delivered?.[index]);
        const found = foundPins & levels[0];
        if (found !== 0) requests.unshift(this.request(REQUEST.firstInputs, 0, found, found));
        if (!delivered) requests.push(this.request(REQUEST.portBack, port, 0, 0));
        const queued = this.push([...memoryRequests(memory), ...requests], RESERVED_FOR_LOSS);
        if (queued) delivered = levels;
        return queued;
      },
      writeMemory: (writes) => this.push(memoryRequests(writes), RESERVED_FOR_LOSS),
      lose: (reason, lasting, clearsOnReturn) => {
        delivered = undefined;
        this.log("warning", reason);
        const drops = inputMasks.map((mask, module) =>
          this.request(REQUEST.dropInputs, module, module === 0 ? mask & ~ENABLE : mask, 0),
        );
        const loss = (lasting ? LOSS.lastsUntilBack : 0) | (clearsOnReturn ? LOSS.clearsOnReturn : 0);
        this.push([this.request(REQUEST.hostLost, port, 0, loss), ...drops], 0);
      },
    };
  }

  private read(): ProcessImage {
    const { shared, queue } = this;
    const image = shared.image.read(this.image);
    shared.serviceImage.read(image.service);
    // The image counts the I/O thread's requests only; the link thread's ports read nothing back.
    const applied = queue === shared.requests ? image.status[STATUS.requestsApplied] : queue.taken;
    const behind = (queue.written - applied) | 0;
    if (behind < this.unseen.length) this.unseen = this.unseen.slice(this.unseen.length - behind);
    for (const request of this.unseen) {
      const { index, mask, value } = request;
      if (!applyToMemory(image, request) && mask !== 0)
        image.rawInputs[index] = (image.rawInputs[index] & ~mask) | value;
    }
    return image;
  }

  private request(kind: number, index: number, mask: number, value: number): QueuedRequest {
    return { kind, index, mask, value, atMs: 0 };
  }

  private push(requests: QueuedRequest[], spare: number): boolean {
    if (requests.length === 0) return true;
    const atMs = this.shared.nowMs();
    for (const request of requests) request.atMs = atMs;
    if (!this.queue.push(requests, spare)) return false;
    this.unseen.push(...requests);
    if (this.unseen.length > PRUNE_ABOVE) this.read();
    return true;
  }
}
