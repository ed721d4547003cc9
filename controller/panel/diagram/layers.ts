// Places one level of boxes and arrows with dagre, and keeps its arrows clear of the boxes.
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from "@dagrejs/dagre";

export type { Point };
export interface Size {
  readonly width: number;
  readonly height: number;
}
/** By its top left corner. */
export type Rectangle = Point & Size;

/** The upper and the lower edge of the whole level, as places in its list of boxes. */
export const TOP = Number.NEGATIVE_INFINITY;
export const BOTTOM = Number.POSITIVE_INFINITY;

/** Between two boxes, by their places in the list. The later one lies lower. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly label: Size;
}

export interface Layers extends Size {
  readonly boxes: readonly Rectangle[];
  /** The line is upright at each point, and swings over between them. */
  readonly links: readonly { readonly points: readonly Point[]; readonly label: Rectangle }[];
}

const SPACING: GraphLabel = { nodesep: 24, edgesep: 14, ranksep: 44, rankalign: "top" };
/** Between two arrows' ends on one side of a box, and from its corners. */
const PORT_GAP_PX = 16;
/** Lines that swing over more flatly than this are hard to tell apart. */
const LEAST_SLOPE = 0.3;
/** What a swing needs besides, for its bends and an arrow's head. */
const BEND_PX = 18;

export function layOutLayers(sizes: readonly Size[], links: readonly Link[]): Layers {
  const downwards = links.map((link) =>
    link.from < link.to ? link : { ...link, from: link.to, to: link.from },
  );
  const { width, height, boxes, labels, lanes } = place(sizes, downwards);
  // dagre's lines run straight from layer to layer, and so cut the corners of tall boxes. But it keeps a lane
  // free for each line in each layer. So they stay in that, and swing over only between the layers.
  const placed = [...boxes, ...labels];
  const throughLayer = ({ x, y }: Point): Point[] => {
    const top = placed.find((each) => y > each.y - 1 && y < each.y + each.height + 1)?.y ?? y;
    const heights = placed.filter((each) => Math.abs(each.y - top) < 1).map((each) => each.height);
    return [top, top + Math.max(0, ...heights)].map((edge) => ({ x, y: edge }));
  };
  const routes = lanes.map((points) => points.flatMap(throughLayer));
  for (const [at, box] of boxes.entries()) {
    const arriving = routes.filter((_, link) => downwards[link].to === at);
    const leaving = routes.filter((_, link) => downwards[link].from === at);
    for (const [route, x] of ports(box, arriving, -1)) route.push({ x, y: box.y });
    for (const [route, x] of ports(box, leaving, 0))
      route.unshift({ x, y: box.y + box.height }, throughLayer({ x, y: box.y })[1]);
  }

  const lowered = roomToSwing(routes);
  return {
    width,
    height: lowered({ x: 0, y: height }).y,
    boxes: boxes.map(lowered),
    links: links.map(({ from, to }, at) => {
      const points = routes[at].map(lowered);
      return { points: from < to ? points : points.reverse(), label: lowered(labels[at]) };
    }),
  };
}

function place(
  sizes: readonly Size[],
  links: readonly Link[],
): Size & { boxes: Rectangle[]; labels: Rectangle[]; lanes: Point[][] } {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true }).setGraph({ ...SPACING });
  const nodes = sizes.map(({ width, height }): NodeLabel => ({ width, height }));
  const edges = links.map(({ label }): EdgeLabel => ({ ...label, labelpos: "c" }));
  graph.setNode(`${TOP}`, { width: 0, height: 0 });
  for (const [at, node] of nodes.entries()) graph.setNode(`${at}`, node);
  if (links.some(({ to }) => to === BOTTOM)) {
    graph.setNode(`${BOTTOM}`, { width: 0, height: 0 });
    // Never drawn: they hold the lower edge below every box.
    for (const at of nodes.keys())
      if (!links.some(({ from }) => from === at)) graph.setEdge(`${at}`, `${BOTTOM}`, {});
  }
  for (const [at, { from, to }] of links.entries()) graph.setEdge(`${from}`, `${to}`, edges[at], `${at}`);
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  const lanes = edges.map(({ points = [] }) => points.slice(1, -1));
  return { width, height, boxes: nodes.map(rectangleOf), labels: edges.map(rectangleOf), lanes };
}

function rectangleOf({ x = 0, y = 0, width = 0, height = 0 }: Partial<Rectangle>): Rectangle {
  return { x: x - width / 2, y: y - height / 2, width, height };
}

/** Where each route meets one side of a box: as near to the lane of its `end` as the others leave room for. */
function ports(box: Rectangle, routes: readonly Point[][], end: 0 | -1): [Point[], number][] {
  const laneOf = (route: Point[]): number => route.at(end)?.x ?? 0;
  const gap = Math.min(PORT_GAP_PX, box.width / (routes.length + 1));
  let x = box.x;
  return routes
    .toSorted((a, b) => laneOf(a) - laneOf(b))
    .map((route, at) => {
      x = Math.min(Math.max(laneOf(route), x + gap), box.x + box.width - gap * (routes.length - at));
      return [route, x];
    });
}

/** Returns what moves a thing down by as much as the gaps above it have to grow. */
function roomToSwing(routes: readonly Point[][]): <Placed extends Point>(placed: Placed) => Placed {
  const growthBelow = new Map<number, number>();
  for (const route of routes)
    for (const [at, to] of route.slice(1).entries()) {
      const from = route[at];
      if (to.x === from.x) continue;
      const lackPx = BEND_PX + LEAST_SLOPE * Math.abs(to.x - from.x) - (to.y - from.y);
      const gap = Math.round(from.y);
      growthBelow.set(gap, Math.max(growthBelow.get(gap) ?? 0, lackPx));
    }
  return (placed) => {
    const above = [...growthBelow].filter(([gap]) => gap < placed.y - 1);
    return { ...placed, y: above.reduce((y, [, growthPx]) => y + growthPx, placed.y) };
  };
}
