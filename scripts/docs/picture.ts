// An SVG file in the manual's style, from shapes.
import { FONT_PX, type Shape, svg } from "../../controller/panel/diagram/chart-drawing.ts";
import type { Size } from "../../controller/panel/diagram/layers.ts";

/** The widest of the common monospaced fonts. */
export const CHARACTER_PX = 0.61 * FONT_PX;

const STYLE = `
svg { font: ${FONT_PX}px Menlo, Consolas, "DejaVu Sans Mono", monospace; fill: #566370 }
text { fill: #17212b; white-space: pre }
line { stroke: #c9d0d7 }
.paper { fill: #fff }
.name { font-weight: bold }
.outputs { fill: #0b5fa5; font-weight: bold; text-anchor: end }
.box { fill: #fff; stroke: #566370 }
svg > g > .state > .box { stroke: #8d99a5; stroke-dasharray: 5 4 }
.label { fill: #eceff2 }
.title, .mark { fill: none }
.line { fill: none; stroke: #566370; stroke-width: 1.25 }
.input, .output { fill: none; stroke: #17212b; stroke-width: 2 }
.output { stroke: #0b5fa5 }
.centred { text-anchor: middle }
`;

/** It has a white ground of its own, since the page around it may be dark. */
export function picture(title: string, size: Size, shapes: readonly Shape[]): string {
  const [width, height] = [Math.ceil(size.width), Math.ceil(size.height)];
  const root = svg(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` },
    svg("title", {}, title),
    svg("style", {}, STYLE),
    svg("rect", { class: "paper", width, height }),
    ...shapes,
  );
  return `${markupOf(root)}\n`;
}

function markupOf(shape: Shape | string): string {
  if (typeof shape === "string") return shape.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const { tag, attributes, children } = shape;
  const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${rounded(String(value))}"`);
  // Between the pieces of a text, a line end would show.
  const between = tag === "svg" || tag === "g" ? "\n" : "";
  return [`<${tag}${pairs.join("")}>`, ...children.map(markupOf), `</${tag}>`].join(between);
}

function rounded(text: string): string {
  return text.replace(/\d+\.\d{2,}/g, (number) => Number(number).toFixed(1));
}
