// Steps a Start/Stop task, after showing its next record; and resets the tasks.
import type { TaskName } from "../../../../spc200/names.ts";
import type { Live, ProgramView } from "../../protocol.ts";
import { needsControl, needsMotion, OUTPUT } from "../frame/conditions.ts";
import { card, hint, html, row, setText } from "../frame/dom.ts";
import { bitOf, fixed } from "../frame/numbers.ts";
import type { Station } from "../frame/station.ts";
import { taskNames } from "../live/listing.ts";
import { taskIsIn } from "../live/task-condition.ts";
import { type Plan, PlanWatch, type RecordChoice } from "./plan-watch.ts";
import { distanceOf, effectsOf, speedOf } from "./run-card.ts";

const STEPS =
  "A step runs the task itself, with the modes it has by then, and passes M00 without the host. " +
  "After a jog or a single record, a relative step is a fault.";

/** Why the next step is not simply the task's record. */
function exception(live: Live, task: TaskName): string | undefined {
  if (taskIsIn(live, task, "program.running") || taskIsIn(live, task, "program.stepping"))
    return "Under way.";
  return bitOf(live.outputs, OUTPUT.rc[task]) || live.selfTest
    ? undefined
    : "Next: the rest of the move that was cut short.";
}

/** The plan takes the cautious side where the program leaves a choice, but a step does not. So it gets the whole range. */
function forecast(station: Station, plan: Plan): string {
  const moves = plan.moves.map((move) => {
    const { speedMmS, hastiestMmS } = move;
    const doubt = plan.assumptions.length > 0 ? ", as far as the program tells" : "";
    const speed = speedOf(speedMmS) + (hastiestMmS > speedMmS ? ` to ${speedOf(hastiestMmS)}` : doubt);
    return `${move.axis} to ${fixed(move.targetMm, 2)} mm (${distanceOf(move)}) at ${speed}.`;
  });
  const objection = plan.onlyInProgram ? "It moves nothing." : plan.refusal;
  return [...moves, effectsOf(station, plan), objection ?? ""].join(" ").trim();
}

function stepRow(station: Station, task: TaskName): HTMLElement {
  const [source, text] = [html("code"), html("span")];
  const next = html(
    "p",
    { class: "next", role: "group", "aria-label": `Next step of ${task}` },
    source,
    text,
  );
  const watch = new PlanWatch(station, next, () => {});
  let programs: readonly ProgramView[] = [];
  station.on("programs", (notice) => {
    programs = notice.programs;
  });
  const recordsOf = (program: number | undefined): ProgramView["records"] =>
    programs.find(({ number }) => number === program)?.records ?? [];
  const nextRecord = (live: Live): RecordChoice | undefined => {
    const hasEnded = taskIsIn(live, task, "program.ended");
    const program = hasEnded ? station.hello.tasks[task] : live.tasks[task]?.program;
    const record = hasEnded ? recordsOf(program)[0]?.number : live.tasks[task]?.record;
    return program === undefined || record === undefined ? undefined : { program, record };
  };
  station.on("live", (live) => {
    const [instead, place] = [exception(live, task), nextRecord(live)];
    const records = recordsOf(place?.program);
    watch.choose(instead || records.length === 0 ? undefined : place);
    const { plan } = watch;
    // Past its last record a task still shows that one.
    const mayHaveRun = taskIsIn(live, task, "program.halted") && place?.record === records.at(-1)?.number;
    const orEnd = mayHaveRun && !plan?.onlyInProgram ? " Or, if that has run, the program's end." : "";
    const whole = place && records.length === 0 ? "Next: one path of the ISO program." : "";
    setText(source, plan ? `Next: ${plan.source}` : "");
    setText(text, instead ?? (plan ? forecast(station, plan) + orEnd : whole));
  });
  return row(
    station.button(`Step ${task}`, needsMotion, () => station.ask({ kind: "step", task })),
    next,
  );
}

export function stepCard(station: Station): HTMLElement {
  const reset = station.button("Reset tasks", needsControl, () =>
    station.ask({ kind: "reset" }, "The tasks are reset."),
  );
  return station.hello.mode === "start-stop"
    ? card("Step", ...taskNames(station).map((task) => stepRow(station, task)), row(reset, hint(STEPS)))
    : card("Tasks", row(reset, hint("Single steps belong to Start/Stop mode.")));
}
