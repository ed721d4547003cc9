// Under `run --simulate`: keeps the real valves at 5 V, so that a real output cannot let air onto an open one.
import type { Drive } from "../../io/drive.ts";
import type { PortLink } from "../../io/port.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import type { AxisName } from "../../spc200/names.ts";

interface HeldValve {
  readonly name: AxisName;
  /** Closed, and never changed. */
  readonly channel: AxisChannel;
  /** Undefined: it could not be opened. */
  readonly drive: Drive | undefined;
  readonly problem: string;
}

export class HeldValves {
  private readonly valves: HeldValve[] = [];
  private readonly log: PortLink["log"];
  private confirmed: boolean | undefined;
  private heldAtMs: number | undefined;

  constructor(log: PortLink["log"]) {
    this.log = log;
  }

  get count(): number {
    return this.valves.length;
  }

  get allOpened(): boolean {
    return this.valves.every(({ drive }) => drive);
  }

  /** A drive that is missing, as on a laptop, does not stop the run. */
  add(name: AxisName, open: () => Drive): void {
    const channel = new AxisChannel();
    try {
      this.valves.push({ name, channel, drive: open(), problem: "" });
    } catch (error) {
      this.valves.push({ name, channel, drive: undefined, problem: ` ${(error as Error).message}` });
    }
  }

  /** Once a scan. True if every valve is confirmed at 5 V. */
  hold(nowMs: number): boolean {
    let doubtful: HeldValve | undefined;
    for (let i = 0; i < this.valves.length; i++) {
      const { drive, channel } = this.valves[i];
      channel.stepS = (nowMs - (this.heldAtMs ?? nowMs)) / 1000;
      drive?.actuate(channel);
      drive?.sense(channel);
      if (!drive || channel.valveLost) doubtful ??= this.valves[i];
    }
    this.heldAtMs = nowMs;
    if (this.confirmed !== !doubtful) this.report(doubtful);
    this.confirmed = !doubtful;
    return this.confirmed;
  }

  private report(doubtful: HeldValve | undefined): void {
    if (!doubtful)
      this.log("info", "The real valves are held at 5 V, so the real outputs follow the simulated axes.");
    else
      this.log(
        "warning",
        `The real valve of ${doubtful.name} is not confirmed at 5 V, so the real outputs stay 0, READY and the heartbeat too.${doubtful.problem}`,
      );
  }
}
