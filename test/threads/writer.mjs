// A second thread that writes into one of the shared structures, as fast as it can.
import { workerData } from "node:worker_threads";
import { RequestQueue } from "../../dist/controller/scan/request-queue.js";
import { ImageExchange } from "../../dist/controller/threads/shared-memory/image-exchange.js";
import { MessageRing } from "../../dist/controller/threads/shared-memory/message-ring.js";
import { RowRing } from "../../dist/controller/threads/shared-memory/row-ring.js";
import { DriveMailbox } from "../../dist/io/modbus/drive/drive-mailbox.js";
import { ModbusDrive } from "../../dist/io/modbus/drive/modbus-drive.js";
import { AxisChannel } from "../../dist/spc200/motion/channel.js";
import { ProcessImage, STATUS } from "../../dist/spc200/process-image.js";

const { kind, buffer, count, stop } = workerData;
const nap = () => Atomics.wait(stop, 0, 0, 0.05);
const goesOn = (number) => number <= count && Atomics.load(stop, 0) === 0;

const WRITERS = {
  requests() {
    const queue = new RequestQueue(buffer);
    for (let number = 1; goesOn(number); number++) {
      const batch = [0, 1, 2].map((index) => ({
        kind: 4,
        index,
        mask: -number,
        value: number,
        atMs: number / 4,
      }));
      while (!queue.push(batch) && goesOn(number)) nap();
    }
  },
  messages() {
    const ring = new MessageRing(buffer);
    for (let number = 1; goesOn(number); number++) ring.push({ number, text: "±\n".repeat(number % 50) });
  },
  images() {
    const [exchange, image] = [new ImageExchange(ProcessImage, buffer), new ProcessImage()];
    for (let number = 1; goesOn(number); number++) {
      image.bytes.fill(number & 0xff);
      exchange.publish(image);
    }
  },
  rows() {
    const [ring, image] = [new RowRing(buffer), new ProcessImage()];
    for (let number = 1; goesOn(number); number++) {
      image.status[STATUS.timeMs] = number;
      image.valveVolts.fill(number);
      ring.push(image);
      // The ring's margin is for a writer that is paced like a scan.
      if (number % 8 === 0) nap();
    }
  },
  /** The scan's side of a mailbox: asks for the voltage that the sensor gave. */
  echo() {
    const drive = new ModbusDrive({ timeoutMs: Infinity }, new DriveMailbox(buffer));
    const channel = new AxisChannel();
    while (goesOn(0)) {
      drive.sense(channel);
      channel.valveVolts = channel.sensorVolts;
      drive.actuate(channel);
      nap();
    }
  },
};

WRITERS[kind]();
