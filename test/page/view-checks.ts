// What the tests of several views ask of a page.
import { expect } from "vitest";

/** `cut` ends the connection. Returns when the page has its values again. */
export async function reconnect({ page, complaints }, cut, meanwhile = async () => {}) {
  const wasStale = await page.evaluateHandle(() => ({
    seen: new Promise((resolve) =>
      new MutationObserver(() => document.body.matches(".stale") && resolve()).observe(document.body, {
        attributes: true,
      }),
    ),
  }));
  await cut();
  await wasStale.evaluate(({ seen }) => seen);
  await meanwhile();
  await page.waitForSelector("body:not(.stale)");
  // While the controller is away, the browser reports each attempt.
  const others = complaints.filter((text) => !/ERR_CONNECTION_(REFUSED|RESET)/.test(text));
  complaints.splice(0, complaints.length, ...others);
}

/** Nothing of the view is cut, or lies beyond the page's edge, and a finger can hit each control. */
export async function expectToFit(page, view) {
  const misfits = await page.locator(`[data-view=${view}]`).evaluate((root) =>
    [...root.querySelectorAll("a, button, select, input, td, code, p, .scope-legend")].flatMap((element) => {
      const { right, width, height } = element.getBoundingClientRect();
      const isControl = element.matches("a, button, select, input");
      const isCut = !isControl && element.scrollWidth > element.clientWidth + 1 && element.clientWidth > 0;
      const isSmall = isControl && Math.min(width, height) < 43.5;
      return element.checkVisibility() && (right > innerWidth || isCut || isSmall) ? element.outerHTML : [];
    }),
  );
  expect(misfits).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize().width);
}
