// Mouse and touch on the scope. Places and distances are fractions of the plots' width.

export interface GestureTarget {
  /** Undefined when the mouse has left. */
  point(place: number | undefined): void;
  pan(distance: number): void;
  /** Below 1 zooms in. */
  zoom(factor: number, place: number): void;
  /** While it is, the plain wheel scrolls the page. */
  isLive(): boolean;
}

/** A tap that wobbles less is no drag. */
const DRAG_PX = 4;

export function listenForGestures(surface: HTMLElement, target: GestureTarget): void {
  /** The last x of each pointer that is down. */
  const pressed = new Map<number, number>();
  let dragging = false;
  const placeOf = (x: number): number =>
    Math.min(1, Math.max(0, (x - surface.getBoundingClientRect().left) / surface.clientWidth));

  surface.addEventListener("pointerdown", ({ pointerId, clientX, button }) => {
    if (button !== 0) return;
    surface.setPointerCapture(pointerId);
    pressed.set(pointerId, clientX);
    dragging = false;
    target.point(placeOf(clientX));
  });
  surface.addEventListener("pointermove", ({ pointerId, clientX }) => {
    target.point(placeOf(clientX));
    const lastX = pressed.get(pointerId);
    if (lastX === undefined || (!dragging && Math.abs(clientX - lastX) < DRAG_PX)) return;
    dragging = true;
    pressed.set(pointerId, clientX);
    const otherX = [...pressed].find(([id]) => id !== pointerId)?.[1];
    if (otherX === undefined) target.pan((lastX - clientX) / surface.clientWidth);
    else {
      const apart = (x: number): number => Math.max(20, Math.abs(x - otherX));
      target.zoom(apart(lastX) / apart(clientX), placeOf(otherX));
    }
  });
  surface.addEventListener("lostpointercapture", ({ pointerId }) => pressed.delete(pointerId));
  surface.addEventListener("pointerleave", ({ pointerType }) => {
    if (pointerType === "mouse") target.point(undefined);
  });
  surface.addEventListener(
    "wheel",
    (event) => {
      if (target.isLive() && !event.ctrlKey) return;
      event.preventDefault();
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) target.pan(event.deltaX / surface.clientWidth);
      else target.zoom(1.25 ** Math.sign(event.deltaY), placeOf(event.clientX));
    },
    { passive: false },
  );
}
