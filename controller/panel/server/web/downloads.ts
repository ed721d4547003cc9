// The event history and the condition as JSON; the scope's past and the recordings as files, made a little at a time.
import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Diagnostics } from "../../../diagnostics/diagnostics.ts";
import { faultMarks } from "../../../diagnostics/recorder/fault-marks.ts";
import { toTrace } from "../../../diagnostics/recorder/history.ts";
import type { Project } from "../../../project/project.ts";
import { ROW_LENGTH } from "../../../trace/row.ts";
import { toCsv, toVcd } from "../../../trace/text-formats.ts";
import type { SignalTrace } from "../../../trace/trace.ts";
import { HttpRefusal } from "./http.ts";

const ROUTE = /^\/(?:scope|recordings\/([^/]{1,100}))\.(csv|vcd|rows)$/;
const AT_ONCE = 2;
/** Between two pieces the thread saves data and relays jogs. */
const VALUES_PER_PIECE = 200 * ROW_LENGTH;
const FORMATS = {
  csv: { type: "text/csv; charset=utf-8", write: toCsv, headerEnd: "\n" },
  vcd: { type: "text/plain; charset=utf-8", write: toVcd, headerEnd: "$enddefinitions $end\n" },
} as const;

export class Downloads {
  private readonly project: Project;
  private readonly diagnostics: Diagnostics;
  private runningCount = 0;

  constructor(project: Project, diagnostics: Diagnostics) {
    this.project = project;
    this.diagnostics = diagnostics;
  }

  async serve(path: string, response: ServerResponse): Promise<void> {
    const { scans, recorder, events, condition } = this.diagnostics;
    if (path === "/events.json") return sendJson(response, { events: events.entries });
    if (path === "/condition.json") return sendJson(response, condition.report());
    const [, id, extension] = ROUTE.exec(path) ?? [];
    if (!extension) throw new HttpRefusal(404, "There is no such page.");
    if (this.runningCount >= AT_ONCE) throw new HttpRefusal(503, "Other downloads are under way. Try again.");
    // A response that waits behind another on its connection is never told that the client has gone.
    if (!response.socket) throw new HttpRefusal(400, "A download cannot be pipelined.");
    this.runningCount++;
    try {
      const recording = recorder.list().find((each) => each.id === id);
      const rows = id === undefined ? scans.rows() : recording && (await recorder.read(id));
      if (!rows)
        throw new HttpRefusal(404, "There is no such recording. It may have made room for a newer one.");
      const format = extension === "rows" ? undefined : FORMATS[extension as keyof typeof FORMATS];
      response.writeHead(200, {
        "Content-Type": format?.type ?? "application/octet-stream",
        "Content-Disposition": `attachment; filename="${(id ?? "scope").replace(/[^\w.-]/g, "_")}.${extension}"`,
      });
      const pieces = format
        ? this.pieces(rows, recording ? faultMarks(recording, rows) : [], format)
        : [Buffer.from(rows.buffer, rows.byteOffset, rows.byteLength)];
      await pipeline(pieces, response);
    } finally {
      this.runningCount--;
    }
  }

  private async *pieces(
    rows: Float64Array,
    marks: readonly SignalTrace[],
    format: (typeof FORMATS)[keyof typeof FORMATS],
  ): AsyncGenerator<string> {
    for (let at = 0; at === 0 || at < rows.length; at += VALUES_PER_PIECE) {
      const end = at + VALUES_PER_PIECE;
      const text = format.write({
        ...toTrace(rows.subarray(at, end), this.project),
        marks: marks.map(({ name, levels }) => ({
          name,
          levels: levels.slice(at / ROW_LENGTH, end / ROW_LENGTH),
        })),
      });
      yield at === 0 ? text : text.slice(text.indexOf(format.headerEnd) + format.headerEnd.length);
      await nextTurn();
    }
  }
}

function sendJson(response: ServerResponse, value: object): void {
  response.writeHead(200, { "Content-Type": "application/json" }).end(JSON.stringify(value));
}
