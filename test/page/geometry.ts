// What a user can see of a page, measured in the browser.

export const SIZES = {
  desktop: { width: 1280, height: 800 },
  tablet: { width: 820, height: 1180 },
  "tablet on its side": { width: 1180, height: 820 },
  phone: { width: 390, height: 844 },
};

/** Calls `check` with the name of each size. */
export async function atEverySize(page, check) {
  const before = page.viewportSize();
  for (const [name, size] of Object.entries(SIZES)) {
    await page.setViewportSize(size);
    await page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    await check(name);
  }
  await page.setViewportSize(before);
}

/** All of it is on the screen, and nothing lies over it. */
export function isInSight(locator) {
  return locator.evaluate((element) => {
    const { left, right, top, bottom, width } = element.getBoundingClientRect();
    const corners = [left + 3, right - 3].flatMap((x) => [top + 3, bottom - 3].map((y) => [x, y]));
    return width > 0 && corners.every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
  });
}

/** The texts inside these elements that run out of them, or over one another; and a page that scrolls sideways. */
export function spills(page, selector) {
  return page.evaluate((selector) => {
    const found = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
    const lines = [];
    for (const element of document.querySelectorAll(selector)) {
      const box = element.getBoundingClientRect();
      const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) {
        const node = texts.currentNode;
        if (!node.data.trim() || !node.parentElement.checkVisibility()) continue;
        const range = document.createRange();
        range.selectNode(node);
        for (const line of range.getClientRects()) {
          const overX = Math.max(box.left - line.left, line.right - box.right);
          const overY = Math.max(box.top - line.top, line.bottom - box.bottom);
          // A glyph's box is a little taller than its line.
          if (overX > 1 || overY > 3) found.push(`"${node.data}" runs out of its box`);
          for (const other of lines) {
            const sharedX = Math.min(line.right, other.line.right) - Math.max(line.left, other.line.left);
            const sharedY = Math.min(line.bottom, other.line.bottom) - Math.max(line.top, other.line.top);
            if (node !== other.node && sharedX > 1 && sharedY > 5)
              found.push(`"${node.data}" lies over "${other.node.data}"`);
          }
          lines.push({ node, line });
        }
      }
    }
    return found;
  }, selector);
}

/** Where each button of the view is, and whether a finger in its middle would hit it. */
export function buttonsInReach(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("main button")]
      .filter((button) => button.checkVisibility())
      .map((button) => {
        const { x, y, width, height } = button.getBoundingClientRect();
        return [x, y, button.contains(document.elementFromPoint(x + width / 2, y + height / 2))].join();
      }),
  );
}

/** The names of the controls that are too small for a finger. */
export function smallTargets(page, within) {
  return page
    .locator(`:is(${within}) :is(button, a, select, input, summary)`)
    .evaluateAll((controls) =>
      controls
        .filter(
          (control) => control.checkVisibility() && Math.min(control.offsetWidth, control.offsetHeight) < 44,
        )
        .map((control) => control.textContent),
    );
}
