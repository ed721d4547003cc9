// Which page holds control, and so which commands reach the scan.
import { recordLabel } from "../../../spc200/names.ts";
import type { MasterCommand, OpenCommand } from "../../scan/commands.ts";
import type { PanelLink } from "../link.ts";
import type { Live, Notice } from "../protocol.ts";
import type { Client } from "./client.ts";

export type Outcome = Pick<Extract<Notice, { kind: "answer" }>, "refusal" | "diagnostics">;
type Jog = Extract<MasterCommand, { kind: "jog" }>;

const BUSY = "Control is changing hands, or a program is being saved. Try again.";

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
  async command(client: Client, command: OpenCommand | MasterCommand): Promise<string | undefined> {
    switch (command.kind) {
      case "halt":
        return this.link.command(command);
      case "input":
      case "mishap":
        return this.link.sandbox ? this.link.command(command) : "Only spc200 demo --no-host allows this.";
      case "take":
        return this.take(client);
      case "release":
        return (await this.alone(client, () => this.release(client))).refusal;
      case "jog":
        return this.refusalFor(client) ?? this.jog(client, command);
      default: {
        const refusal = this.refusalFor(client) ?? (await this.link.command(command));
        if (!refusal) this.log(client, describeChange(command));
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
    const halted = this.link.command({ kind: "halt" });
    this.link.log(
      "warning",
      `Panel: ${client.name} lost control: ${reason}. READY stays 0 until a page takes control and releases it.`,
    );
    await halted;
  }

  private async take(client: Client): Promise<string | undefined> {
    if (this.holder && this.holder !== client)
      return `Control is with ${this.holder.name}. Release it there, or close that page.`;
    if (this.isBusy) return BUSY;
    return this.whileBusy(async () => {
      const refusal = await this.link.command({ kind: "take" });
      if (refusal || this.holder === client) return refusal;
      this.holder = client;
      this.log(client, "took control");
      if (client.isGone) await this.leave(client, "its connection closed");
      return undefined;
    });
  }

  private async release(client: Client): Promise<Outcome> {
    const refusal = await this.link.command({ kind: "release" });
    if (refusal) return { refusal };
    this.holder = undefined;
    this.log(client, "released control");
    return {};
  }

  private async jog(client: Client, jog: Jog): Promise<string | undefined> {
    let press = this.presses.get(client);
    if (press && jog.press < press.own) return "That press of the button has ended. Press it again.";
    if (jog.press !== press?.own) {
      press = { own: jog.press, shared: ++this.pressCount };
      this.presses.set(client, press);
    }
    return this.link.command({ ...jog, press: press.shared });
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

  private log(client: Client, deed: string): void {
    this.link.log("info", `Panel: ${client.name} ${deed}.`);
  }
}

function describeChange(command: Exclude<MasterCommand, { kind: "jog" | "release" }>): string {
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
    case "acknowledge":
      return "acknowledged the fault";
    case "reset":
      return "reset the programs";
  }
}
