// Tells how a request went. It has a line of its own at the foot of the page, so it covers nothing and moves nothing.
import { button, html } from "./dom.ts";

const SHOWN_MS = { done: 6000, warning: 15_000, refused: 15_000 };
const text = html("span", { role: "alert" });
export const toast = html("div", { class: "toast", hidden: "" }, text, button("Close", hide));
let timer = 0;

function hide(): void {
  toast.hidden = true;
}

export function tell(outcome: keyof typeof SHOWN_MS, message: string): void {
  toast.className = `toast ${outcome}`;
  toast.hidden = false;
  text.textContent = message.charAt(0).toUpperCase() + message.slice(1);
  text.scrollTop = 0;
  clearTimeout(timer);
  timer = setTimeout(hide, SHOWN_MS[outcome]);
}
