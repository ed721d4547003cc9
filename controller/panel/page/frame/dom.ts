// Builds elements. Text goes in as text nodes only, so nothing from a user's file can become markup.

type Attributes = Readonly<Record<string, string | number>>;
export type Child = Node | string;

function fill<E extends Element>(element: E, attributes: Attributes | string, children: Child[]): E {
  const named = typeof attributes === "string" ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(named)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** A string in place of the attributes is the class. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes | string, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Leaves equal text alone, so that a selection survives and a screen reader stays quiet. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element: Element, name: string, value: string | boolean): void {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
}

export function card(title: string, ...children: Child[]): HTMLElement {
  return html("section", { class: "card", "aria-label": title }, html("h2", {}, title), ...children);
}

export function row(...children: Child[]): HTMLElement {
  return html("div", "row", ...children);
}

export function hint(text = ""): HTMLElement {
  return html("p", "hint", text);
}

export function labelled(label: string, control: HTMLElement): HTMLElement {
  control.setAttribute("aria-label", label);
  return html("label", {}, html("span", {}, label), control);
}

export function button(label: string, onClick: () => void, look = ""): HTMLButtonElement {
  const element = html("button", { type: "button", class: look }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** Keeps the choice if it is still on offer. */
export function setOptions(select: HTMLSelectElement, options: readonly [string | number, string][]): void {
  const chosen = select.dataset.remembered ?? select.value;
  select.replaceChildren(...options.map(([value, text]) => html("option", { value }, text)));
  if (options.some(([value]) => String(value) === chosen)) select.value = chosen;
}

/** What the user chose or typed outlasts a reload, and a restart with other settings. It stays in this tab. */
export function remembered<Control extends HTMLInputElement | HTMLSelectElement>(
  key: string,
  control: Control,
): Control {
  const value = sessionStorage.getItem(key);
  if (value !== null) control.dataset.remembered = value;
  const isOffered = !("options" in control) || [...control.options].some((option) => option.value === value);
  if (value !== null && isOffered) control.value = value;
  control.addEventListener("input", () => {
    control.dataset.remembered = control.value;
    sessionStorage.setItem(key, control.value);
  });
  return control;
}

/** A question that was asked of one connection must not be answered in the next. */
export function cancelQuestions(): void {
  for (const dialog of document.querySelectorAll<HTMLDialogElement>("dialog.question")) dialog.close();
}

export function choice(options: readonly [string | number, string][] = []): HTMLSelectElement {
  const select = html("select");
  setOptions(select, options);
  return select;
}

export function tableRow(...cells: Child[]): HTMLElement {
  return html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
}

export function table(headings: readonly string[], body: HTMLElement): HTMLElement {
  const head = html("tr", {}, ...headings.map((heading) => html("th", {}, heading)));
  return html("table", {}, html("thead", {}, head), body);
}

/** The question's buttons are "Cancel", which has the focus, and `action`. */
export function confirmed(title: string, text: string, action: string): Promise<boolean> {
  cancelQuestions();
  const dialog = html(
    "dialog",
    { class: "question", "aria-label": title },
    html("h2", {}, title),
    html("p", {}, text),
  );
  dialog.append(
    row(
      button("Cancel", () => dialog.close()),
      button(action, () => dialog.close("yes"), "primary"),
    ),
  );
  document.body.append(dialog);
  // Not modal: that would put Stop out of reach.
  const views = document.querySelector("main");
  const asker = document.activeElement;
  views?.setAttribute("inert", "");
  dialog.show();
  dialog.addEventListener("keydown", ({ key }) => key === "Escape" && dialog.close());
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      if (!document.querySelector("dialog.question")) {
        views?.removeAttribute("inert");
        if (asker instanceof HTMLElement) asker.focus({ preventScroll: true });
      }
      resolve(dialog.returnValue === "yes");
    }),
  );
}
