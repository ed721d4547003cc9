// The settings of ISO programs, and the entry that names a program's file and dialect.
import { z } from "zod";
import { DIALECTS } from "../../../spc200/iso/settings.ts";
import { REGISTER_COUNT } from "../../../spc200/memory.ts";
import { AXIS_NAMES } from "../../../spc200/names.ts";
import { positionMm } from "./position.ts";
import { quantity, text, wholeNumber } from "./setting.ts";

const programPath = text("the path of a program file");

export const programEntrySchema = z.strictObject({
  file: programPath.describe("A relative path starts at the project file's folder."),
  dialect: z
    .enum(["spc200", ...DIALECTS])
    .default("spc200")
    .describe("The language it is written in. The ISO dialects need start-stop mode."),
});

export const programSchema = z.union([programPath, programEntrySchema]);

const coordinates = z
  .partialRecord(z.enum(AXIS_NAMES), positionMm)
  .meta({ allowed: "{ axis: mm }, such as { X: 100, Y: 50 }" });

export const toolSchema = z.strictObject({
  radiusMm: quantity("mm", -1000, 1000).default(0).describe("How far G41 and G42 keep from the contour."),
  lengthMm: quantity("mm", -4000, 4000).default(0).describe("What G43 adds."),
});

const levels = z
  .record(text("a free output, such as Q2.0"), z.literal([0, 1]))
  .meta({ allowed: "{ output: 0 or 1 }, such as { Q2.0: 1 }" });

const register = wholeNumber(0, REGISTER_COUNT - 1).optional();

export const isoSchema = z.strictObject({
  fanucIntegers: z
    .enum(["mm", "um"])
    .default("mm")
    .describe("The unit of a Fanuc length that has no decimal point: with um, X100 is 0.1 mm."),
  followMm: quantity("mm", 0.01, 20)
    .default(0.1)
    .describe("How far the planned path may leave a contour that it follows closely."),
  blendMm: quantity("mm", 0.01, 20).default(0.5).describe("How far G64 may round a corner off."),
  offsets: z
    .partialRecord(z.enum(["G54", "G55", "G56", "G57", "G58", "G59"]), coordinates)
    .default({})
    .meta({
      description: "Work offsets, from the project zero. What is left out is 0.",
      allowed: "{ code: { axis: mm } }, codes G54 to G59",
    }),
  outputs: z
    .record(text("an M code, such as M3", /^[Mm]\d{1,3}$/), levels)
    .default({})
    .meta({
      description: "The free outputs that each M code switches.",
      allowed: "{ M code: { output: 0 or 1 } }",
    }),
  tools: z
    .record(text("a whole number, 1 to 999", /^[1-9]\d{0,2}$/), toolSchema)
    .default({})
    .meta({
      description: "The tool table, by the number that D and H give.",
      allowed: "{ number: tool }, numbers 1 to 999",
    }),
  referencePoint: coordinates.optional().describe("For G27 to G29; from the project zero."),
  approachMm: quantity("mm", -100, 100)
    .default(1)
    .describe(
      "Fanuc's G60 first stops this far before its target. The sign is the direction of the last approach.",
    ),
  sRegister: register.describe("The register that takes S. Without it, S draws a warning."),
  tRegister: register.describe("The register that takes T. Without it, T draws a warning."),
});

export type IsoEntry = z.output<typeof isoSchema>;
