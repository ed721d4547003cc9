// Where a block's words say to go: absolute or incremental, polar, or by one axis and an angle.
import { AXIS_NAMES } from "../../names.ts";
import { LostOriginError, type Point } from "../action.ts";
import { spell } from "./command.ts";
import { RAD_PER_DEGREE } from "./frame.ts";
import type { State } from "./state.ts";

const FARTHEST_MM = 100_000;
const ROUNDING_MM = 1e-9;

/** In the program's coordinates. */
export function programmedTarget(state: State): number[] {
  const { command, modes, programmed } = state;
  const target = programmed.slice();
  for (let axis = 0; axis < target.length; axis++) {
    const name = AXIS_NAMES[axis];
    if (!command.has(name)) continue;
    if (modes.incremental && state.movedByHand[axis])
      throw new LostOriginError(
        `An incremental move of ${name}, but the panel has moved that axis.`,
        state.line,
      );
    state.movedByHand[axis] = false;
    target[axis] = state.mm(name) + (modes.incremental ? programmed[axis] : 0);
  }
  if (command.has("A")) aimByAngle(state, target);
  else if (modes.polar) aimByPolar(state, target);
  return target;
}

/** The block's axes take up the tool length that is now in force; but not those that an arc turns. */
export function takeUpLength(state: State, turning?: readonly number[]): void {
  const { command, frame, wantedLengthMm } = state;
  for (let axis = 0; axis < wantedLengthMm.length; axis++) {
    if (
      frame.lengthMm[axis] !== wantedLengthMm[axis] &&
      command.has(AXIS_NAMES[axis]) &&
      !turning?.includes(axis)
    )
      frame.lengthMm[axis] = wantedLengthMm[axis];
  }
}

/** An axis that only the frame's rounding would move stays exactly where it is. */
export function onMachine(state: State, target: Point): number[] {
  const to = state.frame.toMachine(target);
  for (let axis = 0; axis < to.length; axis++) {
    if (Math.abs(to[axis] - state.position[axis]) < ROUNDING_MM) to[axis] = state.position[axis];
    if (!(Math.abs(to[axis]) <= FARTHEST_MM)) {
      const where = `${AXIS_NAMES[axis]} to ${to[axis].toPrecision(6)} mm, more than ${FARTHEST_MM} mm away`;
      throw state.error(`The move takes ${where}. Check its units, offsets and scale.`);
    }
  }
  return to;
}

function aimByPolar(state: State, target: number[]): void {
  const { command, modes, programmed } = state;
  const [first, second] = modes.plane;
  const hasRadius = command.has(AXIS_NAMES[first]);
  const hasAngle = command.has(AXIS_NAMES[second]);
  if (!hasRadius && !hasAngle) return;
  const stepsAway = hasRadius && modes.incremental && state.rules.polarStep === "away";
  if (!stepsAway) findPolar(state, programmed[first], programmed[second]);
  let radiusMm = stepsAway ? 0 : state.polarRadiusMm;
  if (hasRadius) radiusMm = state.mm(AXIS_NAMES[first]) + (modes.incremental ? radiusMm : 0);
  if (hasAngle)
    state.polarDegrees = state.amount(AXIS_NAMES[second]) + (modes.incremental ? state.polarDegrees : 0);
  state.polarRadiusMm = radiusMm;
  const angleRad = state.polarDegrees * RAD_PER_DEGREE;
  target[first] = (stepsAway ? programmed[first] : 0) + radiusMm * Math.cos(angleRad);
  target[second] = (stepsAway ? programmed[second] : 0) + radiusMm * Math.sin(angleRad);
}

/** The last radius and angle hold while they fit: a point alone shows no negative radius, and no angle at the pole. */
function findPolar(state: State, alongMm: number, acrossMm: number): void {
  const { polarRadiusMm, polarDegrees } = state;
  const angleRad = polarDegrees * RAD_PER_DEGREE;
  const missMm = Math.hypot(
    alongMm - polarRadiusMm * Math.cos(angleRad),
    acrossMm - polarRadiusMm * Math.sin(angleRad),
  );
  if (missMm < ROUNDING_MM) return;
  state.polarRadiusMm = Math.hypot(alongMm, acrossMm);
  state.polarDegrees = Math.atan2(acrossMm, alongMm) / RAD_PER_DEGREE;
}

function aimByAngle(state: State, target: number[]): void {
  const { command, modes, programmed } = state;
  const word = command.word("A");
  const [first, second] = modes.plane;
  const hasFirst = command.has(AXIS_NAMES[first]);
  if (modes.polar || hasFirst === command.has(AXIS_NAMES[second])) {
    const remedy = `Give just one of ${AXIS_NAMES[first]} and ${AXIS_NAMES[second]} with it, under G15.`;
    throw state.error(`${spell(word)} is the angle of a line, as there is no rotary axis. ${remedy}`, word);
  }
  const angleRad = command.value("A") * RAD_PER_DEGREE;
  const [given, sought] = hasFirst ? [first, second] : [second, first];
  const along = hasFirst ? Math.cos(angleRad) : Math.sin(angleRad);
  const across = hasFirst ? Math.sin(angleRad) : Math.cos(angleRad);
  if (Math.abs(along) < 1e-9) {
    const problem = `A line at ${spell(word)} does not change ${AXIS_NAMES[given]}, so its end is open.`;
    throw state.error(`${problem} Give ${AXIS_NAMES[sought]} instead.`, word);
  }
  target[sought] = programmed[sought] + ((target[given] - programmed[given]) * across) / along;
}
