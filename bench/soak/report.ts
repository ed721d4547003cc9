// The soak's figures beside their targets.
import { fifths, isFlat } from "../figures.ts";
import { count, figureTable, judged, listed, outOf, type Table, tally } from "../table.ts";
import { audit } from "./audit.ts";
import type { RealTimeRecords } from "./real-time.ts";
import type { VirtualFigures } from "./virtual.ts";

const RETAINED_FAULTS = 100;

function noneRow(what: string, times: number): string[] {
  return [what, judged(count(times), times === 0), "0"];
}

function growthRow(what: string, samples: readonly number[], unit: string): string[] {
  const medians = fifths(samples);
  const shown = `${medians.map(count).join(" / ")} ${unit}`;
  return [`${what}, by fifths of the run`, judged(shown, isFlat(medians)), "Flat"];
}

export function virtualTable(figures: VirtualFigures): Table {
  const { orders, relative, failures, worstErrorMm, toleranceMm } = figures;
  return figureTable([
    ["Orders", `${count(orders)} in ${(figures.virtualMs / 3.6e6).toFixed(1)} simulated hours`],
    ["Of those, relative moves", count(relative)],
    noneRow("Orders lost", figures.lost),
    noneRow("Orders run twice or unasked", figures.extraStarts),
    ["Orders reported as failed", judged(listed(failures), Object.keys(failures).length === 0), "none"],
    noneRow(`Orders reported done with the piston outside ±${toleranceMm} mm`, figures.outsideTolerance),
    ["Worst true error when reported done", `${worstErrorMm.toFixed(3)} mm`],
    growthRow("Live heap", figures.heapKb, "kB"),
  ]);
}

export function realTimeTable(records: RealTimeRecords): Table {
  const { seconds, entries, log, drops, health, memory, exitCode, retainedFaults } = records;
  const { lost, runTwice, falselyDone, unasked, failed } = audit(entries, log);
  const faults = log.flatMap((event) => (event.kind === "fault" ? event.fault.name : []));
  const results = entries.map(({ result }) => (result?.done ? "done" : (result?.reason ?? "open")));
  const dueFaults = Math.min(faults.length, RETAINED_FAULTS);
  return figureTable([
    ["Orders", `${count(entries.length)} in ${count(seconds)} s`],
    ["Their results at the host", tally(results)],
    [
      "The failed ones in the controller's log",
      `${failed.neverBegun} never begun, ${failed.cutShort} cut short, ${failed.finished} finished`,
    ],
    ["Link dropped", `${drops.reset} resets, ${drops.silence} silences`],
    ["Drops longer than the watchdog", outOf(drops.longerThanWatchdog, drops.reset + drops.silence)],
    ["Connections made", count(records.connections)],
    noneRow("Orders lost", lost),
    noneRow("Orders run twice", runTwice),
    noneRow("Orders falsely reported done", falselyDone),
    noneRow("Moves that nobody asked for", unasked),
    [
      "Faults",
      judged(
        tally(faults),
        faults.every((name) => name === "host-lost"),
      ),
      "Only host-lost",
    ],
    [
      "Faults retained at shutdown",
      judged(count(retainedFaults), retainedFaults === dueFaults),
      `All, up to ${RETAINED_FAULTS}`,
    ],
    ["Exit status", judged(String(exitCode), exitCode === 0), "0"],
    ["Overruns", `${count(health.overruns)}, at priority ${health.priority}`],
    ["Lateness, 99 % / longest", `${count(health.lateP99Us)} / ${count(health.lateLongestUs)} µs`],
    growthRow("Resident memory", memory.residentMb, "MB"),
    growthRow("Live heap of the I/O thread", memory.ioKb, "kB"),
    growthRow("Live heap of the service thread", memory.serviceKb, "kB"),
    ["Open files", `${Math.min(...memory.openFiles)} to ${Math.max(...memory.openFiles)}`],
  ]);
}
