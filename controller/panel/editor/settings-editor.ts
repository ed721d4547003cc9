// Checks and saves changes to the project file.
import { z } from "zod";
import type { PanelLink } from "../link.ts";
import type { Notice, Outcome } from "../protocol.ts";
import type { Client } from "../server/client.ts";
import type { ControlOwnership } from "../server/control-ownership.ts";
import type { Shapes } from "../server/shapes.ts";
import type { ProgramEditor } from "./program-editor.ts";
import type { SettingsRequest } from "./settings-protocol.ts";

export function settingsShapes(): Shapes<SettingsRequest> {
  return {
    "check-settings": { changes: z.never() },
    "save-settings": { changes: z.never(), revision: z.never() },
    restart: {},
  };
}

export class SettingsEditor {
  // biome-ignore lint/complexity/noUselessConstructor: it fixes the signature
  constructor(
    _link: PanelLink,
    _ownership: ControlOwnership,
    _programs: ProgramEditor,
    _broadcast: (notice: Notice) => void,
  ) {}
  async load(): Promise<void> {}
  greet(_client: Client): void {}
  async carryOut(_client: Client, _request: SettingsRequest): Promise<Outcome> {
    return { refusal: "This controller cannot do that." };
  }
  async close(): Promise<void> {}
}
