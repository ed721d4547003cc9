// A page on a panel in virtual time, with a network that a test can cut.
import { expect } from "vitest";
import { eventually } from "../cli/spawn.ts";
import { openPage } from "./browser.ts";

export async function openCuttablePage(context, url, options) {
  const panel = await openPage(context, url, options);
  const { page } = panel;
  await page.addInitScript(() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
      window.socket = this;
      send.call(this, data);
    };
  });
  await page.reload();
  const isStale = () => page.evaluate(() => document.body.classList.contains("stale"));
  return {
    ...panel,
    /** The page must have sent something. Returns when it has its values again. */
    async loseNetwork(meanwhile = async () => {}) {
      await page.evaluate(() => socket.close());
      await page.waitForSelector("body.stale", { state: "attached" });
      await meanwhile();
      await eventually(isStale).toBe(false);
      // While the controller is away, the browser reports each attempt.
      const others = panel.complaints.filter((text) => !/ERR_CONNECTION_(REFUSED|RESET)/.test(text));
      panel.complaints.splice(0, Number.POSITIVE_INFINITY, ...others);
    },
  };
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
