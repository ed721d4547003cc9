// A user's project with no hardware at all, for `run --sandbox`.
import { isLoopback } from "../../io/listening.ts";
import { INPUT_MASKS, writeBit } from "../../spc200/signals.ts";
import { serverInputsOf } from "../project/check/check-ports.ts";
import { type PortSettings, type Project, SIMULATED_STALL_MS } from "../project/project.ts";
import { panelSchema } from "../project/schema/panel.ts";
import { withSimulatedAxes } from "./simulated-axis.ts";

const LOOPBACK = "127.0.0.1";

/** `stateDir`: a folder in place of the project's. */
export function sandboxOf(project: Project, stateDir: string): Project {
  const axes = Object.entries(withSimulatedAxes(project).axes).map(
    ([name, { replacedDrive: _, ...axis }]) => [name, axis],
  );
  const io = serversOnLoopback(project);
  // Its password stays: the page edits the real files.
  const panel = project.panel ?? panelSchema.parse({});
  return {
    ...project,
    axes: Object.fromEntries(axes),
    io,
    serverInputs: serverInputsOf(io),
    panel: { ...panel, host: onLoopback(panel.host), hostNames: [] },
    metrics: project.metrics && { ...project.metrics, host: onLoopback(project.metrics.host) },
    stateDir,
    backupDir: undefined,
    // It must not take the processor from a real run beside it.
    priority: 0,
    stallMs: Math.max(project.stallMs, SIMULATED_STALL_MS),
  };
}

/** The first takes the inputs of the ports that are left out, but for the valve supply's: no host knows of that. */
function serversOnLoopback({ io, valveSupplyPin }: Project): PortSettings[] {
  const leftOut = io.filter(({ type }) => type !== "modbus-server");
  const orphans = Uint16Array.from(INPUT_MASKS, (_, module) =>
    leftOut.reduce((all, { inputMasks }) => all | inputMasks[module], 0),
  );
  if (valveSupplyPin !== undefined) writeBit(orphans, valveSupplyPin, false);
  return io
    .filter((port) => port.type === "modbus-server")
    .map((server, index) => ({
      ...server,
      host: onLoopback(server.host),
      allow: [],
      inputMasks: server.inputMasks.map((mask, module) => (index === 0 ? mask | orphans[module] : mask)),
    }));
}

function onLoopback(host: string): string {
  return isLoopback(host) ? host : LOOPBACK;
}
