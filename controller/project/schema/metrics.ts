// The settings of the Prometheus endpoint.
import { z } from "zod";
import { declareListeningHost } from "../../../io/listening.ts";
import { VOCABULARY, wholeNumber } from "./setting.ts";

export const metricsSchema = z.strictObject({
  host: declareListeningHost(VOCABULARY),
  port: wholeNumber(0, 65_535).default(9200).describe("TCP port; 0 = any free one."),
});

export type MetricsSettings = z.output<typeof metricsSchema>;
