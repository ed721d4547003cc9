// The JSON Schema and the reference tables, from the declarations of the settings.
import { z } from "zod";
import { axisSchema, clampSchema } from "../../controller/project/schema/axis.ts";
import { driveSchema } from "../../controller/project/schema/drive.ts";
import { isoSchema, programEntrySchema, toolSchema } from "../../controller/project/schema/iso.ts";
import { metricsSchema } from "../../controller/project/schema/metrics.ts";
import { panelSchema } from "../../controller/project/schema/panel.ts";
import { portSchema } from "../../controller/project/schema/port.ts";
import { namedPositionSchema } from "../../controller/project/schema/position.ts";
import { projectFileSchema } from "../../controller/project/schema/project-file.ts";
import {
  type Declaration,
  declarationOf,
  kindsOf,
  VOCABULARY,
} from "../../controller/project/schema/setting.ts";
import { declareGpioPin } from "../../io/gpio/settings.ts";
import { declareReadBlock, declareWriteBlock } from "../../io/modbus/client/settings.ts";
import { declareSensorRegister } from "../../io/modbus/drive/settings.ts";
import { declareTerminal } from "../../io/modbus/profiles/settings.ts";
import { declareConnectWrite, declareHealthRegister } from "../../io/modbus/protocol/settings.ts";

export function jsonSchemaText(): string {
  const schema = z.toJSONSchema(projectFileSchema.meta({ title: "spc200 project file" }), {
    // The draft that every YAML editor understands.
    target: "draft-7",
    io: "input",
    override: ({ zodSchema, jsonSchema }) => {
      // Editors show only the description, and strict validators refuse unknown keywords.
      const { help, unit, defaultText } = declarationOf(zodSchema);
      const parts = [help, unit && `In ${unit}.`, defaultText && `Default: ${defaultText}.`];
      if (parts.some(Boolean)) jsonSchema.description = parts.filter(Boolean).join(" ");
      for (const keyword of ["unit", "allowed", "defaultText", "mayBeHex"]) delete jsonSchema[keyword];
    },
  });
  return `${JSON.stringify(schema, null, 2)}\n`;
}

export function settingTables(): string {
  const sections = [
    section("Top level", projectFileSchema),
    section("A program", programEntrySchema, "A path, or a group of these keys.\n\n"),
    section("An axis", axisSchema),
    section("A clamp", clampSchema, "The keys under `clamp`; see [the clamp](clamp.md).\n\n"),
    ...[...kindsOf(driveSchema)].map(([name, kind]) => section(`Drive \`${name}\``, kind)),
    section("A position", namedPositionSchema, "A number in mm, or a group of these keys.\n\n"),
    ...[...kindsOf(portSchema)].map(([name, kind]) => section(`Port \`${name}\``, kind)),
    section(
      "An analogue register",
      declareSensorRegister(VOCABULARY),
      "The `sensor` or `valve` of a `modbus` drive. Only the sensor has a `table`.\n\n",
    ),
    section(
      "A terminal",
      declareTerminal(VOCABULARY),
      "An entry of a [coupler](couplers.md)'s `terminals`.\n\n",
    ),
    section("A block to read", declareReadBlock(VOCABULARY)),
    section("A block to write", declareWriteBlock(VOCABULARY)),
    section("A write on connecting", declareConnectWrite(VOCABULARY), "An entry of `onConnect`.\n\n"),
    section("A health register", declareHealthRegister(VOCABULARY)),
    section("A GPIO pin", declareGpioPin(VOCABULARY), "A BCM number, or a group of these keys.\n\n"),
    section("ISO programs", isoSchema, "The keys under `iso`; see [ISO programs](iso.md).\n\n"),
    section("A tool", toolSchema),
    section("The panel", panelSchema),
    section("Metrics", metricsSchema),
  ];
  return sections.join("\n\n");
}

function section(title: string, group: z.ZodObject, introduction = ""): string {
  const rows = Object.entries(group.shape).map(([key, schema]) => {
    const setting = declarationOf(schema);
    return `| \`${key}\` | ${setting.allowed} | ${defaultCell(setting)} | ${setting.help} |`;
  });
  return `## ${title}\n\n${introduction}| Key | Allowed | Default | Meaning |\n|---|---|---|---|\n${rows.join("\n")}`;
}

function defaultCell({ required, defaultText, defaultValue }: Declaration): string {
  if (required) return "**required**";
  if (defaultText) return defaultText;
  return defaultValue === undefined || typeof defaultValue === "object" ? "none" : `\`${defaultValue}\``;
}
