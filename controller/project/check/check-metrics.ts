// Checks that the metrics have a port of their own.
import { collide } from "../../../io/listening.ts";
import type { YamlPlace } from "../read/place.ts";
import type { ProjectFile } from "../schema/project-file.ts";
import type { Draft } from "../schema/setting.ts";
import { checkOwnPort } from "./check-ports.ts";

export function checkMetrics({ metrics, panel, io }: Draft<ProjectFile>, place: YamlPlace): void {
  if (!metrics) return;
  checkOwnPort(metrics, io, place);
  if (collide(metrics, panel))
    place.at("port").error(`${metrics.port} is taken by the panel. Choose another.`);
}
