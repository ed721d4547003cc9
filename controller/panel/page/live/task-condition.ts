// What state a task is in, in words, and what makes it go on.
import { type Mode, TASK_NAMES, type TaskName } from "../../../../spc200/names.ts";
import type { Live } from "../../protocol.ts";
import { INPUT_PIN } from "../frame/conditions.ts";
import { bitOf } from "../frame/numbers.ts";

export interface TaskCondition {
  readonly look: "" | "warn" | "bad";
  /** Stands before the current record. */
  readonly mark: "▶" | "■" | "·";
  readonly state: string;
  readonly wayOn: string;
}

export function taskIsIn({ states }: Live, task: TaskName, state: string): boolean {
  return states[1 + TASK_NAMES.indexOf(task)].some((leaf) => leaf.startsWith(state));
}

/** `signal`, after all that has to come before it. */
function wayOn(live: Live, signal: string): string {
  if (live.fault?.stage === "A") return "To go on: mend the fault's cause, and restart.";
  const low = (["enable", "stop"] as const).filter((name) => !bitOf(live.inputs, INPUT_PIN[name]));
  const steps = [
    ...(live.fault ? ["acknowledge"] : []),
    ...(live.master === "host" ? low.map((name) => `${name.toUpperCase()} = 1`) : ["release control"]),
    signal,
  ];
  return `To go on: ${steps.join(", ")}.`;
}

function recordSelect(live: Live, task: TaskName): TaskCondition {
  if (taskIsIn(live, task, "rc.executing")) return { look: "", mark: "▶", state: "Executing.", wayOn: "" };
  if (!taskIsIn(live, task, "rc.cutShort"))
    return { look: "", mark: "·", state: "Idle.", wayOn: wayOn(live, "an order") };
  return {
    look: live.fault ? "bad" : "warn",
    mark: "■",
    state: live.fault ? "The record was cut short, and a fault stands." : "The record was cut short.",
    wayOn: wayOn(live, "a new order with an absolute target"),
  };
}

function startStop(live: Live, task: TaskName): TaskCondition {
  const isIn = (state: string): boolean => taskIsIn(live, task, state);
  const isAtM00 = !isIn("m00.notReached");
  if (isIn("program.stepping")) return { look: "", mark: "▶", state: "Running one step.", wayOn: "" };
  if (isIn("program.running")) {
    if (!isAtM00) return { look: "", mark: "▶", state: "Running.", wayOn: "" };
    const sync = isIn("m00.awaitingFall") ? `SYNC_I${task} = 0` : `SYNC_I${task} = 1, then 0`;
    return { look: "", mark: "■", state: "Waiting at M00.", wayOn: wayOn(live, sync) };
  }
  const next = (signal: string): string =>
    live.master === "you" && !live.fault ? "To go on: step, or release control." : wayOn(live, signal);
  if (isIn("program.atFirstRecord"))
    return { look: "", mark: "·", state: "Not started.", wayOn: next("START") };
  if (isIn("program.ended"))
    return { look: "", mark: "·", state: "Ended.", wayOn: next("START, from the first record") };
  return {
    look: live.fault ? "bad" : "warn",
    mark: "■",
    state: `Halted${isAtM00 ? " at M00" : ""}${live.fault ? ", and a fault stands" : ""}.`,
    wayOn: next(isAtM00 ? `START, then SYNC_I${task}` : "START"),
  };
}

export function taskCondition(mode: Mode, live: Live, task: TaskName): TaskCondition {
  return mode === "record-select" ? recordSelect(live, task) : startStop(live, task);
}
