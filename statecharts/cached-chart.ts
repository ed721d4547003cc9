// Runs a statechart from its transition table, as XState's actor would, but allocates nothing for a known step.
import type { AnyStateMachine, EventFromLogic } from "xstate";
import { List } from "../spc200/list.ts";
import { type SteppedClock, Timer } from "./clock.ts";
import { descendants } from "./structure.ts";
import type { ChartAction, ChartState, KnownEvent, TableStep, TransitionTable } from "./transition-table.ts";

interface Implementations {
  readonly actions?: Record<string, (args: ChartAction["args"], params: unknown) => void>;
  readonly guards?: Record<string, () => boolean>;
  readonly delays?: Record<string, number>;
}

/** Events with nothing but a type, made once: writing one out where it is sent would allocate it each time. */
export function plainEvents<Type extends string>(
  ...types: Type[]
): { readonly [Key in Type]: { type: Key } } {
  return Object.fromEntries(types.map((type) => [type, { type }])) as { [Key in Type]: { type: Key } };
}

export class CachedChart<Machine extends AnyStateMachine, Outputs> {
  private readonly table: TransitionTable<Machine, Outputs>;
  private readonly clock: SteppedClock;
  private readonly actions: NonNullable<Implementations["actions"]>;
  private readonly guards: NonNullable<Implementations["guards"]>;
  /** By the event that each sends. */
  private readonly timers = new Map<string, Timer>();
  /** The first is being handled. What its actions send waits behind it. */
  private readonly mailbox = new List<KnownEvent>();
  private state: ChartState<Outputs>;
  private failure: { error: unknown } | undefined = undefined;

  /** `provided`: as for `machine.provide`, but the guards are the table's facts, and delays are numbers. */
  constructor(
    table: TransitionTable<Machine, Outputs>,
    clock: SteppedClock,
    provided: Parameters<Machine["provide"]>[0],
  ) {
    const { root, implementations } = table.machine;
    const { actions, guards, delays } = provided as Implementations;
    this.table = table;
    this.clock = clock;
    this.actions = actions ?? {};
    this.guards = guards ?? {};
    const delaysMs = { ...implementations.delays, ...delays } as Record<string, number>;
    for (const { eventType, delay } of descendants(root).flatMap(({ after }) => after)) {
      const known = table.recognise({ type: eventType });
      const delayMs = typeof delay === "number" ? delay : delaysMs[delay as string];
      this.timers.set(eventType, new Timer(() => this.post(known), delayMs));
    }
    this.state = table.start.next;
    this.act(table.start);
    this.arrive(table.start);
  }

  /** Throws once an action has thrown: the chart has stopped for good, and its outputs would be frozen. */
  get outputs(): Outputs {
    if (this.failure) throw this.failure.error;
    return this.state.outputs;
  }

  /** Bit n: `leafStates(machine)[n]` is active. */
  get activeMask(): number {
    return this.state.activeMask;
  }

  /** The event is not kept, so the same object may be filled and sent again. */
  send(event: EventFromLogic<Machine>): void {
    this.post(this.table.recognise(event));
  }

  private post(known: KnownEvent): void {
    const { mailbox } = this;
    if (this.failure) return;
    mailbox.push(known);
    if (mailbox.length > 1) return;
    try {
      for (; mailbox.length > 0; mailbox.takeAt(0)) this.handle(mailbox.at(0));
    } catch (error) {
      this.failure = { error };
    }
  }

  private handle(known: KnownEvent): void {
    const { table, state } = this;
    let step = table.firstStep(state, known);
    this.act(step);
    while (step.asks !== undefined) {
      step = table.stepAfter(state, known, step, this.guards[step.asks]());
      this.act(step);
    }
    this.arrive(step);
  }

  private act({ actions }: TableStep<Outputs>): void {
    for (let i = 0; i < actions.length; i++)
      this.actions[actions[i].type](actions[i].args, actions[i].params);
  }

  private arrive({ timers, next }: TableStep<Outputs>): void {
    this.state = next;
    for (let i = 0; i < timers.length; i++) {
      const timer = this.timers.get(timers[i].eventType) as Timer;
      if (timers[i].starts) this.clock.start(timer);
      else this.clock.clearTimeout(timer);
    }
  }
}
