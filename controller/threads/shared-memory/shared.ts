// The memory that the threads share, and how it is handed to a new one.
import type { Fault } from "../../../spc200/faults/faults.ts";
import type { AxisName } from "../../../spc200/names.ts";
import { ProcessImage } from "../../../spc200/process-image.ts";
import { ServiceImage } from "../../../spc200/service-image.ts";
import type { RetainedIdentification } from "../../retained/data.ts";
import { RequestQueue } from "../../scan/request-queue.ts";
import { monotonicMs } from "../real-time/monotonic.ts";
import { EventRing } from "./event-ring.ts";
import { ImageExchange } from "./image-exchange.ts";
import { MessageRing } from "./message-ring.ts";
import { RowRing } from "./row-ring.ts";

export type SharedHandle = Record<
  "requests" | "linkRequests" | "image" | "serviceImage" | "events" | "toRetain" | "rows" | "control",
  SharedArrayBuffer
> & {
  readonly powerOnMs: number;
};

/** What is retained but is not in the process image. */
export type ToRetain =
  | { readonly kind: "fault"; readonly fault: Fault; readonly timeMs: number }
  | { readonly kind: "identification"; readonly axis: AxisName; readonly values?: RetainedIdentification };

/** Indexes into `Shared.control`. */
export const CONTROL = {
  shutDown: 0,
  /** Each goes up while its thread lives, and is 0 until it is to be watched. */
  scanBeat: 1,
  ioBeat: 2,
  ioHung: 3,
  /** The scan has closed its valves. */
  scanEnded: 4,
  /** The last save is done. */
  saved: 5,
  valveUnconfirmed: 6,
  commandsWaiting: 7,
  linkBeat: 8,
  /** The link thread has made its hardware safe, as far as it could. */
  linkEnded: 9,
  /** For good, and whatever a dead scan left in the image. */
  outputsOff: 10,
  /** Under `run --simulate`: one of REAL_VALVES. */
  realValves: 11,
  /** The standing warnings, as bits. */
  warnings: 12,
} as const;

export const REAL_VALVES = { neverConfirmed: 0, held: 1, lost: 2 } as const;

export class Shared {
  /** From the ports on the I/O thread, and from those on the link thread. */
  readonly requests: RequestQueue;
  readonly linkRequests: RequestQueue;
  readonly image: ImageExchange<ProcessImage>;
  readonly serviceImage: ImageExchange<ServiceImage>;
  readonly events: EventRing;
  /** Apart from `events`, so that a flood of log lines cannot crowd it out. */
  readonly toRetain: MessageRing<ToRetain>;
  readonly rows: RowRing;
  readonly control: Int32Array<SharedArrayBuffer>;
  /** On the monotonic clock. */
  readonly powerOnMs: number;

  constructor(handle?: SharedHandle) {
    this.requests = new RequestQueue(handle?.requests);
    this.linkRequests = new RequestQueue(handle?.linkRequests);
    this.image = new ImageExchange(ProcessImage, handle?.image);
    this.serviceImage = new ImageExchange(ServiceImage, handle?.serviceImage);
    this.events = new EventRing(handle?.events);
    this.toRetain = new MessageRing(handle?.toRetain);
    this.rows = new RowRing(handle?.rows);
    this.control = new Int32Array(handle?.control ?? new SharedArrayBuffer(4 * Object.keys(CONTROL).length));
    this.powerOnMs = handle?.powerOnMs ?? monotonicMs();
  }

  get handle(): SharedHandle {
    return {
      requests: this.requests.buffer,
      linkRequests: this.linkRequests.buffer,
      image: this.image.buffer,
      serviceImage: this.serviceImage.buffer,
      events: this.events.buffer,
      toRetain: this.toRetain.buffer,
      rows: this.rows.buffer,
      control: this.control.buffer,
      powerOnMs: this.powerOnMs,
    };
  }

  /** The scan's clock: milliseconds since power-on. */
  nowMs(): number {
    return monotonicMs() - this.powerOnMs;
  }
}
