// The M codes of each dialect. One that is not here acts on the outputs that the project file maps it to.
import { type Code, cancel, codeTable, refused } from "./code.ts";
import { NO_ENCODER, NO_ROTARY } from "./g-codes.ts";

export const MAPPED: Code = {
  switches: true,
  meaning: "Outputs from `iso.outputs`, before the block's move",
};
const SWITCH_OFF: Code = { switches: true, meaning: "Outputs from `iso.outputs`, after the block's move" };
const STOP: Code = {
  group: "stop",
  deed: "synchronise",
  meaning: "The M00 handshake, after the block's move",
};
/** The reader takes these out of their block, unless their number is computed. */
export const FLOW = "flow";

const COMMON: Record<number, Code> = {
  0: STOP,
  1: STOP,
  2: { group: FLOW, meaning: "End of the program" },
  3: { ...MAPPED, group: "spindle" },
  4: { ...MAPPED, group: "spindle" },
  5: { ...SWITCH_OFF, group: "spindle", undoes: [3, 4] },
  8: { ...MAPPED, group: "coolant" },
  9: { ...SWITCH_OFF, group: "coolant", undoes: [7, 8] },
  19: refused("Spindle stop at an angle", NO_ENCODER),
  30: { group: FLOW, meaning: "End of the program" },
  119: refused("Spindle as an axis", NO_ROTARY),
};

export const PROTEO_M = codeTable(COMMON, {
  20: cancel("no spindle stop at an angle"),
  45: refused("Second spindle", "There is none. Map M453 to M455 in iso.outputs, and write those"),
  102: { deed: "feed-transition", meaning: "Change from the last feed to F along this move, as `E1` does" },
  120: cancel("the spindle is not an axis"),
});

export const FANUC_M = codeTable(COMMON, {
  98: { group: FLOW, meaning: "Call a subprogram" },
  99: { group: FLOW, meaning: "Return from a subprogram" },
});

export const CENTROID_M = codeTable(COMMON, {
  26: refused("Set an axis's home", "The axes measure absolutely. Use iso.offsets"),
});
