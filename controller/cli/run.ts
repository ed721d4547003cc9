// `spc200 run`
import type { Project } from "../project/project.ts";
import { type Retention, readRetention, stateFolder } from "../retained/start-up.ts";
import { withLockedFolders } from "../safety/locked-folders.ts";
import { recordRunningHardware } from "../safety/running-hardware.ts";
import { ServiceManager } from "../safety/service-manager.ts";
import { withSimulatedAxes } from "../simulation/simulated-axis.ts";
import { Controller } from "../threads/controller.ts";
import { UserError } from "../user-error.ts";
import { loadAndWarn } from "./load-and-warn.ts";
import { type JsonOption, terminalFor } from "./output.ts";

export interface RunOptions extends JsonOption {
  readonly for?: number;
  /** No log: the command has output of its own. */
  readonly quiet?: boolean;
}

interface RunCommandOptions extends RunOptions {
  readonly simulate?: boolean;
  readonly loadPositions?: boolean;
}

interface Extras {
  readonly retention?: Retention;
  readonly sandbox?: boolean;
  /** Runs next to the controller, once the ports are open. */
  readonly beside?: (controller: Controller) => Promise<void>;
}

const END_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function run(path: string, options: RunCommandOptions): Promise<void> {
  await runProject(await loadAndWarn(path), options);
}

/** With its retained data. */
export async function runProject(
  loaded: Project,
  options: RunCommandOptions,
  beside?: Extras["beside"],
): Promise<void> {
  const folder = stateFolder(loaded, options.simulate);
  const project = options.simulate ? withSimulatedAxes(loaded) : loaded;
  // A simulated run has a folder of its own, but holds the real valves, so no real run may go on beside it.
  await withLockedFolders([loaded.stateDir, folder], async () => {
    const retention = readRetention(project, folder, options.loadPositions ?? false);
    const warning = recordRunningHardware(project);
    if (warning) console.error(warning);
    await runController(project, options, { retention, beside });
  });
}

/** Until a signal, an error or `--for` ends it. */
export async function runController(
  project: Project,
  options: RunOptions,
  { retention, sandbox, beside }: Extras,
): Promise<void> {
  const terminal = options.quiet ? ({ style: "quiet" } as const) : terminalFor(options);
  const serviceManager = findServiceManager();
  const controller = new Controller(project, { terminal, retention, sandbox });
  const end = (): void => controller.shutDown();
  const fail = (error: unknown): void => controller.shutDown(error);
  for (const signal of END_SIGNALS) process.on(signal, end);
  process.on("uncaughtException", fail);
  const axes = Object.entries(project.axes).map(([name, { drive }]) => `${name} (${drive.type})`);
  controller.log(
    "info",
    `${project.mode} mode; axes ${axes.join(", ")}. Self-test: ${project.selfTestMs / 1000} s.`,
  );
  for (const { level, message } of retention?.notes ?? []) controller.log(level, message);

  await controller.start();
  if (options.for) setTimeout(end, options.for).unref();
  if (!controller.signal.aborted) {
    serviceManager?.reportOn(controller);
    beside?.(controller).catch(fail);
  }
  await controller.ended;
}

/** A service that cannot report would be killed in mid-move, so it does not start. */
function findServiceManager(): ServiceManager | undefined {
  try {
    return ServiceManager.find();
  } catch (error) {
    return UserError.rethrow(error);
  }
}
