// A process that loads the computer for a given time, and then ends: `load.js flood SECONDS PORT`, or `load.js busy SECONDS`.
import { connect } from "node:net";
import { Worker } from "node:worker_threads";

const FLOODING_CLIENTS = 30;
const BUSY_LOOPS = 24;
/** Each client keeps this many requests on their way. */
const PIPELINED = 1000;
/** Reads 100 holding registers from 100. */
const REQUEST = Buffer.from("000100000006010300640064", "hex");
const ANSWER_BYTES = 209;

const [kind, seconds, port] = process.argv.slice(2);
let answeredCount = 0;

function flood(): void {
  const requests = Buffer.concat(Array(PIPELINED).fill(REQUEST));
  const socket = connect({ host: "127.0.0.1", port: Number(port) });
  let spareBytes = 0;
  socket.on("error", () => {}).write(requests);
  socket.on("data", ({ length }) => {
    const count = Math.floor((spareBytes + length) / ANSWER_BYTES);
    spareBytes = (spareBytes + length) % ANSWER_BYTES;
    answeredCount += count;
    socket.write(requests.subarray(0, count * REQUEST.length));
  });
}

if (kind === "flood") for (let client = 0; client < FLOODING_CLIENTS; client++) flood();
else for (let loop = 0; loop < BUSY_LOOPS; loop++) new Worker("for (;;);", { eval: true });

process.on("message", () => process.send?.(answeredCount, () => process.exit()));
process.on("disconnect", () => process.exit());
setTimeout(() => process.exit(), 1000 * Number(seconds));
