// A task's program, with its current record marked.
import type { TaskName } from "../../../../spc200/names.ts";
import type { ProgramView } from "../../protocol.ts";
import { card, hint, html, setAttribute, setText } from "../frame/dom.ts";
import { recordName } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { taskCondition } from "./task-condition.ts";

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

export function taskNames({ hello }: Station): TaskName[] {
  return Object.keys(hello.tasks) as TaskName[];
}

export function listingCard(station: Station, task: TaskName): HTMLElement {
  const [caption, list] = [hint(), html("div", "listing")];
  const [state, wayOn] = [html("span"), html("span")];
  let programs: readonly ProgramView[] = [];
  let shown: ProgramView | undefined;
  let marked: Element | undefined;
  station.on("programs", (notice) => {
    programs = notice.programs;
  });
  station.on("live", (live) => {
    const condition = taskCondition(station.hello.mode, live, task);
    setAttribute(state, "class", `condition ${condition.look}`);
    setText(state, condition.state);
    setText(wayOn, condition.wayOn);
    setAttribute(list, "data-mark", condition.mark);
    const place = live.tasks[task];
    const program = programs.find(({ number }) => number === (place?.program ?? station.hello.tasks[task]));
    if (!program) return;
    // Every connection brings the programs again.
    if (program.number !== shown?.number || program.revision !== shown.revision)
      list.replaceChildren(...linesOf(program.text.trimEnd()).map((line) => html("div", {}, line)));
    shown = program;
    const current = place && list.children[place.line - 1];
    const isIso = program.records.length === 0;
    const record =
      place && (current || isIso) ? ` · ${isIso ? `line ${place.line}` : recordName(place.record)}` : "";
    setText(caption, `Program ${program.number} · ${program.file}${record}`);
    // A hidden list cannot scroll, so the mark waits until it shows.
    if (current === marked || list.closest("[hidden]")) return;
    marked?.removeAttribute("aria-current");
    marked = current;
    if (!(current instanceof HTMLElement)) return;
    current.setAttribute("aria-current", "step");
    list.scrollTop = current.offsetTop - list.clientHeight / 2;
  });
  return card(`Task ${task}`, html("p", "task-condition", state, " ", wayOn), caption, list);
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
