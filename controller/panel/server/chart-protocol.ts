// A statechart as the page gets it. Types only, so that the page can import them.

export interface ChartView {
  readonly title: string;
  readonly regions: readonly {
    readonly name: string;
    /** Leaf states, by their whole path, such as "ack.high.fresh". */
    readonly states: readonly string[];
    /** A compound source or target is given as its leaves. */
    readonly transitions: readonly { readonly from: string; readonly to: string; readonly label: string }[];
  }[];
}
