// The schema of the project file, as fields.
import { z } from "zod";
import { projectFileSchema } from "../schema/project-file.ts";
import { choicesOf, declarationOf, kindsOf } from "../schema/setting.ts";
import type { Field, FieldForm, Fields, Written } from "./fields.ts";

export const PROJECT_FIELD: Field = fieldOf(projectFileSchema);

function fieldOf(schema: z.core.$ZodType): Field {
  const { type, help, unit, allowed, required, defaultValue, defaultText, locked, mayBeHex } =
    declarationOf(schema);
  return {
    ...{ help, unit, allowed, required, locked },
    defaultValue: defaultValue === undefined ? undefined : asWritten(defaultValue),
    defaultText: defaultText?.replaceAll("`", ""),
    ...formOf(type, mayBeHex),
  };
}

function formOf(type: z.ZodType, mayBeHex: boolean): FieldForm {
  if (type instanceof z.ZodDiscriminatedUnion) {
    const kinds = [...kindsOf(type)].map(([name, kind]) => [name, fieldsIn(kind)]);
    return { form: "kinds", kinds: Object.fromEntries(kinds) };
  }
  if (type instanceof z.ZodUnion) {
    const [short, long] = type.options;
    const fields = fieldsIn(long as z.ZodObject);
    const shortKey = Object.keys(fields).find((key) => fields[key].allowed === declarationOf(short).allowed);
    return { form: "group", fields, shortKey };
  }
  if (type instanceof z.ZodObject) return { form: "group", fields: fieldsIn(type) };
  if (type instanceof z.ZodRecord) {
    const key = declarationOf(type.keyType);
    const keys = choicesOf(key.type)?.map(String);
    return { form: "table", item: fieldOf(type.valueType), keys, keyAllowed: key.allowed };
  }
  if (type instanceof z.ZodArray) return { form: "list", item: fieldOf(type.element) };
  if (type instanceof z.ZodTuple) return { form: "pair", item: fieldOf(type.def.items[0]) };
  if (type instanceof z.ZodBoolean) return { form: "switch" };
  if (type instanceof z.ZodNumber)
    return { form: "number", needsKeyboard: mayBeHex || (type.minValue ?? -1) < 0 };
  const choices = choicesOf(type)?.map(String);
  return choices ? { form: "choice", choices } : { form: "text" };
}

function fieldsIn({ shape }: z.ZodObject): Fields {
  return Object.fromEntries(Object.entries(shape).map(([key, schema]) => [key, fieldOf(schema)]));
}

function asWritten(value: unknown): Written {
  return JSON.parse(JSON.stringify(value, (_, part) => (typeof part === "object" ? part : String(part))));
}
