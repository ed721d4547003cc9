// `spc200 status`
import {
  RemoteController,
  type RemoteHealth,
  type RemoteStatus,
} from "../../../io/modbus/client/remote-controller.ts";
import { describeFault, FAULT_KINDS, faultNameOf, formatFaultCode } from "../../../spc200/faults/faults.ts";
import { recordLabel } from "../../../spc200/names.ts";
import { CONTROL_OUTPUTS, type Direction, ENABLE, INPUT_MASKS, READY } from "../../../spc200/signals.ts";
import { describeSignals } from "../../log/describe.ts";
import { UserError } from "../../user-error.ts";
import type { Address } from "../arguments.ts";
import { formatFault, formatTable, type JsonOption, printJson } from "../output.ts";

export interface RemoteFault {
  readonly code: string;
  readonly name: string;
  readonly message: string;
  readonly remedy: string;
}

/** Whatever goes wrong on the link is the user's to mend, and the client's errors say how. */
export async function withController<Result>(
  address: Address,
  use: (remote: RemoteController) => Promise<Result>,
): Promise<Result> {
  const remote = await RemoteController.connect(address).catch(UserError.rethrow);
  return use(remote)
    .catch(UserError.rethrow)
    .finally(() => remote.close());
}

export function faultOf({ faultCode, faultText }: RemoteStatus): RemoteFault | undefined {
  if (faultCode === 0) return undefined;
  const name = faultNameOf(faultCode);
  const remedy = name ? FAULT_KINDS[name].remedy : "The controller is newer than this command; see its log.";
  return { code: formatFaultCode(faultCode), name: name ?? "unknown", message: faultText, remedy };
}

export async function status({ to, json }: JsonOption & { to: Address }): Promise<void> {
  const [state, health, standing] = await withController(to, (remote) =>
    Promise.all([remote.readStatus(), remote.readHealth(), remote.readWarnings()]),
  );
  const fault = faultOf(state);
  const warnings = standing.map((name) => describeFault({ name, detail: FAULT_KINDS[name].meaning }));
  const ready = (state.outputs[0] & READY) !== 0;
  if (fault) process.exitCode = 1;
  if (json) {
    const { faultCode: _, faultText: __, ...rest } = state;
    printJson({ ok: !fault, ready, fault: fault ?? null, warnings, ...rest, health });
    return;
  }
  console.log(`${state.mode} mode: ${ready ? "READY" : `not ready (${whyNotReady(state)})`}`);
  console.log(`Inputs   ${signals(state, "input", state.inputs, INPUT_MASKS[0])}`);
  console.log(`Outputs  ${signals(state, "output", state.outputs, CONTROL_OUTPUTS)}`);
  for (const { task, program, record } of state.tasks) {
    console.log(
      `Task ${task}   ${program === undefined ? "no program" : `program ${program}, ${recordLabel(record)}`}`,
    );
  }
  const rows = state.axes.map(({ axis, measuredMm, commandedMm, valveVolts }) => [
    axis,
    ...[measuredMm, commandedMm, valveVolts].map((value) => value.toFixed(2)),
  ]);
  console.log(`\n${formatTable([["Axis", "Position mm", "Target mm", "Valve V"], ...rows], 1)}`);
  console.log(`\n${formatHealth(health)}`);
  if (fault) console.log(`\n${formatFault(fault)}`);
  for (const { code, name, message, remedy } of warnings)
    console.log(`\nWarning ${code} ${name}: ${message}.\nRemedy: ${remedy}`);
}

function formatHealth(health: RemoteHealth): string {
  const priority = health.priority === 0 ? "normal priority" : `real-time priority ${health.priority}`;
  const rows = [
    ["Since the self-test", "Median µs", "99 % µs", "Longest µs"],
    ["Scan time", health.workMedianUs, health.workP99Us, health.workLongestUs].map(String),
    ["Lateness", health.lateMedianUs, health.lateP99Us, health.lateLongestUs].map(String),
  ];
  const ms = (us: number): string => `${(us / 1000).toFixed(1)} ms`;
  return [
    `Scan every ${ms(health.periodUs)}, at ${priority}. Overruns: ${health.overruns}`,
    formatTable(rows, 1),
    ...health.links.map(
      ({ axis, cycleUs, delayUs }) => `Link of ${axis}: cycle ${ms(cycleUs)}, delay ${ms(delayUs)}`,
    ),
    ...(health.hostPeriodMs > 0 ? [`The host writes its inputs every ${health.hostPeriodMs} ms`] : []),
  ].join("\n");
}

function whyNotReady({ selfTest, faultCode, inputs }: RemoteStatus): string {
  if (selfTest) return "self-test";
  if (faultCode !== 0) return "fault";
  return inputs[0] & ENABLE ? "READY = 0" : "ENABLE = 0";
}

/** The control signals, and every other pin that is 1. */
function signals(
  { mode }: RemoteStatus,
  direction: Direction,
  words: readonly number[],
  always: number,
): string {
  return words
    .map((word, module) => describeSignals(mode, direction, module, word | (module === 0 ? always : 0), word))
    .filter((text) => text !== "")
    .join(" ");
}
