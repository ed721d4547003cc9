// The panel's download of a backup, and the upload that a restore begins with. A thread of its own does the work.
import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { Worker } from "node:worker_threads";
import { builtFile } from "../../backup/built-file.ts";
import { MIB, PACKED_LIMIT_MIB } from "../../backup/limits.ts";
import type { Examined, ExamineJob, Packed, PackJob, Refusable } from "../../backup/panel/protocol.ts";
import { keepHeapSmall } from "../../threads/real-time/engine.ts";
import type { PanelLink } from "../link.ts";
import { HttpRefusal, readBody } from "../server/web/http.ts";

const UPLOAD_KEPT_MS = 600_000;
const WORK_LIMIT_MS = 300_000;
const HEAP = { maxYoungGenerationSizeMb: 3, maxOldGenerationSizeMb: 512 };
const BUSY = "Another backup is being packed, sent or checked. Try again.";

export class Backups {
  private readonly link: PanelLink;
  /** The latest only. */
  private upload: { readonly id: string; readonly packed: Buffer } | undefined;
  private forgetUpload: NodeJS.Timeout | undefined;
  private isUploading = false;
  private worker: Worker | undefined;

  constructor(link: PanelLink) {
    this.link = link;
  }

  async download(response: ServerResponse): Promise<void> {
    const unfit = this.whyUnfit();
    if (unfit) throw new HttpRefusal(409, unfit);
    if (this.worker) throw new HttpRefusal(503, BUSY);
    const idleLimitMs = response.socket?.timeout ?? 0;
    // The connection is silent while long programs are checked.
    response.socket?.setTimeout(WORK_LIMIT_MS);
    const { file, stateDir } = this.link.project;
    const result = await this.inThread<Packed>({ kind: "pack", file, stateDir });
    response.socket?.setTimeout(idleLimitMs);
    if ("refusal" in result) throw new HttpRefusal(409, `No backup was made. ${result.refusal}`);
    response
      .writeHead(200, {
        "Content-Type": "application/gzip",
        "Content-Length": result.packed.length,
        "Content-Disposition": `attachment; filename="${result.fileName}"`,
      })
      .end(result.packed);
  }

  /** Only keeps it. Resolves to the id by which the page in control can have it checked and restored. */
  async receive(request: IncomingMessage): Promise<string> {
    const unfit = this.whyUnfit();
    if (unfit) throw new HttpRefusal(409, unfit);
    if (this.isUploading) throw new HttpRefusal(503, BUSY);
    this.isUploading = true;
    try {
      const packed = await readBody(request, PACKED_LIMIT_MIB * MIB, "A backup");
      this.upload = { id: randomUUID(), packed };
      clearTimeout(this.forgetUpload);
      this.forgetUpload = setTimeout(() => this.forget(), UPLOAD_KEPT_MS).unref();
      return this.upload.id;
    } finally {
      this.isUploading = false;
    }
  }

  /** `text`: of the project that runs. */
  async examine(uploadId: string, text: string, forRestore: boolean): Promise<Refusable<Examined>> {
    if (this.upload?.id !== uploadId)
      return { refusal: this.whyUnfit() ?? "That upload is no longer here. Choose the file again." };
    if (this.worker) return { refusal: BUSY };
    const { file } = this.link.project;
    return this.inThread<Examined>({ kind: "examine", packed: this.upload.packed, file, text, forRestore });
  }

  async close(): Promise<void> {
    this.forget();
    await this.worker?.terminate();
  }

  private forget(): void {
    clearTimeout(this.forgetUpload);
    this.upload = undefined;
  }

  private whyUnfit(): string | undefined {
    const { retention, project, sandbox } = this.link;
    if (!retention) return "The demo keeps nothing, so there is nothing to back up or restore.";
    if (sandbox || retention.folder !== project.stateDir)
      return "This run has simulated axes, and its data are not the machine's. Use spc200 backup or spc200 restore.";
    return undefined;
  }

  private inThread<Result>(workerData: PackJob | ExamineJob): Promise<Refusable<Result>> {
    const worker = new Worker(builtFile("panel/thread.js"), { workerData, resourceLimits: HEAP });
    this.worker = worker.once("online", keepHeapSmall);
    const limit = setTimeout(() => worker.terminate(), WORK_LIMIT_MS);
    return new Promise((resolve) => {
      let result: Refusable<Result> = { refusal: "The work on the backup was cut short." };
      worker.on("message", (message: Refusable<Result>) => {
        result = message;
      });
      worker.on("error", ({ message }) => {
        result = { refusal: `The panel failed at this (${message}). Use spc200 backup or spc200 restore.` };
      });
      worker.on("exit", () => {
        clearTimeout(limit);
        this.worker = undefined;
        resolve(result);
      });
    });
  }
}
