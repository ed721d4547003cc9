// The line at the foot of the page that tells how a request went.
import { button, html } from "./dom.ts";

const SHOWN_MS = { done: 4000, warning: 12_000, refused: 12_000 };
const text = html("span", { role: "alert" });
export const toast = html("div", { hidden: "" }, text, button("Close", hide));
let timer = 0;

function hide(): void {
  toast.hidden = true;
}

export function tell(outcome: keyof typeof SHOWN_MS, message: string): void {
  toast.className = `toast ${outcome}`;
  toast.hidden = false;
  text.textContent = message.charAt(0).toUpperCase() + message.slice(1);
  clearTimeout(timer);
  timer = setTimeout(hide, SHOWN_MS[outcome]);
}
