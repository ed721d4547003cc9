// One compensated contour: the tool keeps its radius to one side of the programmed moves.
import { type Action, IsoError, type Segment } from "../action.ts";
import { closesInside, jointOf, leftMmOf, type Side, sideOf, wayRound } from "./beside.ts";
import { remainder, slipWidthMm } from "./corner.ts";
import {
  apartMm,
  type Flat,
  flatten,
  inserted,
  isSamePlane,
  type Plane,
  parallel,
  reshaped,
  type Spot,
  spotOf,
  straight,
} from "./flat.ts";
import { NeckWatch, WATCHED_MOVES } from "./neck-watch.ts";
import { type Compensation, shownMm } from "./raw-action.ts";

/** How many actions may stand between two moves whose corner has yet to be worked out. */
const MOST_WAITING = 32;

/** Where G40 left the tool, until a move takes the offset off. */
export interface Aside {
  readonly plane: Plane;
  readonly spot: Spot;
  readonly wallEnd: Spot;
  readonly leftMm: number;
}

/** One contour, from its entry move to its G40. A move is held until the next shows where it ends. */
export class Contour {
  private readonly mark: Compensation;
  private readonly leftMm: number;
  private readonly pass: (action: Action) => void;
  private readonly necks = new NeckWatch();
  /** The last moves with what followed them. They are kept back while a later one may show a neck. */
  private readonly watched: Action[][] = [];
  private held: Segment;
  /** Undefined while the entry move is held. */
  private side: Side | undefined;
  private firstWall: Flat | undefined;
  private waiting: Action[] = [];

  constructor(mark: Compensation, entry: Segment, pass: (action: Action) => void) {
    this.mark = mark;
    this.leftMm = leftMmOf(mark);
    this.held = entry;
    this.pass = pass;
  }

  take(action: Action): void {
    const { plane } = this.mark;
    if (action.kind === "idle") return;
    if (action.kind === "settle") {
      const remedy = "Use it before the entry move or after G40; a variable can carry it in.";
      throw this.refusal(`must read ahead, and cannot wait for a live value. ${remedy}`, action.line);
    }
    if (action.kind === "segment") {
      if (action.arc && !isSamePlane(action.arc.plane, plane)) {
        throw this.refusal("cannot follow an arc in another plane. Give G40 first.", action.line);
      }
      const wall = flatten(action, plane);
      if (wall) {
        this.turnInto(action, wall);
        return;
      }
    }
    if (this.waiting.length === MOST_WAITING) {
      const problem = `finds no move in its plane within ${MOST_WAITING} waits, outputs and other moves.`;
      throw this.refusal(`${problem} Give G40 before them.`, action.line);
    }
    this.waiting.push(action);
  }

  /** The last move ends square to its own end. */
  close(): Aside {
    const { held, side, leftMm, firstWall } = this;
    const { plane } = this.mark;
    if (side && firstWall && closesInside(side.wall, firstWall, leftMm)) {
      const problem = "starts and ends in an inside corner, where the tool would cut into the contour.";
      throw this.refusal(`${problem} Start in the middle of a side, or check G41 and G42.`, held.line);
    }
    const programmed = straight(spotOf(held.from, plane), spotOf(held.to, plane));
    const hasLength = apartMm(programmed.from, programmed.to) > 0;
    const spot = side?.course.to ?? (hasLength ? parallel(programmed, leftMm).to : programmed.to);
    if (side) this.leave(side, remainder(side.course, side.start, spot, side.cut), undefined, held);
    else this.keep(straight(programmed.from, spot), undefined, held);
    for (const actions of this.watched) actions.forEach(this.pass);
    return { plane, spot, wallEnd: programmed.to, leftMm };
  }

  private turnInto(move: Segment, wall: Flat): void {
    const { side, leftMm } = this;
    const next = sideOf(wall, leftMm);
    if (!next) {
      const radius = shownMm(apartMm(wall.from, wall.centre ?? wall.from));
      throw this.tooLarge(`the inside of this arc, of radius ${radius}`, move.line);
    }
    if (side) {
      const joint = jointOf(side, next, this.mark);
      if (!joint)
        throw this.tooLarge(`the corner or slot that this move makes with line ${this.held.line}`, move.line);
      if (joint.link) this.refuseSlip(side.wall, wall, move.line);
      this.leave(
        side,
        remainder(side.course, side.start, joint.end, side.cut + joint.cutBefore),
        joint.link,
        move,
      );
      this.side = joint.next;
    } else {
      const from = spotOf(this.held.from, this.mark.plane);
      const back = wayRound(wall.from, next.start, from, Math.sign(leftMm));
      const link = back && { ...back, from: back.to, to: back.from, sweepRad: -back.sweepRad };
      this.keep(straight(from, link?.from ?? next.start), link, move);
      this.side = next;
      this.firstWall = wall;
    }
    this.held = move;
  }

  /** The way round the tip of a cusp whose moves cross leads through both of them. */
  private refuseSlip(before: Flat, after: Flat, line: number): void {
    const widthMm = slipWidthMm(before, after);
    if (widthMm === 0) return;
    const problem = `This move turns back across line ${this.held.line}, by ${shownMm(widthMm)}, so the tool would cut through both.`;
    throw new IsoError(`${problem} Correct the arc's centre or radius, so that the two only touch.`, line);
  }

  private leave({ wall }: Side, course: Flat, link: Flat | undefined, next: Segment): void {
    const { line } = this.held;
    const across = this.necks.add(line, wall, link ? [course, link] : [course]);
    if (across !== undefined) throw this.tooLarge(`the gap between this move and line ${across}`, line);
    this.keep(course, link, next);
  }

  private keep(course: Flat, link: Flat | undefined, next: Segment): void {
    const { held, watched } = this;
    const { plane } = this.mark;
    const actions: Action[] = [reshaped(held, plane, course)];
    const still = straight(course.to, course.to);
    for (const action of this.waiting) {
      actions.push(action.kind === "segment" ? reshaped(action, plane, still) : action);
    }
    if (link) actions.push(inserted(held, next, plane, link));
    this.waiting = [];
    watched.push(actions);
    if (watched.length > WATCHED_MOVES) watched.shift()?.forEach(this.pass);
  }

  private tooLarge(place: string, line: number): IsoError {
    const tool = `A tool of radius ${shownMm(Math.abs(this.leftMm))}`;
    return new IsoError(`${tool} is too large for ${place}. Use a smaller tool, or check G41 and G42.`, line);
  }

  private refusal(problem: string, line: number): IsoError {
    return new IsoError(`The radius compensation of line ${this.mark.line} ${problem}`, line);
  }
}
