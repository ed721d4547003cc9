// Says why there is no connection, and asks for the password when that is why.
import { PAGE_LIMIT } from "../../server/web/admission.ts";
import type { Outage } from "./connection.ts";
import { html, setText } from "./dom.ts";
import { loginForm } from "./login.ts";

/** A restart takes a few seconds. */
const RESTART_MS = 30_000;
const OLD_VALUES = "These values are old, and the machine may be moving.";

/** "lapsed": the login has run out under a connection that still stands. */
type Cause = Outage | "lapsed" | "logged-out";

function wordsFor(cause: Cause, since: Date): { title: string; text: string; isAlarming?: boolean } {
  const time = since.toLocaleTimeString();
  switch (cause) {
    case "network":
      return {
        title: `✕ NO CONNECTION since ${time}.`,
        text: `${OLD_VALUES} Reconnecting…`,
        isAlarming: true,
      };
    case "ended":
    case "restart": {
      const text = "This page goes on when it is back.";
      if (Date.now() - since.getTime() > RESTART_MS) {
        const title = `✕ The controller ended at ${time}, and has not come back.`;
        return { title, text: `Start it, or see its log. ${text}`, isAlarming: true };
      }
      return { title: `The controller is restarting${cause === "ended" ? ", or was shut down" : ""}.`, text };
    }
    case "full":
      return {
        title: `✕ Too many pages are open: the controller serves ${PAGE_LIMIT}.`,
        text: "Close one, and this page connects by itself. Until then it shows nothing new.",
        isAlarming: true,
      };
    case "login":
      return { title: "Log in again.", text: `Your login has ended. Unsaved text is kept. ${OLD_VALUES}` };
    case "lapsed":
      return {
        title: "Log in again.",
        text: "Your login has run out. Downloads and reconnecting need a new one.",
      };
    case "logged-out":
      return { title: "You are logged out.", text: "Unsaved text is kept until this page is closed." };
  }
}

export class OutageBanner {
  private readonly title = html("strong", {}, "Connecting to the controller…");
  private readonly text = html("span");
  readonly element = html("div", "banner offline", html("p", { role: "alert" }, this.title, " ", this.text));
  private readonly form: HTMLFormElement;
  private since: Date | undefined;

  constructor(onLoggedIn: () => void) {
    this.form = loginForm(onLoggedIn);
  }

  show(cause: Cause): void {
    if (cause !== "lapsed") this.since ??= new Date();
    const { title, text, isAlarming = false } = wordsFor(cause, this.since ?? new Date());
    setText(this.title, title);
    setText(this.text, text);
    this.element.classList.toggle("alarming", isAlarming);
    this.element.hidden = false;
    // It does not take the focus: someone may be typing a program.
    if (cause !== "login" && cause !== "lapsed" && cause !== "logged-out") this.form.remove();
    else if (!this.form.isConnected) this.element.append(this.form);
  }

  hide(): void {
    this.since = undefined;
    this.element.hidden = true;
    this.form.remove();
  }
}
