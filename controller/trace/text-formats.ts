// A trace as CSV, for a spreadsheet, and as VCD, for a waveform viewer.
import { analogueTraces, type SignalTrace, signalTraces, type Trace } from "./trace.ts";

export function toCsv(trace: Trace): string {
  const analogue = analogueTraces(trace);
  const signals = [...signalTraces(trace), ...(trace.marks ?? [])];
  const header = ["time_ms", ...[...analogue, ...signals].map(({ name }) => name)];
  const rows = trace.timeMs.map((timeMs, row) => [
    Number(timeMs.toFixed(3)),
    ...analogue.map(({ values }) => values[row].toFixed(3)),
    ...signals.map(({ levels }) => levels[row]),
  ]);
  return `${[header, ...rows].map((row) => row.join(",")).join("\n")}\n`;
}

interface Variable {
  readonly name: string;
  readonly type: string;
  at(row: number): string;
}

function wire({ name, levels }: SignalTrace): Variable {
  return { name, type: "wire 1", at: (row) => String(levels[row]) };
}

export function toVcd(trace: Trace): string {
  const variables = [
    ...signalTraces(trace).map(wire),
    ...analogueTraces(trace).map(({ name, values }) => ({
      name,
      type: "real 64",
      at: (row: number): string => `r${values[row].toFixed(3)} `,
    })),
    ...(trace.marks ?? []).map(wire),
  ].map((variable, index) => ({ ...variable, id: `v${index}` }));
  const lines = [
    "$timescale 1us $end",
    "$scope module spc200 $end",
    // A viewer would take the dot in "Q0.1" for a level of hierarchy.
    ...variables.map(({ type, id, name }) => `$var ${type} ${id} ${name.replace(".", "_")} $end`),
    "$upscope $end",
    "$enddefinitions $end",
  ];
  for (const [row, timeMs] of trace.timeMs.entries()) {
    const changes = variables.filter(({ at }) => row === 0 || at(row) !== at(row - 1));
    if (changes.length > 0)
      lines.push(`#${Math.round(timeMs * 1000)}`, ...changes.map(({ at, id }) => at(row) + id));
  }
  return `${lines.join("\n")}\n`;
}
