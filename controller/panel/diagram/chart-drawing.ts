// Turns a region's layout into SVG, as plain data: the page makes elements of it, and the manual files.
import type { Caption } from "./captions.ts";
import type { Arrow, Spacing, StateLayout } from "./chart-layout.ts";
import type { Point } from "./layers.ts";

export interface Shape {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly children: readonly (Shape | string)[];
}

/** As in charts.css. */
export const FONT_PX = 12;
const SPACE = { linePx: 15, titlePx: 26, paddingPx: 8 };
const HEAD_PX = 8;

export function svg(tag: string, attributes: Shape["attributes"], ...children: Shape["children"]): Shape {
  return { tag, attributes, children };
}

export function chartMetrics(characterPx: number): Spacing {
  return { ...SPACE, characterPx };
}

export function drawRegion(region: StateLayout): Shape {
  const [width, height] = [Math.ceil(region.width) + 2, Math.ceil(region.height) + 2];
  return svg("svg", { width, height }, drawState({ ...region, x: 1, y: 1 }));
}

function drawState(layout: StateLayout & Point): Shape {
  const { state, x, y, width, height, headPx, captions, children, arrows } = layout;
  const { titlePx, paddingPx } = SPACE;
  const rules = [...new Set([titlePx, headPx])].filter((rule) => rule < height);
  return svg(
    "g",
    { class: "state", "data-state": state.path, transform: `translate(${x} ${y})` },
    svg("rect", { class: "box", width, height, rx: 6 }),
    svg("rect", { class: "title", width, height: titlePx, rx: 6 }),
    ...rules.map((rule) => svg("line", { x2: width, y1: rule, y2: rule })),
    svg("circle", { class: "mark", cx: paddingPx + 4, cy: titlePx / 2, r: 4 }),
    svg("text", { class: "name", x: paddingPx + 13, y: titlePx / 2 + 4 }, state.name),
    ...(state.outputs.length > 0
      ? [
          svg(
            "text",
            { class: "outputs", x: width - paddingPx, y: titlePx / 2 + 4 },
            state.outputs.join(", "),
          ),
        ]
      : []),
    ...drawCaptions(captions, { x: 0, y: titlePx }),
    ...children.map(drawState),
    ...arrows.map(drawArrow),
  );
}

function drawArrow({ source, target, points, label, captions }: Arrow): Shape {
  const [start, end] = [points[0], points[points.length - 1]];
  // The line ends where the head begins, so that the head sits upright on a straight piece.
  const backPx = Math.sign(start.y - end.y) * HEAD_PX;
  const curves = [
    ...points.slice(0, -1).filter(({ y }) => Math.abs(y - end.y) > HEAD_PX),
    { x: end.x, y: end.y + backPx },
  ].map(({ x, y }, at, all) => {
    if (at === 0) return `M${x} ${y}`;
    const middle = (all[at - 1].y + y) / 2;
    return `C${all[at - 1].x} ${middle} ${x} ${middle} ${x} ${y}`;
  });
  return svg(
    "g",
    { class: "arrow", "data-source": source ?? "", "data-target": target },
    svg("path", { class: "line", d: curves.join("") }),
    svg("path", { class: "head", d: `M${end.x} ${end.y}l-4 ${backPx}h8z` }),
    source
      ? svg("rect", { class: "label", ...label, rx: 3 })
      : svg("circle", { cx: start.x, cy: start.y, r: 5 }),
    ...drawCaptions(captions, label),
  );
}

function drawCaptions(captions: readonly Caption[], corner: Point): Shape[] {
  const { linePx, paddingPx } = SPACE;
  let count = 0;
  return captions.map((lines) =>
    svg(
      "text",
      { class: "caption" },
      ...lines.map((line) => svg("tspan", { x: corner.x + paddingPx, y: corner.y + linePx * ++count }, line)),
    ),
  );
}
