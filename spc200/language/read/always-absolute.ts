// Finds the programs whose moves are absolute even where no G90 says so.
import type { ProgramContext } from "./context.ts";
import type { ProgramDraft } from "./read-draft.ts";

/** G91 is modal per task, so one use of it anywhere in a task's reach puts all its programs in doubt. */
export function alwaysAbsolutePrograms(
  drafts: readonly ProgramDraft[],
  context: ProgramContext,
): Set<number> {
  const numbers = drafts.map(({ source }) => source.number);
  const all = [...numbers, ...(context.unreadable ?? [])];
  const callees = new Map(drafts.map((draft) => [draft.source.number, calledBy(draft, all)]));
  const plain = new Set(drafts.filter(({ usesG91 }) => !usesG91).map(({ source }) => source.number));
  const isInDoubt = (number: number): boolean => all.includes(number) && !plain.has(number);

  const mains = Object.values(context.tasks);
  const inTasks = reach(mains, callees);
  // Programs that no task runs are judged together, as if they shared a task.
  const spare = numbers.filter((number) => !inTasks.has(number));
  const absolute = mains
    .map((main) => [...reach([main], callees)])
    .filter((programs) => !programs.some(isInDoubt))
    .flat();
  const isSpareInDoubt = [...reach(spare, callees), ...(context.unreadable ?? [])].some(isInDoubt);
  return new Set(isSpareInDoubt ? absolute : [...absolute, ...spare]);
}

function calledBy({ records }: ProgramDraft, all: readonly number[]): Iterable<number> {
  const called = new Set<number>();
  for (const { instruction } of records) {
    if (instruction.kind !== "call") continue;
    if (instruction.program.kind === "register") return all;
    called.add(instruction.program.number);
  }
  return called;
}

function reach(starts: readonly number[], callees: ReadonlyMap<number, Iterable<number>>): Set<number> {
  const reached = new Set(starts);
  // A set's iterator also visits what is added on the way.
  for (const number of reached) {
    for (const callee of callees.get(number) ?? []) reached.add(callee);
  }
  return reached;
}
