// Line charts as SVG, in panels one above the other.
import { svgDocument, ticks } from "../../../controller/trace/svg.ts";

const [WIDTH, LEFT, RIGHT, TITLE, BELOW] = [820, 70, 24, 58, 30];
export const COLOURS = {
  blue: "#0b62a4",
  orange: "#e08a00",
  green: "#2a7d4f",
  purple: "#7a5195",
  grey: "#888888",
};

export type Point = readonly [x: number, y: number];

export interface Line {
  readonly name?: string;
  readonly colour: string;
  readonly points: readonly Point[];
  readonly dashed?: boolean;
  readonly dotted?: boolean;
}

export interface Scale {
  readonly label: string;
  readonly range: readonly [low: number, high: number];
  readonly log?: boolean;
}

export interface Panel extends Scale {
  readonly height: number;
  readonly lines: readonly Line[];
  /** Shaded: the tolerance window. */
  readonly band?: readonly [low: number, high: number];
}

function marks({ range: [low, high], log }: Scale, count: number): number[] {
  if (!log) return ticks(low, high, count);
  const decades = [0.001, 0.01, 0.1, 1, 10, 100];
  return decades
    .flatMap((decade) => [decade, 2 * decade, 5 * decade])
    .filter((mark) => mark >= low && mark <= high);
}

function placer({ range: [low, high], log }: Scale, from: number, to: number): (value: number) => number {
  const bend = log ? Math.log : (value: number): number => value;
  return (value) => {
    const share = (bend(Math.min(Math.max(value, low), high)) - bend(low)) / (bend(high) - bend(low));
    return Math.round(10 * (from + share * (to - from))) / 10;
  };
}

function stroke({ colour, dashed }: Line): string {
  return `fill="none" stroke="${colour}" stroke-width="1.6"${dashed ? ' stroke-dasharray="6 4"' : ""}`;
}

export function chart(title: string, across: Scale, panels: readonly Panel[]): string {
  const xOf = placer(across, LEFT, WIDTH - RIGHT);
  const parts = [`<text x="${LEFT}" y="22" font-size="15" font-weight="bold">${title}</text>`];
  let legendX = LEFT;
  for (const line of panels.flatMap(({ lines }) => lines)) {
    if (!line.name) continue;
    parts.push(
      `<path d="M${legendX} 41h22" ${stroke(line)}/><text x="${legendX + 28}" y="45">${line.name}</text>`,
    );
    legendX += 48 + 7 * line.name.length;
  }
  let top = TITLE;
  for (const panel of panels) {
    parts.push(...drawPanel(panel, across, xOf, top));
    top += panel.height + BELOW;
  }
  parts.push(
    `<text x="${(LEFT + WIDTH - RIGHT) / 2}" y="${top + 4}" text-anchor="middle">${across.label}</text>`,
  );
  return svgDocument(WIDTH, top + 16, parts);
}

function drawPanel(panel: Panel, across: Scale, xOf: (value: number) => number, top: number): string[] {
  const bottom = top + panel.height;
  const yOf = placer(panel, bottom, top);
  const box = (from: number, to: number): string => `d="M${LEFT} ${from}H${WIDTH - RIGHT}V${to}H${LEFT}Z"`;
  const outside = ([, y]: Point): boolean => y < panel.range[0] || y > panel.range[1];
  const course = (points: readonly Point[]): string =>
    points
      .map((point, index) => {
        const lifted = index === 0 || (outside(point) && outside(points[index - 1]));
        return `${lifted ? "M" : "L"}${xOf(point[0])} ${yOf(point[1])}`;
      })
      .filter((step, index, steps) => step.startsWith("L") || steps[index + 1]?.startsWith("L"))
      .join("");
  return [
    ...(panel.band ? [`<path ${box(yOf(panel.band[0]), yOf(panel.band[1]))} fill="#e3f2e8"/>`] : []),
    ...marks(across, 10).map(
      (mark) =>
        `<path d="M${xOf(mark)} ${top}V${bottom}" stroke="#e4e4e4"/><text x="${xOf(mark)}" y="${bottom + 15}" text-anchor="middle" fill="#555">${mark}</text>`,
    ),
    ...marks(panel, panel.height / 30).map(
      (mark) =>
        `<path d="M${LEFT} ${yOf(mark)}H${WIDTH - RIGHT}" stroke="#e4e4e4"/><text x="${LEFT - 6}" y="${yOf(mark) + 4}" text-anchor="end" fill="#555">${mark}</text>`,
    ),
    `<path ${box(top, bottom)} fill="none" stroke="#999"/>`,
    `<text transform="translate(20 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${panel.label}</text>`,
    ...panel.lines.flatMap((line) => [
      `<path d="${course(line.points)}" ${stroke(line)}/>`,
      ...(line.dotted ? line.points : []).map(
        ([x, y]) => `<circle cx="${xOf(x)}" cy="${yOf(y)}" r="3" fill="${line.colour}"/>`,
      ),
    ]),
  ];
}
