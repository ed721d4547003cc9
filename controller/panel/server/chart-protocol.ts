// A statechart as the page gets it. Types only, so that the page can import them.

export interface ChartView {
  readonly title: string;
  /** All of them are active at once. */
  readonly regions: readonly StateView[];
}

export interface StateView {
  readonly name: string;
  /** Such as "ack.high.fresh". */
  readonly path: string;
  /** The signals that it sets while it is active, such as "ACK = 1". */
  readonly outputs: readonly string[];
  readonly entry: readonly string[];
  readonly exit: readonly string[];
  /** Its own. They also hold in its children, unless one of those takes the event. */
  readonly transitions: readonly TransitionView[];
  /** The path of the child that is entered first. */
  readonly initial?: string;
  readonly children: readonly StateView[];
}

export interface TransitionView {
  /** "" if it is taken as soon as its guard holds. */
  readonly event: string;
  /** Counts from 1, where the event has several alternatives. The first whose guard holds is taken. */
  readonly order?: number;
  readonly guard?: string;
  readonly actions: readonly string[];
  /** A path. Without one, the state stays. */
  readonly target?: string;
}
