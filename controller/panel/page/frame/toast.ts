// Tells how a request went. It has a line of its own at the foot of the page, so it covers nothing and moves nothing.
import { capitalised } from "../../../../spc200/text/capitalised.ts";
import { button, html } from "./dom.ts";

const SHOWN_MS = { done: 6000, warning: 15_000, refused: 15_000 };
const text = html("span", { role: "alert" });
export const toast = html("div", { class: "toast", hidden: "" }, text, button("Close", hideToast));
/** A message and the change that it tells of come about together. */
const FRESH_MS = 1000;
let timer = 0;
let toldAtMs = 0;

/** The machine's state has changed, so what was said of it may no longer be true. */
export function outdateToast(): void {
  if (performance.now() - toldAtMs > FRESH_MS) forgetOutcome();
}

/** A warning is no request's outcome, and stays. */
export function forgetOutcome(): void {
  if (!toast.classList.contains("warning")) hideToast();
}

function hideToast(): void {
  toast.hidden = true;
}

export function tell(outcome: keyof typeof SHOWN_MS, message: string): void {
  toast.className = `toast ${outcome}`;
  toast.hidden = false;
  // A file's or a key's name stays as it is.
  text.textContent = /^\S+\.\w/.test(message) ? message : capitalised(message);
  toldAtMs = performance.now();
  text.scrollTop = 0;
  clearTimeout(timer);
  timer = setTimeout(hideToast, SHOWN_MS[outcome]);
}
