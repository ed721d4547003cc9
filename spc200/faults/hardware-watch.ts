// Watches the links, the sensors, the valve outputs and the valves' supply.
import type { Reporter } from "../events.ts";
import type { Axis } from "../motion/axis/axis.ts";
import { type AxisChannel, FULL_SCALE_VOLTS, sensorFault } from "../motion/channel.ts";
import { readBit, signalAddress } from "../signals.ts";
import type { FaultCause } from "./faults.ts";

type DriveFault = "link-lost" | "sensor-lost" | "sensor-out-of-range" | "valve-lost";

function driveFault(channel: AxisChannel): DriveFault | undefined {
  if (channel.linkLost) return "link-lost";
  return sensorFault(channel) ?? (channel.valveLost ? "valve-lost" : undefined);
}

/** In the volts that a meter on the wire would show. */
function outOfRange({ sensorVolts, wireVolts: [atZero, atStroke] }: AxisChannel): string {
  const volts = atZero + ((atStroke - atZero) * sensorVolts) / FULL_SCALE_VOLTS;
  const shown = (Math.round(100 * volts) / 100 + 0).toFixed(2);
  return `the sensor reads ${shown} V, outside ${Math.min(atZero, atStroke)} to ${Math.max(atZero, atStroke)} V`;
}

function driveCause({ channel, name: axis }: Axis): FaultCause | undefined {
  const name = driveFault(channel);
  const details: Record<DriveFault, string> = {
    "link-lost": "the link to the sensor and the valve is down",
    "sensor-lost": "the sensor gives no reading",
    "sensor-out-of-range": outOfRange(channel),
    "valve-lost": channel.valveShorted
      ? "the valve output is short-circuited, and 0 V is full flow: shut off the air"
      : "the valve output cannot be reached",
  };
  return name && { name, detail: details[name], axis };
}

export class HardwareWatch {
  /** Found before the first scan, such as damaged retained data. It fails the self-test. */
  startUpFault: FaultCause | undefined = undefined;
  /** By port. Their inputs read 0, and no program may take that for the truth. */
  readonly deadPorts = new Map<number, FaultCause>();
  private readonly axes: readonly Axis[];
  private readonly inputs: Uint16Array;
  private readonly valveSupplyPin: number | undefined;
  private readonly reporter: Reporter;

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

  /** A link that is still down does not fail it: a switch may boot after the Pi, and link-lost needs no restart. */
  selfTestFault(): FaultCause | undefined {
    const cause = this.axes.map(driveCause).find((one) => one && one.name !== "link-lost");
    const name = cause?.name === "valve-lost" ? "valve-self-test" : "sensor-self-test";
    return this.startUpFault ?? (cause && { ...cause, name });
  }

  /** What would stand in the way of an acknowledgement. */
  presentFault(): FaultCause | undefined {
    return (
      this.axes.map((axis) => driveCause(axis) ?? axis.lastingError()).find(Boolean) ??
      this.supplyFault() ??
      [...this.deadPorts.values()][0]
    );
  }

  /** Once a scan. Each cause is raised once between acknowledgements. */
  watch(): void {
    for (let i = 0; i < this.axes.length; i++) {
      const axis = this.axes[i];
      const name = driveFault(axis.channel);
      if (name && !axis.hasError(name)) this.reporter.raise(driveCause(axis) as FaultCause);
    }
    const fault = this.axes[0].hasError("valve-supply") ? undefined : this.supplyFault();
    if (fault) this.reporter.raise(fault);
  }

  private supplyFault(): FaultCause | undefined {
    const pin = this.valveSupplyPin;
    if (pin === undefined || readBit(this.inputs, pin)) return undefined;
    const detail = `the valves' supply is off (${signalAddress({ direction: "input", pin })} = 0)`;
    return { name: "valve-supply", detail };
  }
}
