// Walks a statechart's states and transitions, for whoever draws it.
import type { AnyStateNode, AnyTransitionDefinition } from "xstate";

export function nameOf(part: unknown): string {
  return typeof part === "string" ? part : (part as { type: string }).type;
}

/** "" for a transition that needs no event. */
export function eventOf({ eventType }: AnyTransitionDefinition): string {
  return eventType.replace(/^xstate\.after\.(\w+)\..*/, "after $1");
}

export function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

export function descendants(node: AnyStateNode): AnyStateNode[] {
  return Object.values(node.states).flatMap((child) => [child, ...descendants(child)]);
}
