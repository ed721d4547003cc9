// The controller, as the panel sees it from the service thread.
import type { HistoryKind } from "../../spc200/faults/history-kinds.ts";
import type { Program } from "../../spc200/language/instruction.ts";
import type { ProcessImage } from "../../spc200/process-image.ts";
import type { Diagnostics } from "../diagnostics/diagnostics.ts";
import type { LoadedProject, Project } from "../project/project.ts";
import type { Retention } from "../retained/start-up.ts";
import type { Command } from "../scan/commands.ts";
import type { RestartOrder, RestartOutcome } from "../threads/restart.ts";

export interface PanelLink {
  readonly project: Project;
  /** `run --sandbox` and `demo --no-host`: the page may switch inputs and inject faults. */
  readonly sandbox: boolean;
  /** The state folder, and the faults of earlier runs. The demo has neither. */
  readonly retention: Retention | undefined;
  /** What `project` was made from. It differs where something stands in for the hardware. */
  readonly loaded?: LoadedProject;
  readonly diagnostics: Diagnostics;
  /** After a restart from the panel: how it went. */
  readonly restarted?: RestartOutcome;
  /** When each session ends. The panel keeps them here, where they outlast its restart. */
  readonly logins?: Map<string, number>;
  /** Shuts the controller down, and this panel with it, and starts another. */
  restart?(order: RestartOrder): void;
  /** The latest scan. Valid until the next call. */
  read(): ProcessImage;
  /** Resolves to why the scan refused it, or to undefined. */
  command(command: Command): Promise<string | undefined>;
  /** In place of all the present ones, at rest. Resolves likewise. */
  replacePrograms(programs: ReadonlyMap<number, Program>): Promise<string | undefined>;
  /** Since power-on, as in events and rows. */
  nowMs(): number;
  /** `entry`: what it is in the event history. */
  log(level: "info" | "warning", message: string, entry?: HistoryKind | "none"): void;
}
