// Runs one record of a program from the panel.
import type { Project } from "../../../project/project.ts";
import { wholeNumber } from "../../../project/schema/setting.ts";
import type { ProgramEditor } from "../../editor/program-editor.ts";
import type { PanelLink } from "../../link.ts";
import type { Outcome } from "../../protocol.ts";
import type { Client } from "../client.ts";
import type { ControlOwnership } from "../control-ownership.ts";
import { programOf, type Shapes } from "../shapes.ts";
import type { RecordRequest } from "./record-protocol.ts";

export function recordShapes(project: Project): Shapes<RecordRequest> {
  const place = { program: programOf(project), record: wholeNumber(0, 0xffff) };
  return { "plan-record": place, record: place };
}

export class RecordRunner {
  private readonly ownership: ControlOwnership;

  constructor(_link: PanelLink, ownership: ControlOwnership, _programs: ProgramEditor) {
    this.ownership = ownership;
  }

  async carryOut(client: Client, { kind, program, record }: RecordRequest): Promise<Outcome> {
    return kind === "record"
      ? { refusal: await this.ownership.command(client, { kind, program, record }) }
      : {};
  }
}
