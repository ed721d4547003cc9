// A view's large library comes after the first paint. It does not wait for the view to be opened: by then the connection or the login may be gone.
import { hint, setText } from "./dom.ts";
import type { Station } from "./station.ts";

/** Returns a line that stands in for `what` until `use` has been called. */
export function loadSoon<Module>(
  station: Station,
  what: string,
  load: () => Promise<Module>,
  use: (module: Module) => void,
): HTMLElement {
  const standIn = hint(`Loading ${what}…`);
  const arrived = (module: Module): void => {
    standIn.remove();
    if (!station.ended.aborted) use(module);
  };
  // A browser remembers that an import failed, so asking again would not help.
  const failed = (): void => setText(standIn, `Loading ${what} failed. Reload the page.`);
  setTimeout(() => load().then(arrived, failed));
  return standIn;
}
