// Logging in again without leaving the page, and logging out.
import { button, html, labelled, setText } from "./dom.ts";
import { tell } from "./toast.ts";

const ANSWER_MS = 5000;

/** Undefined: no answer. Success is a redirection, for the sake of the plain form. */
function post(path: string, form: Record<string, string> = {}): Promise<Response | undefined> {
  const signal = AbortSignal.timeout(ANSWER_MS);
  const body = new URLSearchParams(form);
  return fetch(path, { method: "POST", body, redirect: "manual", signal }).catch(() => undefined);
}

function whyRefused(response: Response | undefined): string | undefined {
  if (!response) return "The controller does not answer. Try again.";
  if (response.type === "opaqueredirect") return undefined;
  if (response.status === 401) return "Wrong password.";
  const waitS = response.headers.get("Retry-After");
  if (waitS) return `Too many wrong passwords. Try again in ${waitS} s.`;
  return `The controller refused it, with status ${response.status}. Try again.`;
}

export function loginForm(onLoggedIn: () => void): HTMLFormElement {
  const password = html("input", { type: "password", autocomplete: "current-password", required: "" });
  const refusal = html("p", { class: "refusal", role: "alert", hidden: "" });
  const submit = html("button", "primary", "Log in");
  const form = html("form", "row", labelled("Password", password), submit, refusal);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    // A second tap must not spend a second guess.
    submit.disabled = true;
    refusal.hidden = true;
    const why = whyRefused(await post("/login", { password: password.value }));
    submit.disabled = false;
    refusal.hidden = why === undefined;
    setText(refusal, why ?? "");
    if (why) return password.select();
    password.value = "";
    onLoggedIn();
  });
  return form;
}

export function logOutButton(onLoggedOut: () => void): HTMLElement {
  return button("Log out", async () => {
    const why = whyRefused(await post("/logout"));
    if (why) tell("refused", `You are still logged in. ${why}`);
    else onLoggedOut();
  });
}
