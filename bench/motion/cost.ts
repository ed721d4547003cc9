// What the regulator costs in a scan: recorded sensor samples are replayed to a servo, without the plant.
import { getHeapStatistics } from "node:v8";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { type MoveOrder, Servo } from "../../spc200/motion/servo.ts";
import { percentile } from "../figures.ts";
import { drawMoves } from "./moves.ts";
import { buildPlant, standardPlant } from "./plants/matrix.ts";
import { runTrial } from "./trial.ts";

const SCAN_S = 0.001;
const MOVES = 30;
const SETTLING_SCANS = 400;
const [WARM_UP_REPLAYS, REPLAYS] = [20, 20];

/** The scans from one order to the next. The first stretch, with the regulator off, has no order. */
interface Stretch {
  readonly order: MoveOrder | undefined;
  readonly sensorVolts: Float64Array;
  readonly lastValveVolts: number;
}

export interface Cost {
  readonly microsPerScan: number;
  readonly bytesPerScan: number;
}

function replay(servo: Servo, channel: AxisChannel, sensorVolts: Float64Array): void {
  for (let scan = 0; scan < sensorVolts.length; scan++) {
    channel.sensorVolts = sensorVolts[scan];
    servo.sense();
    servo.regulate();
  }
}

function begin(servo: Servo, order: MoveOrder | undefined): void {
  if (!order) return;
  servo.switchOn();
  servo.move(order);
}

/** Planning a move is left out: it happens once a move, not in a steady scan. */
export function measureCost(): Cost {
  const spec = standardPlant("built-in");
  const { measurements } = runTrial(spec, { moves: 0 });
  const freshServo = (): [Servo, AxisChannel] => {
    const channel = new AxisChannel();
    channel.stepS = SCAN_S;
    const servo = new Servo(spec.settings, 1000 * SCAN_S, channel);
    servo.setMeasurements(measurements);
    return [servo, channel];
  };

  const plant = buildPlant(spec.physics, spec.truth);
  const [recorded, wires] = freshServo();
  const orders = [undefined, ...drawMoves(spec.settings, spec.truth.startMm, MOVES, spec.seed)];
  const stretches = orders.map((order): Stretch => {
    begin(recorded, order);
    const sensorVolts = new Float64Array(Math.ceil(recorded.plannedS / SCAN_S) + SETTLING_SCANS);
    for (let scan = 0; scan < sensorVolts.length; scan++) {
      plant.advance(wires.valveVolts, SCAN_S);
      sensorVolts[scan] = plant.sensorVolts();
      replay(recorded, wires, sensorVolts.subarray(scan, scan + 1));
    }
    return { order, sensorVolts, lastValveVolts: wires.valveVolts };
  });

  const costs = Array.from({ length: WARM_UP_REPLAYS + REPLAYS }, (): Cost => {
    const [servo, channel] = freshServo();
    let [scans, spentMs, bytes] = [0, 0, 0];
    for (const { order, sensorVolts, lastValveVolts } of stretches) {
      begin(servo, order);
      // An empty stretch shows what the measuring itself allocates.
      const idle = observe(servo, channel, new Float64Array(0));
      const busy = observe(servo, channel, sensorVolts);
      if (channel.valveVolts !== lastValveVolts) throw new Error("The replay has left the recorded run");
      // The heap has shrunk: a collection fell into this stretch.
      if (idle.bytes < 0 || busy.bytes < 0) continue;
      scans += sensorVolts.length;
      spentMs += busy.spentMs;
      bytes += busy.bytes - idle.bytes;
    }
    return { microsPerScan: (1000 * spentMs) / scans, bytesPerScan: Math.max(bytes / scans, 0) };
  }).slice(WARM_UP_REPLAYS);
  const median = (name: keyof Cost): number =>
    percentile(
      costs.map((cost) => cost[name]),
      50,
    );
  return { microsPerScan: median("microsPerScan"), bytesPerScan: median("bytesPerScan") };
}

function observe(
  servo: Servo,
  channel: AxisChannel,
  sensorVolts: Float64Array,
): { spentMs: number; bytes: number } {
  const heapBytes = getHeapStatistics().used_heap_size;
  const startMs = performance.now();
  replay(servo, channel, sensorVolts);
  const spentMs = performance.now() - startMs;
  return { spentMs, bytes: getHeapStatistics().used_heap_size - heapBytes };
}
