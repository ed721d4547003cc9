// How a setting is declared, and how its declaration is put into words.
import { z } from "zod";
import type { Draft, Lock, Vocabulary } from "../../../io/project-file.ts";

export type { Draft };

export interface Declaration {
  /** The type without its default and optional wrappers. */
  readonly type: z.ZodType;
  readonly required: boolean;
  readonly defaultValue: unknown;
  /** For a default that depends on other settings. */
  readonly defaultText?: string;
  readonly help?: string;
  readonly unit?: string;
  readonly allowed: string;
  /** 0x1120 is read as a number. */
  readonly mayBeHex: boolean;
  /** Why the panel may not change it, nor anything below it. */
  readonly locked?: string;
}

const LOCKED = z.registry<{ reason: string }>();
const LOCK_REASONS: Readonly<Record<Lock, string>> = {
  path: "it names a file, a folder or a device of this computer",
  access: "it decides who can reach the controller",
};

export function quantity(unit: string, min: number, max: number): z.ZodNumber {
  return z.number().min(min).max(max).meta({ unit });
}

export function wholeNumber(min: number, max: number): z.ZodNumber {
  return z.number().int().min(min).max(max);
}

/** `allowed` completes the sentence "It must be …". */
export function text(allowed: string, test: RegExp | ((value: string) => boolean) = /\S/): z.ZodString {
  return (test instanceof RegExp ? z.string().regex(test) : z.string().refine(test)).meta({ allowed });
}

export function locked<Type extends z.ZodType>(lock: Lock, type: Type): Type {
  LOCKED.add(type, { reason: LOCK_REASONS[lock] });
  return type;
}

export const VOCABULARY: Vocabulary = { z, quantity, wholeNumber, text, locked };

export function declarationOf(schema: z.core.$ZodType): Declaration {
  let type = schema as z.ZodType;
  let notes = { ...type.meta() };
  while (type instanceof z.ZodDefault || type instanceof z.ZodOptional) {
    type = type.unwrap() as z.ZodType;
    notes = { ...type.meta(), ...notes };
  }
  const unit = notes.unit as string | undefined;
  return {
    type,
    required: type === schema,
    defaultValue: schema instanceof z.ZodDefault ? schema.def.defaultValue : undefined,
    defaultText: notes.defaultText as string | undefined,
    help: notes.description,
    unit,
    allowed: (notes.allowed as string | undefined) ?? allowedValues(type, unit),
    mayBeHex: notes.mayBeHex === true,
    locked: LOCKED.get(type)?.reason,
  };
}

export function unionOf<Entry>(
  kinds: Readonly<Record<string, { declare(vocabulary: Vocabulary): z.ZodObject }>>,
): z.ZodType<Entry> & Pick<z.ZodDiscriminatedUnion, "options"> {
  const [first, ...rest] = Object.values(kinds).map((kind) => kind.declare(VOCABULARY));
  const union: z.ZodType = z.discriminatedUnion("type", [first, ...rest]);
  return union as ReturnType<typeof unionOf<Entry>>;
}

/** The members of a union such as the ports, by their `type`. */
export function kindsOf(union: Pick<z.ZodDiscriminatedUnion, "options">): Map<string, z.ZodObject> {
  const kinds = union.options as z.ZodObject[];
  return new Map(kinds.map((kind) => [String((kind.shape.type as z.ZodLiteral).value), kind]));
}

export function choicesOf(type: z.ZodType): z.core.util.Literal[] | undefined {
  if (type instanceof z.ZodEnum) return type.options;
  return type instanceof z.ZodLiteral ? [...type.values] : undefined;
}

/** "A, B or C" */
export function eitherOf(words: readonly unknown[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : words.join("");
}

function allowedValues(type: z.ZodType, unit: string | undefined): string {
  const choices = choicesOf(type);
  if (choices) return eitherOf(choices);
  if (type instanceof z.ZodBoolean) return "true or false";
  if (type instanceof z.ZodNumber) {
    const range = `${type.minValue} to ${type.maxValue}${unit ? ` ${unit}` : ""}`;
    return type.format === "safeint" ? `a whole number, ${range}` : range;
  }
  if (type instanceof z.ZodArray) return `a list, each entry ${declarationOf(type.element).allowed}`;
  if (type instanceof z.ZodDiscriminatedUnion) return `{ type: ${eitherOf([...kindsOf(type).keys()])}, ... }`;
  if (type instanceof z.ZodUnion) return eitherOf(type.options.map((one) => declarationOf(one).allowed));
  if (type instanceof z.ZodObject) return `{ ${Object.keys(type.shape).slice(0, 3).join(": ..., ")}: ... }`;
  return 'a group of "key: value" lines';
}
