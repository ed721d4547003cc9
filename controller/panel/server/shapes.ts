// The checks of a request's fields, in a form that the compiler holds to the protocol.
import { z } from "zod";
import { AXIS_NAMES, type AxisName } from "../../../spc200/names.ts";
import type { Project } from "../../project/project.ts";

type Fields<Requests, Kind> = Omit<Extract<Requests, { kind: Kind }>, "id" | "kind">;

export type Shapes<Requests extends { readonly kind: string }> = {
  [Kind in Requests["kind"]]: {
    [Key in keyof Fields<Requests, Kind>]: z.ZodType<Fields<Requests, Kind>[Key]>;
  };
};

export function axisOf({ axes }: Project): z.ZodType<AxisName> {
  return z.enum(AXIS_NAMES.filter((name) => axes[name]));
}

export function programOf({ programs }: Project): z.ZodType<number> {
  return z
    .number()
    .refine((number) => programs.has(number))
    .meta({ allowed: "a program of the project" });
}
