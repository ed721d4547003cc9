// Carries the panel's commands from the service thread to the scan, and the answers back.
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Command, CommandRefusal } from "../scan/commands.ts";
import { CONTROL, type Shared } from "./shared-memory/shared.ts";

const MOST_WAITING = 64;
/** A command that has waited for longer, through a stall, is no longer what anyone is asking for. */
const STALE_MS = 1000;
const ENDED = "The controller is shutting down.";

interface Envelope {
  readonly command: Command;
  readonly sentMs: number;
}

export class CommandSender {
  private readonly port: MessagePort;
  private readonly shared: Shared;
  /** Answers come in the order of the commands. */
  private readonly waiting: ((refusal: CommandRefusal) => void)[] = [];
  private closed = false;

  constructor(port: MessagePort, shared: Shared) {
    this.port = port;
    this.shared = shared;
    port.on("message", (refusal: CommandRefusal) => this.waiting.shift()?.(refusal));
    port.on("close", () => {
      this.closed = true;
      for (const answer of this.waiting.splice(0)) answer(ENDED);
    });
  }

  async send(command: Command): Promise<CommandRefusal> {
    if (this.closed) return ENDED;
    if (this.waiting.length >= MOST_WAITING && command.kind !== "halt") return "The controller is busy.";
    this.port.postMessage({ command, sentMs: this.shared.nowMs() } satisfies Envelope);
    Atomics.add(this.shared.control, CONTROL.commandsWaiting, 1);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}

/** One a scan. While none waits, it only reads a counter. */
export function serveCommand(
  port: MessagePort,
  shared: Shared,
  apply: (command: Command) => CommandRefusal,
): void {
  if (Atomics.load(shared.control, CONTROL.commandsWaiting) === 0) return;
  const envelope: Envelope | undefined = receiveMessageOnPort(port)?.message;
  if (!envelope) return;
  Atomics.sub(shared.control, CONTROL.commandsWaiting, 1);
  const { command, sentMs } = envelope;
  const stale = command.kind !== "halt" && shared.nowMs() - sentMs > STALE_MS;
  port.postMessage(stale ? "The command came too late. Try again." : apply(command));
}
