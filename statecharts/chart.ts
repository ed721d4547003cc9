// Runs a statechart on XState's actor, so that an error in an action reaches the caller.
import {
  type Actor,
  type AnyStateMachine,
  type AnyStateNode,
  createActor,
  type EventFromLogic,
  type SnapshotFrom,
  type StateValue,
} from "xstate";
import type { SteppedClock } from "./clock.ts";

/** By their whole path, such as "ack.high.fresh", in the order in which they are written. */
export function leafStates(machine: AnyStateMachine): string[] {
  const under = (node: AnyStateNode): string[] =>
    node.type === "atomic" ? [node.path.join(".")] : Object.values(node.states).flatMap(under);
  return under(machine.root);
}

/** Bit n: `leaves[n]` is active. */
export function activeMaskOf(value: StateValue, leaves: readonly string[], prefix = ""): number {
  if (typeof value === "string") return 1 << leaves.indexOf(prefix + value);
  let mask = 0;
  for (const key in value) mask |= activeMaskOf(value[key] as StateValue, leaves, `${prefix}${key}.`);
  return mask;
}

/** Those whose bits are set, as in a mask from `activeMaskOf`. */
export function namesIn(names: readonly string[], mask: number): string[] {
  return names.filter((_, bit) => (mask >>> bit) & 1);
}

export class Chart<Machine extends AnyStateMachine, Outputs> {
  private readonly actor: Actor<AnyStateMachine>;
  private current: Outputs;
  private failure: { error: unknown } | undefined;

  /** `outputsOf` runs on transitions only; between them, reading the outputs costs nothing. */
  constructor(
    machine: Machine,
    clock: SteppedClock,
    outputsOf: (snapshot: SnapshotFrom<Machine>) => Outputs,
  ) {
    this.actor = createActor<AnyStateMachine>(machine, { clock });
    this.current = outputsOf(this.snapshot);
    this.actor.subscribe({
      next: () => {
        this.current = outputsOf(this.snapshot);
      },
      error: (error) => {
        this.failure = { error };
      },
    });
    this.actor.start();
  }

  /** Throws once an action has thrown: XState has stopped the actor for good, and its outputs would be frozen. */
  get outputs(): Outputs {
    if (this.failure) throw this.failure.error;
    return this.current;
  }

  get snapshot(): SnapshotFrom<Machine> {
    return this.actor.getSnapshot() as SnapshotFrom<Machine>;
  }

  send(event: EventFromLogic<Machine>): void {
    this.actor.send(event);
  }
}
