// The settings of one axis.
import { z } from "zod";
import { driveSchema } from "./drive.ts";
import { positionMm } from "./position.ts";
import { eitherOf, quantity, text } from "./setting.ts";

const factor = z.number().min(0.1).max(10).default(1);
const span = z.tuple([positionMm, positionMm]).meta({ allowed: "two numbers in mm, [lower, upper]" });

/** The nominal flow of each size of Festo's MPYE-5. */
export const MPYE_LPM = { M5: 100, "1/8-LF": 350, "1/8-HF": 700, "1/4": 1400, "3/8": 2000 } as const;
export const VALVE_TYPES = `${eitherOf(Object.keys(MPYE_LPM).map((size) => `MPYE-5-${size}`))}, with or without -010-B`;

export const clampSchema = z.strictObject({
  output: text("a free output, such as Q2.0").optional().describe("Works the clamp: 1 releases it."),
  input: text("a free input, such as I2.1")
    .optional()
    .describe("In place of output, where the PLC works the clamp: 1 while it releases it."),
  releaseMs: quantity("ms", 0, 2000).default(100).describe("From the signal's rise until the rod is free."),
  engageMs: quantity("ms", 0, 2000).default(100).describe("From its fall until the rod is held."),
  afterMs: quantity("ms", 0, 3_600_000).optional().meta({
    description: "With output: clamp an axis that has stood for this long.",
    defaultText: "never",
  }),
});

export const axisSchema = z.strictObject({
  strokeMm: quantity("mm", 10, 4000).describe("Length of travel, from end stop to end stop."),
  boreMm: quantity("mm", 6, 320).describe("Piston diameter."),
  massKg: quantity("kg", 0.05, 1000).describe("Moving mass without the workpiece."),
  workpieceKg: quantity("kg", 0, 1000).default(0).describe("Heaviest workpiece; M37 takes a share of it."),
  rodMm: quantity("mm", 0, 100).default(0).describe("Piston rod diameter; 0 for a rodless cylinder."),
  angleDeg: quantity("degrees", -90, 90)
    .default(0)
    .describe("The slope: 0 is horizontal, 90 has positions rise upward, and -90 downward."),
  supplyBar: quantity("bar", 2, 12).default(6).describe("Supply pressure, gauge."),
  valveLpm: quantity("l/min", 20, 10_000).default(350).describe("Nominal flow of the valve."),
  valveType: text(VALVE_TYPES).optional().describe("In place of valveLpm: Festo's type code."),
  fittingOffsetMm: quantity("mm", -4000, 4000).optional().meta({
    description: "From the sensor's zero to the axis zero, the cylinder's lower end.",
    defaultText: "`0`",
  }),
  zeroMm: quantity("mm", -4000, 4000).default(0).describe("Project zero, from the axis zero."),
  limitsMm: span.optional().meta({
    description: "Software limits, from the project zero.",
    defaultText: "the whole stroke",
  }),
  endPositionsMm: span
    .optional()
    .describe("In place of limitsMm: the software limits from the axis zero, as WinPISA counts them."),
  maxSpeedMmS: quantity("mm/s", 10, 10_000).default(1000).describe("Speed that 100 % stands for."),
  maxAccelMmS2: quantity("mm/s²", 100, 100_000).default(5000).describe("Acceleration that 100 % stands for."),
  toleranceMm: quantity("mm", 0.01, 20).default(0.2).describe("How near the target counts as arrived."),
  qualityClass: z
    .literal([1, 2, 3, 4, 5, 6])
    .default(3)
    .describe("When a move is done, until G61 changes it."),
  timeoutS: quantity("s", 0, 100).default(1).describe("Time a move may take beyond its plan; 0 = off."),
  gain: factor.describe("A higher value makes the axis follow more closely; too high a value makes it ring."),
  damping: factor.describe(
    "A higher value makes the axis overshoot less; too high a value makes it creep up to the target.",
  ),
  filter: factor.describe(
    "A higher value quietens the valve on a noisy sensor, but the axis follows less closely.",
  ),
  clamp: clampSchema.optional().describe("A clamping unit on the rod or the slide."),
  drive: driveSchema.describe("What moves and measures the axis."),
});

export type AxisEntry = z.output<typeof axisSchema>;
