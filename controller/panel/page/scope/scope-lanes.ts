// The handshake signals as the lanes of a timing diagram.
import type uPlot from "uplot";
import { RECORD_BITS } from "../../../../spc200/signals.ts";
import type { Hello } from "../../protocol.ts";
import { followsGap, SCOPE_ROW, SCOPE_ROW_LENGTH } from "./scope-rows.ts";

export interface Lane {
  readonly name: string;
  readonly word: typeof SCOPE_ROW.inputs | typeof SCOPE_ROW.outputs;
  readonly mask: number;
}

/** In the order of a handshake, top down. */
export function lanesOf({ signals, mode, tasks }: Hello): Lane[] {
  const lane = (direction: "input" | "output", pin: number): Lane => ({
    name: signals.find((signal) => signal.direction === direction && signal.pin === pin)?.name ?? "",
    word: direction === "input" ? SCOPE_ROW.inputs : SCOPE_ROW.outputs,
    mask: 1 << pin,
  });
  const ofTask = (pin: number): Lane[] => [lane("input", pin), lane("output", pin), lane("output", pin - 2)];
  return [
    ...[9, 7, 8].map((pin) => lane("input", pin)),
    lane("output", 7),
    ...(mode === "record-select" ? [{ name: "Record", word: SCOPE_ROW.inputs, mask: RECORD_BITS }] : []),
    ...(tasks.A === undefined ? [] : ofTask(6)),
    ...(tasks.B === undefined ? [] : ofTask(5)),
  ];
}

export function laneValue({ word, mask }: Lane, rows: Float64Array, at: number): number {
  const bits = rows[at + word] & mask;
  return mask === RECORD_BITS ? bits : Math.sign(bits);
}

export interface LaneDrawing {
  readonly rows: Float64Array;
  readonly gapMs: number;
  readonly zeroMs: number;
}

/** Run by run, not point by point: a lane has few edges in many rows. */
export function drawLane(
  plot: uPlot,
  lane: Lane,
  topValue: number,
  drawing: LaneDrawing,
  colour: string,
): void {
  const { rows, gapMs, zeroMs } = drawing;
  const { ctx, bbox } = plot;
  const [high, low] = [plot.valToPos(topValue - 0.2, "y", true), plot.valToPos(topValue - 0.85, "y", true)];
  const xOf = (at: number): number => plot.valToPos((rows[at + SCOPE_ROW.timeMs] - zeroMs) / 1000, "x", true);
  ctx.strokeStyle = ctx.fillStyle = colour;
  ctx.lineWidth = 1.25 * devicePixelRatio;
  ctx.font = `${11 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "middle";
  ctx.beginPath();
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const value = laneValue(lane, rows, start);
    do end += SCOPE_ROW_LENGTH;
    while (end < rows.length && laneValue(lane, rows, end) === value && !followsGap(rows, end, gapMs));
    const endsInEdge = end < rows.length && !followsGap(rows, end, gapMs);
    const left = Math.max(bbox.left - 2, xOf(start));
    const right = xOf(endsInEdge ? end : end - SCOPE_ROW_LENGTH);
    const isNumber = lane.mask === RECORD_BITS;
    for (const y of isNumber ? [high, low] : [value ? high : low]) {
      ctx.moveTo(left, y);
      ctx.lineTo(right, y);
    }
    if (endsInEdge) {
      ctx.moveTo(right, high);
      ctx.lineTo(right, low);
    }
    if (isNumber && right - left > 20 * devicePixelRatio)
      ctx.fillText(String(value), left + 5 * devicePixelRatio, (high + low) / 2 + devicePixelRatio);
    if (isNumber || !value) continue;
    ctx.globalAlpha = 0.18;
    ctx.fillRect(left, high, right - left, low - high);
    ctx.globalAlpha = 1;
  }
  ctx.stroke();
}
