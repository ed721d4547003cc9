// Keeps the header, whose banners come and go, from getting in the way of the views.

/** A tap's click follows the lifting of the finger. */
const AFTER_LIFT_MS = 100;

/** Style sheets get `--header-height`. */
export function followHeader(header: HTMLElement, signal: AbortSignal): void {
  const sizes = new ResizeObserver(() =>
    document.documentElement.style.setProperty("--header-height", `${header.offsetHeight}px`),
  );
  sizes.observe(header);
  signal.addEventListener("abort", () => sizes.disconnect());

  // A banner must not push a button from under the finger that holds it. Until that lifts, it lies over the view.
  let timer = 0;
  const freeze = (): void => {
    clearTimeout(timer);
    header.style.height = `${header.getBoundingClientRect().height}px`;
  };
  const thaw = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => header.style.removeProperty("height"), AFTER_LIFT_MS);
  };
  // A list or a menu that opens takes the pointer, and its lifting is never seen.
  const isHeld = ({ button, target }: PointerEvent): boolean =>
    button === 0 && target instanceof Element && target.closest("main button") !== null;
  addEventListener("pointerdown", (event) => isHeld(event) && freeze(), { signal, capture: true });
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, thaw, { signal });
}
