// The settings at the top level of a project file.
import { z } from "zod";
import { AXIS_NAMES, MODES, TASK_NAMES } from "../../../spc200/names.ts";
import { INPUT_FILTER_MS, SELF_TEST_MS } from "../../../spc200/timing.ts";
import { axisSchema } from "./axis.ts";
import { isoSchema, programSchema } from "./iso.ts";
import { metricsSchema } from "./metrics.ts";
import { panelSchema } from "./panel.ts";
import { portSchema } from "./port.ts";
import { positionSchema } from "./position.ts";
import { locked, quantity, text, wholeNumber } from "./setting.ts";

export const FILE_VERSION = 1;

const numberKey = text("a whole number, 0 to 99", /^\d{1,2}$/);

export const projectFileSchema = z.strictObject({
  version: z.literal(FILE_VERSION).describe("Version of this file format."),
  mode: z.enum(MODES).describe("Whether the host orders single records or starts whole programs."),
  tasks: z.partialRecord(z.enum(TASK_NAMES), wholeNumber(0, 99)).default({}).meta({
    description: "The program of each task; either may be left out.",
    allowed: "{ A: number, B: number }",
  }),
  programs: locked("path", z.record(numberKey, programSchema)).default({}).meta({
    description: "Program files by number. A relative path starts at the project file's folder.",
    allowed: "{ number: path or { file, dialect } }, numbers 0 to 99",
  }),
  selfTestMs: quantity("ms", 0, 60_000)
    .default(SELF_TEST_MS)
    .describe("Length of the self-test after power-on."),
  inputFilterMs: quantity("ms", 0, 100)
    .default(INPUT_FILTER_MS)
    .describe("How long an input must be stable to count."),
  scanMs: quantity("ms", 0.5, 10).default(1).describe("Period of the scan and of the regulators."),
  priority: wholeNumber(0, 99)
    .default(80)
    .describe("Real-time priority of the scan thread; the link thread gets one less. 0 = none."),
  stallMs: quantity("ms", 50, 60_000).optional().meta({
    description: "A thread that stands still for this long shuts the controller down.",
    defaultText: "`200`; `5000` if every axis is simulated",
  }),
  recordsPerScan: wholeNumber(1, 1000).default(16).describe("Most records that one task runs in a scan."),
  g25: z
    .enum(["target", "path"])
    .default("target")
    .describe("G25 takes its percentage of the target position, or of the distance travelled."),
  valveSupply: text("a free input, such as I2.0")
    .optional()
    .describe("The input that is 1 while the valves have their 24 V and their air; a 0 there is a fault."),
  stateDir: locked("path", text("the path of a folder"))
    .default("state")
    .describe("The folder for the retained data. A relative path starts at the project file's folder."),
  backupDir: locked("path", text("the path of a folder"))
    .optional()
    .describe(
      "A folder, such as on a USB stick, that gets a backup after each change. A relative path starts at the project file's folder.",
    ),
  axes: z
    .partialRecord(z.enum(AXIS_NAMES), axisSchema)
    .meta({ description: "At least one axis.", allowed: "{ axis: settings }, axes X, Y, Z and U" }),
  positions: z.partialRecord(z.enum(AXIS_NAMES), z.record(numberKey, positionSchema)).default({}).meta({
    description: "Starting values of the position registers; a retained value wins.",
    allowed: "{ axis: { register: position } }, registers 0 to 99",
  }),
  iso: isoSchema.optional().describe("What ISO programs need to know about the machine."),
  io: z.array(portSchema).default([]).describe("The ports through which a host reaches the signals."),
  panel: locked("access", panelSchema)
    .optional()
    .describe("The commissioning panel; {} serves it on loopback."),
  metrics: locked("access", metricsSchema)
    .optional()
    .describe("GET /metrics, for Prometheus; {} serves it on loopback."),
});

export type ProjectFile = z.output<typeof projectFileSchema>;
