// The settings of the commissioning panel.
import { z } from "zod";
import { declareListeningHost } from "../../../io/listening.ts";
import { text, VOCABULARY, wholeNumber } from "./setting.ts";

export const PASSWORD_LENGTH = { min: 12, max: 200 } as const;

export const panelSchema = z.strictObject({
  host: declareListeningHost(VOCABULARY),
  port: wholeNumber(0, 65_535).default(8200).describe("TCP port; 0 = any free one."),
  passwordFile: text("the path of a text file")
    .optional()
    .describe(
      `Holds the password, ${PASSWORD_LENGTH.min} characters or more. Required beyond loopback, and with hostNames. A relative path starts at the project file's folder.`,
    ),
  hostNames: z
    .array(text("a host name with no port, such as press4.local", /^[\w-]+(\.[\w-]+)*$/))
    .default([])
    .describe("Names by which a browser may ask for the panel, besides localhost and IP addresses."),
});

export type PanelSettings = z.output<typeof panelSchema>;
