// Runs one record of a program from the panel: exactly what the page was shown, or nothing.
import { isDeepStrictEqual } from "node:util";
import { axisIndex } from "../../../../spc200/names.ts";
import type { Project } from "../../../project/project.ts";
import { wholeNumber } from "../../../project/schema/setting.ts";
import type { ProgramEditor } from "../../editor/program-editor.ts";
import type { PanelLink } from "../../link.ts";
import type { Outcome } from "../../protocol.ts";
import type { Client } from "../client.ts";
import type { ControlOwnership } from "../control-ownership.ts";
import { programOf, type Shapes } from "../shapes.ts";
import { RecordPlanner } from "./record-planner.ts";
import type { RecordPlan, RecordRequest, ShownMove } from "./record-protocol.ts";

/** For each page: the chosen record's, and the next of each task. */
const KEPT_PLANS = 8;
const CHANGED =
  "This is no longer what was shown: an axis has moved, or a register or the program has changed. Nothing ran. Look again.";

interface Shown {
  readonly id: number;
  readonly program: number;
  readonly record: number;
  readonly plan: RecordPlan;
}

export function recordShapes(project: Project): Shapes<RecordRequest> {
  const place = { program: programOf(project), record: wholeNumber(0, 0xffff) };
  return { "plan-record": place, record: { ...place, plan: wholeNumber(0, Number.MAX_SAFE_INTEGER) } };
}

export class RecordRunner {
  private readonly link: PanelLink;
  private readonly ownership: ControlOwnership;
  private readonly programs: ProgramEditor;
  private planner: RecordPlanner | undefined;
  /** Newest first. */
  private readonly shown = new WeakMap<Client, Shown[]>();
  private lastId = 0;

  constructor(link: PanelLink, ownership: ControlOwnership, programs: ProgramEditor) {
    this.link = link;
    this.ownership = ownership;
    this.programs = programs;
  }

  async carryOut(client: Client, request: RecordRequest): Promise<Outcome> {
    const { program, record } = request;
    const { id, plan } = this.presentPlan(client, program, record);
    if (request.kind === "plan-record") return { plan: { ...plan, id } };
    if (plan.refusal || request.plan !== id) return { refusal: plan.refusal ?? CHANGED };
    const moves = plan.moves.map(
      ({ fromMm: _from, relative: _relative, hastiestMmS: _hastiest, ...move }) => move,
    );
    const refusal = await this.ownership.command(
      client,
      moves.length > 0 ? { kind: "move", moves } : { kind: "record", program, record },
    );
    return { refusal };
  }

  /** The one that this page already has, if it still holds. */
  private presentPlan(client: Client, program: number, record: number): Shown {
    this.planner ??= new RecordPlanner(this.link.project);
    const plan = this.planner.plan(this.programs.running, program, record, this.link.read());
    const kept = this.shown.get(client) ?? [];
    const earlier = kept.find((each) => each.program === program && each.record === record);
    const present =
      earlier && this.holds(earlier.plan, plan) ? earlier : { id: ++this.lastId, program, record, plan };
    this.shown.set(client, [present, ...kept.filter((each) => each !== earlier)].slice(0, KEPT_PLANS));
    return present;
  }

  private holds(shown: RecordPlan, present: RecordPlan): boolean {
    const moves = present.moves.map((move, at) => this.withoutNoise(move, shown.moves[at]));
    return isDeepStrictEqual(shown, { ...present, moves });
  }

  /** With its regulator off, as in its clamp, an axis's target is its reading, and that is never twice the same. */
  private withoutNoise(move: ShownMove, shown: ShownMove | undefined): ShownMove {
    const { commandedMm, measuredMm } = this.link.read();
    const index = axisIndex(move.axis);
    const toleranceMm = this.link.project.axes[move.axis]?.toleranceMm ?? 0;
    if (!shown || commandedMm[index] !== measuredMm[index]) return move;
    const driftMm = move.fromMm - shown.fromMm;
    const targetMm = move.relative ? move.targetMm - driftMm : move.targetMm;
    const isSame = Math.abs(driftMm) <= toleranceMm && Math.abs(targetMm - shown.targetMm) < 0.005;
    return isSame ? { ...move, fromMm: shown.fromMm, targetMm: shown.targetMm } : move;
  }
}
