// `spc200 simulate`

import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { fieldbusAdvice } from "../../../spc200/fieldbus-address.ts";
import { findSignal, signalNames } from "../../../spc200/signals.ts";
import { printable } from "../../../spc200/text/printable.ts";
import { describeEvent } from "../../log/describe.ts";
import type { Project } from "../../project/project.ts";
import { Scenario } from "../../simulation/scenario.ts";
import { type FlatPath, flatten } from "../../trace/flat-path.ts";
import { pathFigure } from "../../trace/path-svg.ts";
import { PATH_TRACE_LIMIT, PathTrace } from "../../trace/path-trace.ts";
import { toSvg } from "../../trace/svg.ts";
import { toCsv, toVcd } from "../../trace/text-formats.ts";
import { addRow, emptyTrace, type Trace } from "../../trace/trace.ts";
import { UsageError, UserError } from "../../user-error.ts";
import type { InputChange, OrderGroup, PositionValue } from "../arguments.ts";
import { loadAndWarn } from "../load-and-warn.ts";
import type { JsonOption } from "../output.ts";
import { printReport } from "./simulate-report.ts";

interface SimulateOptions extends JsonOption {
  readonly orders?: readonly OrderGroup[];
  readonly for?: number;
  readonly set?: readonly InputChange[];
  readonly position?: readonly PositionValue[];
  readonly identify?: boolean;
  readonly sync?: boolean;
  readonly trace?: string;
  readonly verbose?: boolean;
}

const TRACE_FORMATS: Record<string, (trace: Trace, path: FlatPath | undefined) => string> = {
  ".csv": toCsv,
  ".vcd": toVcd,
  ".svg": (trace, path) => toSvg(trace, path && pathFigure(path)),
};
/** With no --for, the run goes on this long after the last --set. */
const SETTLE_MS = 200;
const TRACE_ROW_LIMIT = 600_000;

export async function simulate(path: string, options: SimulateOptions): Promise<void> {
  const project = await loadAndWarn(path);
  checkOptions(project, options);
  const trace = emptyTrace(project);
  const scenario = new Scenario(project, options.set ?? [], {
    onEvent: (event) => {
      const warning = event.kind === "note" && event.level === "warning";
      if (options.verbose && !options.json) console.log(describeEvent(project.mode, event));
      else if (warning || options.verbose) console.error(describeEvent(project.mode, event));
    },
    onScan: ({ device }) => {
      if (options.trace && trace.timeMs.length < TRACE_ROW_LIMIT) addRow(trace, device.image);
      paths?.sample();
    },
  });
  const { device } = scenario.simulation;
  const paths: PathTrace | undefined = project.dryRuns.size > 0 ? new PathTrace(device) : undefined;
  for (const { axis, register, mm } of options.position ?? []) {
    scenario.simulation.setPositionRegister(axis, register, mm);
  }
  scenario.powerOn(options.identify);
  scenario.giveOrders(options.orders ?? []);
  scenario.pressStart(options.sync === true);
  scenario.runUntil(
    options.for ?? Math.max(0, ...(options.set ?? []).map(({ afterMs }) => afterMs + SETTLE_MS)),
  );

  const flatPath =
    paths &&
    flatten(
      paths,
      device.axes.map(({ name }) => name),
    );
  printReport(project, scenario, flatPath, options);
  if (paths?.isFull)
    console.error(`The path is judged by its first ${PATH_TRACE_LIMIT} scans or segments only.`);
  if (options.trace) await writeTrace(options.trace, trace, flatPath);
}

function checkOptions({ mode, axes }: Project, options: SimulateOptions): void {
  if (mode === "start-stop" && (options.orders || !options.for)) {
    throw new UsageError("A Start/Stop project takes no orders. Say how long to run it, such as --for 30s.");
  }
  if (mode === "record-select" && (options.sync || !(options.orders || options.for || options.identify))) {
    throw new UsageError("A Record Select project runs on orders, such as --orders A1,A0, and has no M00.");
  }
  if (options.trace !== undefined && !TRACE_FORMATS[extname(options.trace).toLowerCase()]) {
    throw new UsageError(`--trace ${printable(options.trace)}: the name must end in .csv, .vcd or .svg.`);
  }
  const unknown = options.set?.find(({ input }) => findSignal(mode, input)?.direction !== "input");
  if (unknown) {
    const advice = fieldbusAdvice(mode, unknown.input);
    if (advice) throw new UsageError(`--set: ${advice}.`);
    const names = signalNames(mode, "input").join(", ");
    throw new UsageError(
      `--set: there is no input ${unknown.input}. Use an address such as I0.0, or one of ${names}.`,
    );
  }
  const stray = options.position?.find(({ axis }) => !axes[axis]);
  if (stray) throw new UsageError(`--position: the project has no axis ${stray.axis}.`);
}

async function writeTrace(file: string, trace: Trace, path: FlatPath | undefined): Promise<void> {
  await writeFile(file, TRACE_FORMATS[extname(file).toLowerCase()](trace, path)).catch(
    (error: NodeJS.ErrnoException) => {
      throw new UserError(
        `Cannot write ${printable(file)} (${error.code}). Check that its folder exists and is writable.`,
      );
    },
  );
  if (trace.timeMs.length === TRACE_ROW_LIMIT)
    console.error(`The trace holds the first ${TRACE_ROW_LIMIT} scans only.`);
}
