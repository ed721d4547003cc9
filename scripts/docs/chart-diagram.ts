// Draws statecharts for the manual with the panel's layout, so that both show all of the logic that ships.
import type { AnyStateMachine } from "xstate";
import { chartMetrics, drawRegion, svg } from "../../controller/panel/diagram/chart-drawing.ts";
import { layOutRegion } from "../../controller/panel/diagram/chart-layout.ts";
import { stateView } from "../../controller/panel/server/chart-view.ts";
import { CHARACTER_PX, picture } from "./picture.ts";

/** A row of regions that is wider would be shrunk to fit a page. */
const ROW_WIDTH_PX = 900;
const GAP_PX = 10;

/** `names` picks some regions of a parallel chart, in that order. */
export function chartDiagram(machine: AnyStateMachine, names?: readonly string[]): string {
  const regions =
    machine.root.type === "parallel"
      ? (names ?? Object.keys(machine.states)).map((name) => machine.states[name])
      : [machine.root];
  const size = { width: 0, height: 0 };
  const corner = { x: GAP_PX, y: GAP_PX };
  const shapes = regions.map((region) => {
    const layout = layOutRegion(stateView(region), chartMetrics(CHARACTER_PX));
    if (corner.x > GAP_PX && corner.x + layout.width > ROW_WIDTH_PX)
      Object.assign(corner, { x: GAP_PX, y: size.height });
    const placed = svg(
      "g",
      { transform: `translate(${corner.x} ${corner.y})` },
      ...drawRegion(layout).children,
    );
    corner.x += layout.width + GAP_PX;
    size.width = Math.max(size.width, corner.x);
    size.height = Math.max(size.height, corner.y + layout.height + GAP_PX);
    return placed;
  });
  return picture(`The statechart ${machine.id}`, size, shapes);
}
