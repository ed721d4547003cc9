// `spc200 identify`
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { RemoteController, RemoteIdentification } from "../../../io/modbus/client/remote-controller.ts";
import { ModbusTcpServer } from "../../../io/modbus/server/tcp-server.ts";
import { STAGES } from "../../../spc200/motion/identify/identification.ts";
import type { AxisName } from "../../../spc200/names.ts";
import { INPUT_MASKS, READY, STOP } from "../../../spc200/signals.ts";
import { Host } from "../../../statecharts/host/host.ts";
import { formatReport, type IdentificationReport, reportOn } from "../../identification/report.ts";
import { runFileIn } from "../../identification/run-file.ts";
import { PROJECT_FILE_NAME } from "../../project/load-project.ts";
import type { PortSettings, Project } from "../../project/project.ts";
import { stateFolder } from "../../retained/start-up.ts";
import { UsageError, UserError } from "../../user-error.ts";
import { type Address, DEFAULT_ADDRESS } from "../arguments.ts";
import { loadAndWarn } from "../load-and-warn.ts";
import { formatFault, type JsonOption, printJson } from "../output.ts";
import { runProject } from "../run.ts";
import { RemoteHost } from "./remote-host.ts";
import { faultOf, withController } from "./status.ts";
import { takeOver } from "./take-over.ts";

interface IdentifyOptions extends JsonOption {
  readonly to?: Address;
  readonly simulate?: boolean;
  readonly reset?: boolean;
}

const POLL_MS = 50;

export async function identify(
  axis: AxisName,
  path: string | undefined,
  options: IdentifyOptions,
): Promise<void> {
  if (options.to && (path || options.simulate)) throw new UsageError("Give a project or --to, not both.");
  const ask = (to: Address): Promise<IdentificationReport> =>
    withController(to, (remote) => measure(remote, axis, options));
  const remotely = options.to || !(path || options.simulate || existsSync(PROJECT_FILE_NAME));
  const project = remotely ? undefined : await loadAndWarn(path ?? ".");
  const report = await (project
    ? inOwnController(project, options, ask)
    : ask(options.to ?? DEFAULT_ADDRESS));
  if (options.json) {
    printJson({ ok: true, ...report });
    return;
  }
  const runFile = runFileIn(project ? stateFolder(project, options.simulate) : "STATE_FOLDER", axis);
  console.log(`\n${formatReport(report)}\n\nThe result is in use, and is retained.`);
  if (!project || existsSync(runFile)) console.log(`To study the run at a desk: spc200 fit ${runFile}`);
}

/** Starts the controller for the length of the run. The command takes the place of a host on the network. */
async function inOwnController(
  project: Project,
  options: IdentifyOptions,
  ask: (to: Address) => Promise<IdentificationReport>,
): Promise<IdentificationReport> {
  const wired = project.io.filter(({ type }) => type !== "modbus-server");
  const inputMasks = INPUT_MASKS.map((all, module) =>
    wired.reduce((rest, port) => rest & ~port.inputMasks[module], all),
  );
  const server: PortSettings = {
    type: "modbus-server",
    ...DEFAULT_ADDRESS,
    port: 0,
    watchdogMs: 0,
    allow: [],
    wordOrder: "high-first",
    splitWrites: false,
    owner: "connection",
    hostLost: "acknowledge",
    inputMasks,
  };
  let report: IdentificationReport | undefined;
  await runProject(
    // Without a panel, nobody edits the text.
    { project: { ...project, io: [server, ...wired], panel: undefined, metrics: undefined }, text: "" },
    { simulate: options.simulate, quiet: true },
    async (controller) => {
      const [port] = controller.ports.filter((candidate) => candidate instanceof ModbusTcpServer);
      report = await ask({ ...DEFAULT_ADDRESS, port: port.port });
      if (controller.valvesInDoubt)
        console.error("A real valve is not confirmed at 5 V, so the real outputs were kept at 0.");
      controller.shutDown();
    },
  );
  if (!report) throw new UserError("The identification was cut short. Nothing has changed.");
  return report;
}

async function measure(
  remote: RemoteController,
  axis: AxisName,
  options: IdentifyOptions,
): Promise<IdentificationReport> {
  const say = options.json ? (): void => {} : console.log;
  const found = await remote.readStatus();
  if (!found.axes.some((present) => present.axis === axis))
    throw new Error(`The controller has no axis ${axis}.`);
  // While a PLC holds the controller ready, its inputs are left alone.
  if (options.reset || !(found.outputs[0] & READY && found.inputs[0] & STOP)) {
    const host = new Host();
    const fault = await takeOver(remote, host, new RemoteHost(remote, host), { reset: options.reset, say });
    if (fault) throw new Error(`${formatFault(fault)}\nAdd --reset to clear it.`);
  }

  const before = await remote.readIdentification();
  if (before.axis) throw new Error(`Axis ${before.axis} is being identified already.`);
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => remote.abortIdentification().catch(() => {}));
  say(
    `Axis ${axis} will now move between its software limits for about 45 s. Ctrl+C, STOP = 0 or ENABLE = 0 ends the run.`,
  );
  await remote.startIdentification(axis);
  const { outcome } = await follow(remote, before.endedCount, say);
  if (outcome === "measured") {
    const { measurements, nameplate } = await remote.readResult(axis);
    return reportOn(axis, measurements, nameplate);
  }
  const fault = faultOf(await remote.readStatus());
  if (fault) throw new Error(formatFault(fault));
  throw new Error(
    outcome === "refused"
      ? "The controller refused. It needs READY = 1, STOP = 1, and no program or move under way."
      : "The identification was cut short. Nothing has changed.",
  );
}

/** Shows each new stage, and each further tenth. */
async function follow(
  remote: RemoteController,
  endedCount: number,
  say: (line: string) => void,
): Promise<RemoteIdentification> {
  for (let shown = ""; ; await sleep(POLL_MS)) {
    const state = await remote.readIdentification();
    if (state.endedCount !== endedCount) return state;
    if (!state.axis) continue;
    const doing = state.percent === 100 ? "going back to the start" : (STAGES[state.stage] ?? "");
    const line = `${String(10 * Math.floor(state.percent / 10)).padStart(3)} %  ${doing}`;
    if (line !== shown) say(line);
    shown = line;
  }
}
