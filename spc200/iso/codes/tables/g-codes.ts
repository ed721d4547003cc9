// The G codes of each dialect: what they do here, or why they are refused.
import { AXIS_LETTERS, type Code, cancel, codeTable, mode, refused, taking } from "./code.ts";

export const NO_ENCODER = "It needs a spindle encoder, which these axes lack";
export const NO_ROTARY = "It needs a rotary axis, and these axes are linear";
const NO_CYCLES = "There are no canned cycles. Write the moves out, in a loop or a subprogram";
const NO_PROBE = "There is no probe input to cut a move short";
const USE_TOOLS = "Put the size in iso.tools, and use G41 to G43";
const USE_G64 = "Look-ahead is always on. Use G64";
const USE_M98 = "There are no macro calls. Set variables, and call with M98";

function each(numbers: readonly number[], code: (number: number) => Code): Record<number, Code> {
  return Object.fromEntries(numbers.map((number) => [number, code(number)]));
}

function workOffset(number: number): Code {
  return mode("offset", "Work offset, from `iso.offsets`", { workOffset: number });
}

const COMMON: Record<number, Code> = {
  0: mode("motion", "Straight line at top speed, to an exact stop", { motion: "rapid" }),
  1: mode("motion", "Straight line at F", { motion: "line" }),
  2: mode("motion", "Clockwise arc or helix", { motion: "clockwise" }),
  3: mode("motion", "Anticlockwise arc or helix", { motion: "anticlockwise" }),
  9: { deed: "exact-stop", meaning: "Exact stop, in this block" },
  17: mode("plane", "Plane XY", { plane: [0, 1] }),
  18: mode("plane", "Plane ZX", { plane: [2, 0] }),
  19: mode("plane", "Plane YZ", { plane: [1, 2] }),
  20: mode("unit", "Inches", { unitMm: 25.4 }),
  21: mode("unit", "Millimetres", { unitMm: 1 }),
  ...each([32, 33], () => refused("Thread cutting", NO_ENCODER)),
  40: mode("radius", "No radius compensation", { side: "off" }),
  41: mode("radius", "Tool left of the path, by the radius of row D", { side: "left" }),
  42: mode("radius", "Tool right of the path, by the radius of row D", { side: "right" }),
  43: mode("length", "Add the tool's length", { lengthSign: 1 }),
  49: mode("length", "No length compensation", { lengthSign: 0 }),
  53: taking(AXIS_LETTERS, "machine-move", "Move measured from the project zero"),
  ...each([54, 55, 56, 57, 58, 59], workOffset),
  61: mode("corner", "Exact stop after each move", { corner: "exact" }),
  64: mode("corner", "Blend corners", { corner: "blend" }),
  ...each([73, 74, 75, 76, 81, 82, 83, 84, 85, 86, 87, 88, 89], () => refused("Canned cycle", NO_CYCLES)),
  80: cancel("no canned cycle"),
  90: mode("distance", "Absolute coordinates", { incremental: false }),
  91: mode("distance", "Incremental coordinates", { incremental: true }),
  94: cancel("F is per minute"),
  95: refused("Feed per revolution", `${NO_ENCODER}. Use G94, with F per minute`),
  96: refused("Constant cutting speed", `${NO_ENCODER}. Use G97`),
  97: cancel("no constant cutting speed"),
};

const POLAR: Record<number, Code> = {
  15: mode("polar", "Cartesian coordinates", { polar: false }),
  16: mode("polar", "Polar coordinates: the plane's first axis is the radius, its second the angle", {
    polar: true,
  }),
};

/** What CAM posts put before and after a program's own moves. */
const CAM_FRAME: Record<number, Code> = {
  28: taking(AXIS_LETTERS, "to-reference", "Through this point to `iso.referencePoint`"),
  64: {
    ...COMMON[64],
    meaning: "Blend corners. A tolerance P or Q draws a warning: `iso.blendMm` counts",
    hasTolerance: true,
  },
  90.1: refused("Absolute arc centres", "I, J and K count from the arc's start. Post the program with G91.1"),
  91.1: cancel("I, J and K count from the arc's start"),
  ...each([98, 99], () => cancel("where a canned cycle would return to")),
};

export const PROTEO_G = codeTable(COMMON, POLAR, {
  4: taking("XUFT", "dwell", "Dwell: X, U or F in s, T in 0.1 s. With J, a jump"),
  5: taking(`${AXIS_LETTERS}A`, "scale-and-rotate", "Scale by axis, and rotate by A, about the work zero"),
  6: refused(
    "Expression reset",
    "Proteo's manual names it and does not say what it does. Assign the variables",
  ),
  7: taking("B", "round", "Round (B above 0) or chamfer (B below 0) between two moves"),
  8: mode("corner", "Exact stop after each move", { corner: "exact" }),
  52: taking(
    AXIS_LETTERS,
    "preset-offset",
    "Shift the work offset in force, so that the axes are at these values",
  ),
  ...each([58, 59], (number) =>
    mode("added offset", "Offset added to the work offset, from `iso.offsets`", { addedOffset: number }),
  ),
  61: mode("corner", "Follow corners closely, without stopping", { corner: "follow" }),
  92: refused("Spindle speed limit, `G92 S`", `${NO_ENCODER}. To preset a position, use G52`),
});

export const FANUC_G = codeTable(COMMON, POLAR, CAM_FRAME, {
  4: { takes: "XP", deed: "dwell", meaning: "Dwell: X in s, P in ms. Alone, an exact stop" },
  ...each([5, 5.1, 8], () => refused("High-speed or look-ahead mode", USE_G64)),
  ...each([7.1, 107], () => refused("Cylindrical interpolation", NO_ROTARY)),
  10: refused("Data entry", "Offsets and tools come from the project file. Set iso.offsets or iso.tools"),
  11: cancel("no data entry"),
  22: refused("Stored stroke check", "The limits come from the project file. Set limitsMm or endPositionsMm"),
  23: cancel("the project's limits stay in force"),
  25: cancel("no watch on the spindle speed"),
  26: refused("Watch on the spindle speed", NO_ENCODER),
  27: taking(
    AXIS_LETTERS,
    "check-reference",
    "Move at top speed; a fault unless it is to the reference point",
  ),
  29: taking(AXIS_LETTERS, "from-reference", "Back through G28's point to this one"),
  30: refused("Return to another reference point", "There is one reference point. Use G28 or G53"),
  31: refused("Skip on a probe signal", NO_PROBE),
  37: refused("Tool measurement", NO_PROBE),
  39: refused("Arc at a compensated corner", "G41 and G42 already go round outside corners. Remove it"),
  ...each([40.1, 150], () => cancel("no normal-direction control")),
  ...each([41.1, 42.1, 151, 152], () => refused("Normal-direction control", NO_ROTARY)),
  44: mode("length", "Subtract the tool's length", { lengthSign: -1 }),
  ...each([45, 46, 47, 48], () => refused("Lengthen or shorten a move by a tool offset", USE_TOOLS)),
  50: { group: "scale", deed: "unscale", meaning: "No scaling" },
  50.1: cancel("no G51.1 mirror"),
  51: { group: "scale", takes: "XYZPIJK", deed: "scale", meaning: "Scale about X Y Z, by P or by I J K" },
  51.1: refused("Mirror", "Use G51 with a negative I, J or K"),
  52: taking(AXIS_LETTERS, "local-offset", "Local zero, from the work zero"),
  54.1: refused("Further work offsets", "There are six. Use G54 to G59, or G52"),
  60: taking(AXIS_LETTERS, "one-sided-move", "Move at top speed, arriving from one side, in this block"),
  62: refused("Slow down at inside corners", "The planner sets each corner's speed. Use G64 or G61"),
  63: refused("Tapping mode", NO_ENCODER),
  ...each([65, 66], () => refused("Macro call", USE_M98)),
  67: cancel("no modal macro call"),
  68: { group: "rotation", takes: "XYZR", deed: "rotate", meaning: "Rotate the plane by R about this point" },
  69: { group: "rotation", deed: "unrotate", meaning: "No rotation" },
  92: taking(
    AXIS_LETTERS,
    "preset-all",
    "Shift all work offsets, so that the axes are at these values; not with S",
  ),
  92.1: refused(
    "Undo shifts of the work offsets",
    "Each run starts without them. Use G52, which can be undone",
  ),
});

export const CENTROID_G = codeTable(COMMON, CAM_FRAME, {
  4: taking("P", "dwell", "Dwell: P in s"),
});
