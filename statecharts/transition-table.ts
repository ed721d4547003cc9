// What a finite statechart does for each state and event. XState works out each step once, when it is first needed.
import type {
  AnyActorScope,
  AnyEventObject,
  AnyMachineSnapshot,
  AnyStateMachine,
  ExecutableActionObject,
  SnapshotFrom,
} from "xstate";
import { activeMaskOf, leafStates } from "./chart.ts";

/** The one object that stands for all events with the same fields. */
export class KnownEvent {
  /** Our own copy, since the sender may fill its object anew. */
  event: AnyEventObject | undefined = undefined;
  private readonly longer = new Map<unknown, KnownEvent>();

  followedBy(part: unknown): KnownEvent {
    let next = this.longer.get(part);
    if (!next) {
      next = new KnownEvent();
      this.longer.set(part, next);
    }
    return next;
  }
}

export interface ChartState<Outputs> {
  readonly snapshot: AnyMachineSnapshot;
  readonly outputs: Outputs;
  readonly activeMask: number;
  readonly steps: Map<KnownEvent, TableStep<Outputs>>;
}

export interface ChartAction {
  readonly type: string;
  readonly args: { readonly event: AnyEventObject };
  readonly params: unknown;
}

export interface TimerChange {
  /** Of the event that the timer sends. */
  readonly eventType: string;
  readonly starts: boolean;
}

/**
 * A transition as far as it can be told without a further fact. An action may change a fact that a later guard
 * of the same transition asks for, so the actions before the question are run before it is answered.
 */
export interface TableStep<Outputs> {
  readonly actions: readonly ChartAction[];
  /** The fact that decides how it goes on. Undefined: it ends in `next`. */
  readonly asks: string | undefined;
  readonly answersSoFar: readonly boolean[];
  /** After a no, and after a yes. */
  readonly branches: [TableStep<Outputs> | undefined, TableStep<Outputs> | undefined];
  readonly timers: readonly TimerChange[];
  readonly next: ChartState<Outputs>;
}

/** For a machine with no context, whose events hold few distinct values. All its charts share the table. */
export class TransitionTable<Machine extends AnyStateMachine, Outputs> {
  readonly machine: AnyStateMachine;
  readonly start: TableStep<Outputs>;
  private readonly outputsOf: (snapshot: SnapshotFrom<Machine>) => Outputs;
  private readonly leaves: readonly string[];
  private readonly events = new KnownEvent();
  private readonly states = new Map<number, ChartState<Outputs>>();
  /** Of the step that is being worked out. */
  private answers: readonly boolean[] = [];
  private asked: string[] = [];

  /** `facts`: the guards that look outside the chart. All others may depend on the state and the event only. */
  constructor(
    machine: Machine,
    outputsOf: (snapshot: SnapshotFrom<Machine>) => Outputs,
    facts: readonly string[] = [],
  ) {
    const ask = (fact: string) => (): boolean => this.answers[this.asked.push(fact) - 1] ?? false;
    this.machine = machine.provide({ guards: Object.fromEntries(facts.map((fact) => [fact, ask(fact)])) });
    this.outputsOf = outputsOf;
    this.leaves = leafStates(machine);
    this.start = this.record([], (scope) => this.machine.getInitialSnapshot(scope));
  }

  recognise(event: AnyEventObject): KnownEvent {
    let known = this.events;
    for (const key in event) known = known.followedBy(key).followedBy(event[key]);
    known.event ??= { ...event };
    return known;
  }

  firstStep(from: ChartState<Outputs>, known: KnownEvent): TableStep<Outputs> {
    let step = from.steps.get(known);
    if (!step) {
      step = this.workOut(from, known, []);
      from.steps.set(known, step);
    }
    return step;
  }

  stepAfter(
    from: ChartState<Outputs>,
    known: KnownEvent,
    step: TableStep<Outputs>,
    answer: boolean,
  ): TableStep<Outputs> {
    const branch = answer ? 1 : 0;
    step.branches[branch] ??= this.workOut(from, known, [...step.answersSoFar, answer]);
    return step.branches[branch];
  }

  private workOut(from: ChartState<Outputs>, { event }: KnownEvent, answers: boolean[]): TableStep<Outputs> {
    return this.record(answers, (scope) => this.machine.transition(from.snapshot, event, scope));
  }

  /** Lets XState run with no effect, and notes what it does between the last of `answers` and its next question. */
  private record(
    answers: readonly boolean[],
    run: (scope: AnyActorScope) => AnyMachineSnapshot,
  ): TableStep<Outputs> {
    const asked: string[] = [];
    const actions: ChartAction[] = [];
    const timers: TimerChange[] = [];
    this.answers = answers;
    this.asked = asked;
    const actionExecutor = ({ type, info, params }: ExecutableActionObject): void => {
      const { id, delay, sendId } = (params ?? {}) as { id: string; delay?: number; sendId: string };
      if (type === "xstate.cancel") timers.push({ eventType: sendId, starts: false });
      else if (type === "xstate.raise") {
        if (delay !== undefined) timers.push({ eventType: id, starts: true });
      } else if (asked.length === answers.length) actions.push({ type, args: { event: info.event }, params });
    };
    const scope = { self: {}, system: { _sendInspectionEvent() {} }, defer() {}, actionExecutor };
    const next = this.stateOf(run(scope as unknown as AnyActorScope));
    const asks = asked.at(answers.length);
    return { actions, asks, answersSoFar: answers, branches: [undefined, undefined], timers, next };
  }

  private stateOf(snapshot: AnyMachineSnapshot): ChartState<Outputs> {
    const activeMask = activeMaskOf(snapshot.value, this.leaves);
    const state = this.states.get(activeMask) ?? {
      snapshot,
      outputs: this.outputsOf(snapshot as SnapshotFrom<Machine>),
      activeMask,
      steps: new Map(),
    };
    this.states.set(activeMask, state);
    return state;
  }
}
