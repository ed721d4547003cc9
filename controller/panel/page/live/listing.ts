// A task's program, with its current record marked.
import type { TaskName } from "../../../../spc200/names.ts";
import type { ProgramView } from "../../protocol.ts";
import { card, hint, html, setText } from "../frame/dom.ts";
import { recordName } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

export function taskNames({ hello }: Station): TaskName[] {
  return Object.keys(hello.tasks) as TaskName[];
}

export function listingCard(station: Station, task: TaskName): HTMLElement {
  const [caption, list] = [hint(), html("div", "listing")];
  let programs: readonly ProgramView[] = [];
  let shown: ProgramView | undefined;
  let marked: Element | undefined;
  station.on("programs", (notice) => {
    programs = notice.programs;
  });
  station.on("live", ({ tasks }) => {
    const place = tasks[task];
    const program = programs.find(({ number }) => number === (place?.program ?? station.hello.tasks[task]));
    if (!program) return;
    if (program !== shown)
      list.replaceChildren(...linesOf(program.text.trimEnd()).map((line) => html("div", {}, line)));
    shown = program;
    const current = place && list.children[place.line - 1];
    const isIso = program.records.length === 0;
    const record =
      place && (current || isIso) ? ` · ${isIso ? `line ${place.line}` : recordName(place.record)}` : "";
    setText(caption, `Program ${program.number} · ${program.file}${record}`);
    // A hidden list cannot scroll, so the mark waits until it shows.
    if (current === marked || list.offsetParent === null) return;
    marked?.removeAttribute("aria-current");
    marked = current;
    if (!(current instanceof HTMLElement)) return;
    current.setAttribute("aria-current", "step");
    list.scrollTop = current.offsetTop - list.clientHeight / 2;
  });
  return card(`Task ${task}`, caption, list);
}

export function recordOptions(program: ProgramView | undefined): [number, string][] {
  const lines = linesOf(program?.text ?? "");
  return (program?.records ?? []).map(({ number, line }) => {
    const words = (lines[line - 1] ?? "").replace(/^\s*N\d+/i, "").trim();
    return [number, `${recordName(number)} ${words.slice(0, 60)}`];
  });
}

export function programOptions(programs: readonly ProgramView[]): [number, string][] {
  return programs.map(({ number, file }) => [number, `${number}: ${file}`]);
}
