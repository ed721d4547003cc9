// A transition in one line: event [guard] / actions.
import type { AnyTransitionDefinition } from "xstate";
import { eventOf, nameOf } from "../statecharts/structure.ts";

export function label(transition: AnyTransitionDefinition): string {
  const { guard, actions } = transition;
  const parts = [
    eventOf(transition),
    guard && `[${nameOf(guard)}]`,
    actions.length > 0 && `/ ${actions.map(nameOf).join(", ")}`,
  ];
  return parts.filter(Boolean).join(" ");
}
