// Notes which controls the pages of a test file have held, and which of them were really used.
import { expect, test } from "vitest";
import { need } from "../system-programs.ts";

/** By "view: name". Controls that differ only in a number, an axis or a task count as one, and so do those of one data-control. */
const used = new Map();

export async function watchControls(page) {
  await page.exposeFunction("noteControls", (keys, isUsed) => {
    for (const key of keys) used.set(key, isUsed || used.get(key) === true);
  });
  await page.addInitScript(() => {
    const CONTROLS = "button, a[href], select, input, textarea, summary, [data-control]";
    const keyOf = (control) => {
      const view = control.closest("[data-view]")?.dataset.view ?? "frame";
      const name = control.dataset.control ?? control.ariaLabel ?? control.textContent;
      return `${view}: ${name.replace(/-?\d+(\.\d+)?/g, "#").replace(/\b[XYZUAB]\b/g, "_")}`;
    };
    const seen = new WeakSet();
    setInterval(() => {
      const fresh = [...document.querySelectorAll(CONTROLS)].filter((control) => !seen.has(control));
      for (const control of fresh) {
        seen.add(control);
        control.firstKey ??= keyOf(control);
      }
      if (fresh.length > 0)
        noteControls(
          fresh.map(({ firstKey }) => firstKey),
          false,
        );
    }, 100);
    for (const type of ["pointerdown", "click", "input"])
      addEventListener(
        type,
        ({ target }) => {
          const control = target.closest?.(CONTROLS);
          if (!control || control.ariaDisabled === "true") return;
          control.firstKey ??= keyOf(control);
          noteControls([control.firstKey], true);
        },
        true,
      );
  });
}

/** The last test of the file that covers these views. "frame" is all that lies outside a view. */
export function testEveryControlIsUsed(...views) {
  test(`the tests above have used every control of: ${views.join(", ")}`, (context) => {
    need(context, "chromium");
    for (const view of views) {
      const controls = [...used].filter(([key]) => key.startsWith(`${view}: `));
      expect(controls.length, view).toBeGreaterThan(0);
      expect(controls.filter(([, isUsed]) => !isUsed).map(([key]) => key)).toEqual([]);
    }
  });
}

/** The files run one after another in one process. */
export function forgetControls() {
  used.clear();
}
