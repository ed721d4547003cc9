// Checks a page's request against the project. The scan trusts what gets through.
import { z } from "zod";
import {
  POSITION_LIMIT_HUNDREDTHS,
  POSITION_REGISTER_COUNT,
  REGISTER_COUNT,
  REGISTER_LIMIT,
  USER_FLAG_COUNT,
} from "../../../spc200/memory.ts";
import { TASK_NAMES } from "../../../spc200/names.ts";
import { INPUT_MASKS, OUTPUT_MASKS, PIN_COUNT, readBit } from "../../../spc200/signals.ts";
import { printable } from "../../../spc200/text/printable.ts";
import type { Project } from "../../project/project.ts";
import { axisSchema } from "../../project/schema/axis.ts";
import { declarationOf, quantity, text, wholeNumber } from "../../project/schema/setting.ts";
import { INJECTED_FAULTS, JOG_LIMIT_MM_S } from "../../scan/commands.ts";
import { TEXT_LIMIT } from "../editor/program-editor.ts";
import { settingsShapes } from "../editor/settings-editor.ts";
import type { PanelRequest } from "../protocol.ts";
import { recordShapes } from "./commissioning/record-runner.ts";
import { axisOf, programOf, type Shapes } from "./shapes.ts";

const counter = wholeNumber(0, Number.MAX_SAFE_INTEGER);
const envelope = z.looseObject({ id: counter });

function shapesFor(project: Project): Shapes<PanelRequest> {
  const { tasks } = project;
  const [axis, program] = [axisOf(project), programOf(project)];
  const register = wholeNumber(0, POSITION_REGISTER_COUNT - 1);
  const source = text(
    `plain text of at most ${TEXT_LIMIT} characters`,
    (value) => value.length <= TEXT_LIMIT && !/[\0\cZ\p{Cs}]/u.test(value),
  );
  const factor = axisSchema.shape.gain.unwrap();
  const limitMm = POSITION_LIMIT_HUNDREDTHS / 100;
  const pinOf = (masks: readonly number[], allowed: string): z.ZodNumber =>
    wholeNumber(0, PIN_COUNT - 1)
      .refine((number) => readBit(masks, number))
      .meta({ allowed });
  return {
    ...recordShapes(project),
    ...settingsShapes(),
    take: {},
    halt: {},
    release: {},
    acknowledge: {},
    reset: {},
    enable: { on: z.boolean() },
    regulators: { on: z.boolean() },
    force: { pin: pinOf(OUTPUT_MASKS, "the pin of an output"), level: z.boolean(), press: counter },
    "teach-end": { axis, end: z.enum(["lower", "upper"]) },
    nudge: { axis },
    push: { axis, share: z.number().min(0).max(1) },
    "test-move": { axis, targetMm: quantity("mm", -limitMm, limitMm), speedPercent: quantity("%", 1, 100) },
    input: { pin: pinOf(INPUT_MASKS, "the pin of an input"), level: z.boolean() },
    inject: { axis, fault: z.enum(INJECTED_FAULTS), on: z.boolean() },
    jog: {
      axis,
      direction: z.literal([1, -1]),
      speedMmS: quantity("mm/s", 0.1, JOG_LIMIT_MM_S),
      press: counter,
    },
    teach: { axis, register },
    position: { axis, register, mm: quantity("mm", -limitMm, limitMm) },
    register: {
      index: wholeNumber(0, REGISTER_COUNT - 1),
      value: wholeNumber(-REGISTER_LIMIT, REGISTER_LIMIT),
    },
    flag: { index: wholeNumber(0, USER_FLAG_COUNT - 1), level: z.boolean() },
    step: {
      task: z
        .enum(TASK_NAMES.filter((name) => tasks[name] !== undefined))
        .meta({ allowed: "a task that has a program" }),
    },
    identify: { axis },
    tune: { axis, gain: factor, damping: factor, filter: factor },
    scope: { on: z.boolean() },
    "check-program": { program, text: source },
    "save-program": { program, text: source, revision: text("the revision that the edit began from") },
  };
}

export class RequestReader {
  private readonly shapes: ReadonlyMap<unknown, Record<string, z.ZodType>>;

  constructor(project: Project) {
    this.shapes = new Map(Object.entries(shapesFor(project)));
  }

  /** Undefined for a message with no id to answer to. Keys that the request does not have are left behind. */
  read(message: string): PanelRequest | { id: number; refusal: string } | undefined {
    const given = envelope.safeParse(parseJson(message)).data;
    if (!given) return undefined;
    const { id, kind } = given;
    const shape = this.shapes.get(kind);
    if (!shape) return { id, refusal: `The request is of an unknown kind, ${shown(kind)}. Reload the page.` };
    const request: Record<string, unknown> = { id, kind };
    for (const [key, schema] of Object.entries(shape)) {
      if (!schema.safeParse(given[key]).success)
        return {
          id,
          refusal: `${key} is ${shown(given[key])}. It must be ${declarationOf(schema).allowed}.`,
        };
      request[key] = given[key];
    }
    return request as PanelRequest;
  }
}

function parseJson(message: string): unknown {
  try {
    return JSON.parse(message);
  } catch {
    return undefined;
  }
}

function shown(value: unknown): string {
  if (value === undefined || value === null) return "missing";
  if (typeof value === "object") return "a group of values";
  return typeof value === "string" ? `"${printable(value, 30)}"` : String(value);
}
