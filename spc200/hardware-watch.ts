// Watches the sensors, the valve outputs and the valves' supply.
import type { Reporter } from "./events.ts";
import type { FaultCause } from "./faults.ts";
import type { Axis } from "./motion/axis/axis.ts";
import { FULL_SCALE_VOLTS } from "./motion/channel.ts";
import { readBit, signalAddress } from "./signals.ts";

/** Room for a sensor's offset at either end stop. */
const SENSOR_MARGIN_VOLTS = 0.2;

function sensorWorks({ channel }: Axis): boolean {
  return (
    channel.sensorVolts >= -SENSOR_MARGIN_VOLTS &&
    channel.sensorVolts <= FULL_SCALE_VOLTS + SENSOR_MARGIN_VOLTS
  );
}

function axisFault(axis: Axis, during: "self-test" | "lost"): FaultCause | undefined {
  if (during === "lost" && axis.channel.linkLost)
    return { name: "link-lost", detail: "the link to the sensor and the valve is down", axis: axis.name };
  if (!sensorWorks(axis)) {
    const { sensorVolts } = axis.channel;
    const reads = Number.isFinite(sensorVolts);
    const detail = reads
      ? `the sensor reads ${sensorVolts.toFixed(2)} V, outside 0 to 10 V`
      : "the sensor gives no reading";
    return {
      name: reads && during === "lost" ? "sensor-out-of-range" : `sensor-${during}`,
      detail,
      axis: axis.name,
    };
  }
  if (!axis.channel.valveLost) return undefined;
  return { name: `valve-${during}`, detail: "the valve output cannot be reached", axis: axis.name };
}

/** The other faults that shut an axis off can only show again once it regulates. */
function lastingFreeze({ shutOffBy, monitoring }: Axis): FaultCause | undefined {
  return shutOffBy?.name === "sensor-frozen" && monitoring.sensor.frozen ? shutOffBy : undefined;
}

export class HardwareWatch {
  /** Found before the first scan, such as damaged retained data. It fails the self-test. */
  startUpFault: FaultCause | undefined;
  /** By port. Their inputs read 0, and no program may take that for the truth. */
  readonly deadPorts = new Map<number, FaultCause>();
  private readonly axes: readonly Axis[];
  private readonly inputs: Uint16Array;
  private readonly valveSupplyPin: number | undefined;
  private readonly reporter: Reporter;
  /** Bit n: axis n has had a stage B fault since the last acknowledgement. */
  private failedAxes = 0;
  private supplyFailed = false;

  constructor(
    axes: readonly Axis[],
    inputs: Uint16Array,
    valveSupplyPin: number | undefined,
    reporter: Reporter,
  ) {
    this.axes = axes;
    this.inputs = inputs;
    this.valveSupplyPin = valveSupplyPin;
    this.reporter = reporter;
  }

  selfTestFault(): FaultCause | undefined {
    return this.startUpFault ?? this.axes.map((axis) => axisFault(axis, "self-test")).find(Boolean);
  }

  /** What would stand in the way of an acknowledgement. */
  presentFault(): FaultCause | undefined {
    return (
      this.axes.map((axis) => axisFault(axis, "lost") ?? lastingFreeze(axis)).find(Boolean) ??
      this.supplyFault() ??
      [...this.deadPorts.values()][0]
    );
  }

  /** Once a scan. Each cause is raised once. */
  watch(): void {
    for (let i = 0; i < this.axes.length; i++) {
      const axis = this.axes[i];
      const fault = this.failedAxes & (1 << axis.index) ? undefined : axisFault(axis, "lost");
      if (!fault) continue;
      this.failedAxes |= 1 << axis.index;
      this.reporter.raise(fault);
    }
    const fault = this.supplyFailed ? undefined : this.supplyFault();
    if (!fault) return;
    this.supplyFailed = true;
    this.reporter.raise(fault);
  }

  /** The other axes keep their regulators, so that one bad sensor does not drop a vertical load. */
  mayRegulate(axis: Axis): boolean {
    return !this.supplyFailed && !axis.shutOffBy && !(this.failedAxes & (1 << axis.index));
  }

  acknowledge(): void {
    for (const axis of this.axes) axis.shutOffBy = undefined;
    this.failedAxes = 0;
    this.supplyFailed = false;
  }

  private supplyFault(): FaultCause | undefined {
    const pin = this.valveSupplyPin;
    if (pin === undefined || readBit(this.inputs, pin)) return undefined;
    const detail = `the valves' supply is off (${signalAddress({ direction: "input", pin })} = 0)`;
    return { name: "valve-supply", detail };
  }
}
