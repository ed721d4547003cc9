// One axis's part in a record. Legs are filled again and again, so that a move allocates nothing.
import type { TaskPlace } from "../../faults/faults.ts";
import type { MoveShape, QualityClass } from "../../language/instruction.ts";
import { toHundredths } from "../../memory.ts";
import type { InterpolatedSetpoint } from "../trajectory/reference.ts";
import type { Axis } from "./axis.ts";
import type { AxisMove } from "./travel.ts";

const NOWHERE: TaskPlace = { task: "A", program: 0, record: 0 };

export class Leg implements AxisMove {
  readonly axis: Axis;
  place = NOWHERE;
  /** The target, or the distance if `relative`. */
  hundredths = 0;
  relative = false;
  shape: MoveShape = "fastest";
  speedMmS: number;
  accelMmS2: number;
  decelMmS2: number;
  qualityClass: QualityClass;
  /** G25, if it is armed. */
  switchPercent: number | undefined = undefined;
  setpoint: InterpolatedSetpoint | undefined = undefined;

  // From `settle` on.
  targetMm = Number.NaN;
  switchMm = Number.NaN;
  switchDirection = 0;
  released = false;

  constructor(axis: Axis) {
    const { maxSpeedMmS, maxAccelMmS2, qualityClass } = axis.settings;
    this.axis = axis;
    this.speedMmS = maxSpeedMmS;
    this.accelMmS2 = maxAccelMmS2;
    this.decelMmS2 = maxAccelMmS2;
    this.qualityClass = qualityClass;
  }

  /** Becomes the ordered leg, with its target counted from where the axis is now. */
  settle(ordered: Readonly<Leg>, switchesOnPath: boolean): this {
    const { positionMm, commandedMm } = this.axis.servo;
    this.place = ordered.place;
    this.relative = ordered.relative;
    this.shape = ordered.shape;
    this.speedMmS = ordered.speedMmS;
    this.accelMmS2 = ordered.accelMmS2;
    this.decelMmS2 = ordered.decelMmS2;
    this.qualityClass = ordered.qualityClass;
    this.setpoint = ordered.setpoint;
    this.targetMm = (ordered.hundredths + (ordered.relative ? toHundredths(commandedMm) : 0)) / 100;
    this.released = false;
    this.switchMm = Number.NaN;
    if (ordered.switchPercent === undefined) return this;
    const startMm = this.axis.move ? positionMm : commandedMm;
    const baseMm = switchesOnPath ? startMm : 0;
    this.switchMm = baseMm + ((this.targetMm - baseMm) * ordered.switchPercent) / 100;
    this.switchDirection = Math.sign(this.targetMm - startMm);
    return this;
  }
}

/** An axis's part in a path. The setpoint alone decides where it goes, and has been checked by whoever made it. */
export function interpolatedLeg(axis: Axis, setpoint: InterpolatedSetpoint, place: TaskPlace): Leg {
  return Object.assign(new Leg(axis), { setpoint, place, relative: true });
}

/** An array of each length up to the number of axes, to be filled in place: changing a length would allocate. */
export function legLists(axes: readonly Axis[]): Leg[][] {
  return Array.from({ length: axes.length + 1 }, (_, count) =>
    axes.slice(0, count).map((axis) => new Leg(axis)),
  );
}

/** Two legs for each axis take turns, since a task's next move is checked while its last may still be under way. */
export class StartedLegs {
  /** Both by axis index. */
  private readonly started: Leg[] = [];
  private readonly spare: Leg[] = [];
  private readonly lists: Leg[][];

  constructor(axes: readonly Axis[]) {
    this.lists = legLists(axes);
    for (const axis of axes) {
      this.started[axis.index] = new Leg(axis);
      this.spare[axis.index] = new Leg(axis);
    }
  }

  spareFor({ index }: Axis): Leg {
    return this.spare[index];
  }

  /** The spares of these legs' axes, in their order. The list lasts until the next call. */
  takeSpares(ordered: readonly Leg[]): readonly Leg[] {
    const { started, spare } = this;
    const list = this.lists[ordered.length];
    for (let i = 0; i < list.length; i++) {
      const { index } = ordered[i].axis;
      list[i] = spare[index];
      spare[index] = started[index];
      started[index] = list[i];
    }
    return list;
  }
}
