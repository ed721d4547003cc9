// Follows a Start/Stop program's jumps and calls backwards, to the records that may have set a mode last.
import type { Instruction, Program, ProgramRecord } from "../../../../spc200/language/instruction.ts";
import { DEEPEST_CALL } from "../../../../spc200/language/program-pointer.ts";

export interface ProgramPlace {
  readonly program: number;
  readonly record: ProgramRecord;
}

/** "start": no record has set the mode since the task began. */
export type Origin = ProgramPlace | "start";

type Sets = (instruction: Instruction) => boolean;

/** A record, or a junction between records. */
interface Point {
  readonly body: Body;
  readonly place?: ProgramPlace;
  /** Only those that the task can reach. */
  readonly before: Point[];
  callees?: readonly Body[];
}

class Body {
  readonly entry: Point = { body: this, before: [] };
  readonly exit: Point = { body: this, before: [] };
  /** A jump through a register leads here, and from here to every record. */
  readonly anywhere: Point = { body: this, before: [] };
  readonly callers: Point[] = [];
  readonly byNumber = new Map<number, Point>();
  readonly following = new Map<Point, Point>();

  constructor({ number: program, records }: Program) {
    let last = this.entry;
    for (const record of records) {
      const point = { body: this, place: { program, record }, before: [] };
      this.byNumber.set(record.number, point);
      this.following.set(last, point);
      last = point;
    }
    this.following.set(last, this.exit);
  }
}

/** Every way that a task can take from the start of one main program. Each condition may go either way. */
export class TaskFlow {
  private readonly bodies: ReadonlyMap<number, Body>;
  private readonly everyBody: readonly Body[];
  /** The start of the task, and its M30s, lead here. */
  private readonly top: Point;

  constructor(programs: ReadonlyMap<number, Program>, main: number) {
    this.bodies = new Map([...programs].map(([number, program]) => [number, new Body(program)]));
    this.everyBody = [...this.bodies.values()];
    const body = this.bodies.get(main) as Body;
    this.top = { body, before: [] };
    body.callers.push(this.top);
    const reached = new Set([body.entry]);
    // A set's iterator also visits what is added on the way.
    for (const point of reached) {
      for (const next of this.successors(point)) {
        next.before.push(point);
        if (next !== this.top) reached.add(next);
      }
      for (const callee of point.callees ?? []) {
        callee.callers.push(point);
        reached.add(callee.entry);
      }
    }
  }

  /** None if the task never gets there. */
  origins({ program, record }: ProgramPlace, sets: Sets): Origin[] {
    const search = new Search(sets);
    const point = this.bodies.get(program)?.byNumber.get(record.number);
    const entered = new Set<Body>();
    const seen = new Set<Point>();
    const waiting = point ? [point] : [];
    for (const later of waiting) {
      if (later === this.top) search.found.add("start");
      for (const from of later.before) {
        if (!search.passesBack(from, 0, seen) || entered.has(from.body)) continue;
        entered.add(from.body);
        for (const caller of from.body.callers) waiting.push(caller);
      }
    }
    return [...search.found];
  }

  private successors(point: Point): Point[] {
    const { body, place } = point;
    if (point === body.anywhere) return [...body.byNumber.values()];
    const next = [body.following.get(point) ?? []].flat();
    const at = (record: number): Point[] => [body.byNumber.get(record) ?? []].flat();
    const instruction = place?.record.instruction;
    switch (instruction?.kind) {
      case "jump":
        return instruction.record.kind === "number" ? at(instruction.record.number) : [body.anywhere];
      case "testBit":
      case "testRegister":
        return [...next, ...at(instruction.record)];
      case "return":
        return [body.exit];
      case "repeat":
        return [this.top];
      case "call": {
        const { program } = instruction;
        point.callees =
          program.kind === "number" ? [this.bodies.get(program.number) ?? []].flat() : this.everyBody;
        return next;
      }
      default:
        return next;
    }
  }
}

/** For one mode. It visits each record once for each depth of call, so that its time stays linear. */
class Search {
  readonly found = new Set<Origin>();
  private readonly sets: Sets;
  /** By depth: whether a call of this body may leave the mode as it was. */
  private readonly transparent = Array.from({ length: DEEPEST_CALL }, () => new Map<Body, boolean>());

  constructor(sets: Sets) {
    this.sets = sets;
  }

  /** Notes the setters on the ways to `from`, itself included. True if a way from its body's entry has none. */
  passesBack(from: Point, depth: number, seen: Set<Point>): boolean {
    let reachesEntry = false;
    for (const waiting = [from]; waiting.length > 0; ) {
      const point = waiting.pop() as Point;
      if (seen.has(point)) continue;
      seen.add(point);
      const { place, callees, before, body } = point;
      reachesEntry ||= point === body.entry;
      if (place && this.sets(place.record.instruction)) this.found.add(place);
      // Each callee is asked, since asking notes its setters.
      else if (!callees || callees.filter((callee) => this.isTransparent(callee, depth)).length > 0)
        for (const earlier of before) waiting.push(earlier);
    }
    return reachesEntry;
  }

  private isTransparent(callee: Body, depth: number): boolean {
    if (depth === DEEPEST_CALL) return false;
    const known = this.transparent[depth];
    if (!known.has(callee)) known.set(callee, this.passesBack(callee.exit, depth + 1, new Set()));
    return known.get(callee) === true;
  }
}
