// What is written in a state's box and on an arrow, in UML's notation: event [guard] / actions.
import type { StateView, TransitionView } from "../server/chart-protocol.ts";

/** In characters. A box of this width fits a phone; labels stand side by side. */
const BOX_WIDTH = 43;
const LABEL_WIDTH = 22;

/** The lines that tell of one event. */
export type Caption = readonly string[];

/** `transitions` are those that have no arrow, so each names its target if it has one. */
export function boxCaptions(state: StateView, transitions: readonly TransitionView[]): Caption[] {
  const doings = (["entry", "exit"] as const)
    .filter((moment) => state[moment].length > 0)
    .map((moment): TransitionView => ({ event: moment, actions: state[moment] }));
  return captions([...doings, ...transitions], BOX_WIDTH, ({ target }) => (target ? [`→ ${target}`] : []));
}

export function labelCaptions(transitions: readonly TransitionView[]): Caption[] {
  return captions(transitions, LABEL_WIDTH, () => []);
}

/** One for each event, with its alternatives numbered beneath it. */
function captions(
  transitions: readonly TransitionView[],
  width: number,
  endOf: (transition: TransitionView) => string[],
): Caption[] {
  return [...new Set(transitions.map(({ event }) => event))].map((event) => {
    const alternatives = transitions.filter((transition) => transition.event === event);
    const lines = alternatives.flatMap((transition) => {
      const { order } = transition;
      const phrases = [...phrasesOf(transition), ...endOf(transition)];
      if (order) return wrap([` ${order}. ${phrases[0]}`, ...phrases.slice(1)], width, "    ");
      return wrap([event, ...phrases].filter(Boolean), width, "  ");
    });
    return event && alternatives[0].order ? [event, ...lines] : lines;
  });
}

function phrasesOf({ order, guard, actions }: TransitionView): string[] {
  return [
    ...(guard || order ? [`[${guard ?? "else"}]`] : []),
    ...actions.map((action, at) => `${at === 0 ? "/ " : ""}${action}${at < actions.length - 1 ? "," : ""}`),
  ];
}

function wrap([first = "", ...phrases]: readonly string[], width: number, indent: string): string[] {
  const lines = [first];
  for (const phrase of phrases) {
    const longer = `${lines.at(-1)} ${phrase}`;
    if (longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(indent + phrase);
  }
  return lines;
}
