// Lays a state out from the inside: its children first, which then are plain boxes to the level above.
import type { StateView } from "../server/chart-protocol.ts";
import { boxCaptions, type Caption, labelCaptions } from "./captions.ts";
import { BOTTOM, type Link, layOutLayers, type Point, type Rectangle, type Size, TOP } from "./layers.ts";

export interface Spacing {
  readonly characterPx: number;
  readonly linePx: number;
  readonly titlePx: number;
  readonly paddingPx: number;
}

export interface Arrow {
  /** Paths. The initial arrow has no source. */
  readonly source?: string;
  readonly target: string;
  readonly points: readonly Point[];
  readonly label: Rectangle;
  readonly captions: readonly Caption[];
}

/** All that it holds is placed from its own top left corner. */
export interface StateLayout extends Size {
  readonly state: StateView;
  readonly captions: readonly Caption[];
  /** Of the title and the captions. The children lie below. */
  readonly headPx: number;
  readonly children: readonly (StateLayout & Point)[];
  readonly arrows: readonly Arrow[];
  /** The beginnings of arrows that go from a child out through the bottom. The level above finishes them. */
  readonly exits: readonly Arrow[];
}

/** All the transitions from one state to another share an arrow. */
interface Connection extends Pick<Arrow, "source" | "target" | "captions">, Omit<Link, "label"> {
  /** The part of the arrow that lies inside the box it leaves. */
  readonly begun?: Arrow;
}

/** Room for the mark of an active state. */
const MARK_CHARACTERS = 2;

export function layOutRegion(region: StateView, metrics: Spacing): StateLayout {
  return layOut(region, [], [], metrics);
}

/**
 * `drawn`: the targets that the level above draws arrows to. `below`: those that a child's arrow can reach.
 * Any other transition is written in the box.
 */
function layOut(state: StateView, drawn: string[], below: string[], metrics: Spacing): StateLayout {
  const { characterPx, titlePx, paddingPx } = metrics;
  const paths = state.children.map(({ path }) => path);
  const children = inReadingOrder(state).map((child, at, all) => {
    const siblings = paths.filter((path) => path !== child.path);
    const later = all.slice(at + 1).map(({ path }) => path);
    return layOut(child, [...siblings, ...below], later, metrics);
  });
  const captions = boxCaptions(
    state,
    state.transitions.filter(({ target = "" }) => !drawn.includes(target) && !paths.includes(target)),
  );
  const text = sizeOf(captions, metrics);
  const headPx = titlePx + text.height;
  const title = [state.name, ...state.outputs].join("  ");
  const headWidth = Math.max(text.width, characterPx * (title.length + MARK_CHARACTERS) + 2 * paddingPx);
  if (children.length === 0)
    return { state, captions, headPx, width: headWidth, height: headPx, children: [], arrows: [], exits: [] };

  const connections = connectionsIn(state, children, below);
  const layers = layOutLayers(
    children,
    connections.map(({ from, to, captions }) => ({ from, to, label: sizeOf(captions, metrics) })),
  );
  const width = Math.max(headWidth, layers.width + 2 * paddingPx);
  const origin = { x: (width - layers.width) / 2, y: headPx };
  const boxes = layers.boxes.map((box) => moved(box, origin));
  const all = connections.map(({ from, source, target, captions, begun }, at): Arrow => {
    const points = layers.links[at].points.map((point) => moved(point, origin));
    if (source === state.path) points.unshift({ x: points[0].x, y: headPx });
    if (!begun) return { source, target, captions, points, label: moved(layers.links[at].label, origin) };
    const inside = begun.points.map((point) => moved(point, boxes[from]));
    return { ...begun, points: [...inside, ...points], label: moved(begun.label, boxes[from]) };
  });
  return {
    state,
    captions,
    headPx,
    width,
    height: headPx + layers.height + paddingPx,
    children: children.map((child, at) => ({ ...child, ...boxes[at] })),
    arrows: all.filter(({ target }) => paths.includes(target)),
    exits: all.filter(({ target }) => !paths.includes(target)),
  };
}

/** The initial arrow and the parent's own come from the top; a child's arrow to a state `below` goes to the bottom. */
function connectionsIn(
  parent: StateView,
  children: readonly StateLayout[],
  below: readonly string[],
): Connection[] {
  const paths = children.map(({ state }) => state.path);
  const placeOf = (path: string): number => (paths.includes(path) ? paths.indexOf(path) : BOTTOM);
  const leaving = (source: StateView, from: number, targets: readonly string[]): Connection[] =>
    targets.flatMap((target) => {
      const captions = labelCaptions(source.transitions.filter((each) => each.target === target));
      const isArrow = captions.length > 0 && target !== source.path;
      return isArrow ? [{ source: source.path, target, captions, from, to: placeOf(target) }] : [];
    });
  return [
    ...(parent.initial ? [{ target: parent.initial, captions: [], from: TOP, to: 0 }] : []),
    ...leaving(parent, TOP, paths),
    ...children.flatMap(({ state, exits }, from) => [
      ...leaving(state, from, [...paths, ...below]),
      ...exits.map((begun) => ({
        target: begun.target,
        captions: [],
        from,
        to: placeOf(begun.target),
        begun,
      })),
    ]),
  ];
}

/** The chart reads from the top as its source does. */
function inReadingOrder({ children, initial }: StateView): StateView[] {
  return children.toSorted((a, b) => Number(b.path === initial) - Number(a.path === initial));
}

function sizeOf(captions: readonly Caption[], { characterPx, linePx, paddingPx }: Spacing): Size {
  const lines = captions.flat();
  if (lines.length === 0) return { width: 0, height: 0 };
  const width = characterPx * Math.max(...lines.map(({ length }) => length));
  return { width: width + 2 * paddingPx, height: linePx * lines.length + paddingPx };
}

function moved<Placed extends Point>(placed: Placed, by: Point): Placed {
  return { ...placed, x: placed.x + by.x, y: placed.y + by.y };
}
