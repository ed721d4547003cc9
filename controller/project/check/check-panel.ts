// Checks that the panel is not open to a network without a password, and that its port is its own.
import { resolve } from "node:path";
import { isLoopback } from "../../../io/listening.ts";
import { besideProject } from "../load-programs.ts";
import type { NamedFiles } from "../read/named-files.ts";
import type { YamlPlace } from "../read/place.ts";
import { type PanelSettings, panelSchema } from "../schema/panel.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";
import { checkOwnPort } from "./check-ports.ts";

const REMEDY = 'Write a password into a file, and name it here, such as "passwordFile: panel-password.txt".';

/** In the result, `passwordFile` is absolute. */
export async function checkPanel(
  { panel, io = [] }: Draft<ProjectFile>,
  place: YamlPlace,
  files: NamedFiles,
): Promise<PanelSettings | undefined> {
  if (!panel) return undefined;
  checkOwnPort(panel, io, place);

  const passwordFile = panel.passwordFile && resolve(besideProject(place.findings.file, panel.passwordFile));
  if (passwordFile) {
    const problem = await files.passwordProblem(passwordFile);
    if (problem) place.at("passwordFile").error(problem);
  } else if (panel.host !== undefined && !isLoopback(panel.host))
    place.at("host").error(`${panel.host} can be reached from the network. ${REMEDY}`);
  else if (panel.hostNames?.length)
    place.at("hostNames").error(`a host name means that a proxy brings the network here. ${REMEDY}`);

  const settings = panelSchema.safeParse(panel).data;
  return settings && { ...settings, ...(passwordFile && { passwordFile }) };
}
