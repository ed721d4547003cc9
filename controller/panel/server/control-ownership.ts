// Which page holds control, and so which commands reach the scan.
import type { HistoryKind } from "../../../spc200/faults/history-kinds.ts";
import { INVALID_POSITION, positionSlot } from "../../../spc200/memory.ts";
import { axisIndex, recordLabel } from "../../../spc200/names.ts";
import { type ProcessImage, STATUS } from "../../../spc200/process-image.ts";
import { STOP, signalAddress } from "../../../spc200/signals.ts";
import type { Command, MasterCommand, MoveCommand, OpenCommand, PlannedMove } from "../../scan/commands.ts";
import type { PanelLink } from "../link.ts";
import type { Live, Outcome } from "../protocol.ts";
import type { Client } from "./client.ts";

/** It lasts while its button is held. */
type Held = Extract<MasterCommand, { press: number }>;

const BUSY = "Control is changing hands, or a file is being saved. Try again.";
/** What changes how the machine runs from then on. Moves are in the log only. */
const ENTRIES: Partial<Record<Command["kind"], HistoryKind>> = {
  teach: "position",
  position: "position",
  register: "data",
  flag: "data",
  tune: "settings",
};

export class ControlOwnership {
  holder: Client | undefined;
  private readonly link: PanelLink;
  /** While true, nothing that needs control may begin. */
  private isBusy = false;
  private pressCount = 0;
  /** Each page's latest press, as it numbers it and as the scan does. */
  private readonly presses = new WeakMap<Client, { own: number; shared: number }>();

  constructor(link: PanelLink) {
    this.link = link;
  }

  masterFor(client: Client, panelIsMaster: boolean): Live["master"] {
    if (!panelIsMaster) return "host";
    if (this.holder) return this.holder === client ? "you" : "another";
    return this.isBusy ? "another" : "vacant";
  }

  /** Resolves to the refusal, if there is one. */
  async command(
    client: Client,
    command: OpenCommand | MasterCommand | MoveCommand,
  ): Promise<string | undefined> {
    switch (command.kind) {
      case "halt":
        return this.halt();
      case "input":
      case "inject":
        return this.link.sandbox ? this.link.command(command) : "Only the sandbox allows this.";
      case "take":
        return this.take(client);
      case "release":
        return (await this.alone(client, () => this.release(client))).refusal;
      case "jog":
      case "force":
        return this.refusalFor(client) ?? this.hold(client, command);
      default: {
        const values = "register" in command ? positionChange(this.link.read(), command) : "";
        const refusal = this.refusalFor(client) ?? (await this.link.command(command));
        if (!refusal) this.log(client, describeChange(command) + values, ENTRIES[command.kind]);
        return refusal;
      }
    }
  }

  /** For the holder only. Until `work` ends, nothing can be set in motion or handed over. */
  async alone(client: Client, work: () => Promise<Outcome>): Promise<Outcome> {
    const refusal = this.refusalFor(client);
    return refusal ? { refusal } : this.whileBusy(work);
  }

  /** Control does not go back to the host: it would move a machine that someone may be working in. */
  async leave(client: Client, reason: string): Promise<void> {
    if (this.holder !== client) return;
    this.holder = undefined;
    const halted = Promise.all([
      this.link.command({ kind: "halt" }),
      this.link.command({ kind: "enable", on: false }),
    ]);
    this.link.log(
      "warning",
      `Panel: ${client.name} lost control: ${reason}. READY stays 0 until a page takes control and releases it.`,
      "control",
    );
    await halted;
  }

  /** In the sandbox the page plays the host, and so has the host's way to stop: STOP. */
  private async halt(): Promise<string | undefined> {
    const refusal = await this.link.command({ kind: "halt" });
    if (!refusal || !this.link.sandbox || this.link.read().status[STATUS.hostInputs] & STOP) return refusal;
    return this.link.command({ kind: "input", pin: Math.log2(STOP), level: false });
  }

  private async take(client: Client): Promise<string | undefined> {
    if (this.holder && this.holder !== client)
      return `Control is with ${this.holder.name}. Release it there, or close that page.`;
    if (this.isBusy) return BUSY;
    return this.whileBusy(async () => {
      const refusal = await this.link.command({ kind: "take" });
      if (refusal || this.holder === client) return refusal;
      this.holder = client;
      this.log(client, "took control", "control");
      if (client.isGone) await this.leave(client, "its connection closed");
      return undefined;
    });
  }

  private async release(client: Client): Promise<Outcome> {
    const refusal = await this.link.command({ kind: "release" });
    if (refusal) return { refusal };
    this.holder = undefined;
    this.log(client, "released control", "control");
    return {};
  }

  private async hold(client: Client, held: Held): Promise<string | undefined> {
    let press = this.presses.get(client);
    if (press && held.press < press.own) return "That press of the button has ended. Press it again.";
    if (held.press !== press?.own) {
      press = { own: held.press, shared: ++this.pressCount };
      this.presses.set(client, press);
      if (held.kind === "force")
        this.log(
          client,
          `asked to force ${signalAddress({ direction: "output", pin: held.pin })} to ${Number(held.level)}`,
        );
    }
    return this.link.command({ ...held, press: press.shared });
  }

  private refusalFor(client: Client): string | undefined {
    if (this.holder !== client) return "This page does not have control. Take control first.";
    return this.isBusy ? BUSY : undefined;
  }

  private async whileBusy<Result>(work: () => Promise<Result>): Promise<Result> {
    this.isBusy = true;
    try {
      return await work();
    } finally {
      this.isBusy = false;
    }
  }

  private log(client: Client, deed: string, entry?: HistoryKind): void {
    this.link.log("info", `Panel: ${client.name} ${deed}.`, entry);
  }
}

/** Enough to undo it by hand. */
function positionChange(
  { positions, measuredMm }: ProcessImage,
  command: Extract<Command, { register: number }>,
): string {
  const was = positions[positionSlot(command.axis, command.register)];
  const taught = command.kind === "teach" ? ` at ${measuredMm[axisIndex(command.axis)].toFixed(2)} mm` : "";
  return was === INVALID_POSITION ? taught : `${taught}; it was ${(was / 100).toFixed(2)} mm`;
}

function describeMove({ axis, targetMm, speedMmS }: PlannedMove): string {
  return `${axis} to ${targetMm.toFixed(2)} mm at ${Number(speedMmS.toFixed(1))} mm/s`;
}

function describeChange(command: Exclude<MasterCommand | MoveCommand, Held | { kind: "release" }>): string {
  switch (command.kind) {
    case "teach":
      return `taught ${command.axis}@${command.register}`;
    case "position":
      return `set ${command.axis}@${command.register} to ${command.mm.toFixed(2)} mm`;
    case "register":
      return `set R${command.index} to ${command.value}`;
    case "flag":
      return `set flag ${command.index} to ${Number(command.level)}`;
    case "record":
      return `ran ${recordLabel(command.record)} of program ${command.program}`;
    case "step":
      return `stepped task ${command.task}`;
    case "identify":
      return `began to identify ${command.axis}`;
    case "tune":
      return `tuned ${command.axis}: gain ${command.gain}, damping ${command.damping}, filter ${command.filter}`;
    case "move":
      return `moved ${command.moves.map(describeMove).join(" and ")}`;
    case "enable":
      return command.on ? "raised ENABLE and STOP" : "let ENABLE and STOP go";
    case "regulators":
      return `switched the regulators ${command.on ? "on" : "off"}`;
    case "teach-end":
      return `taught the ${command.end} end of ${command.axis}`;
    case "nudge":
      return `nudged the valve of ${command.axis}`;
    case "push":
      return `pushed the simulated slide of ${command.axis}`;
    case "acknowledge":
      return "acknowledged the fault";
    case "reset":
      return "reset the programs";
  }
}
