// Serves GET /metrics, and nothing else.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { endpointLabel } from "../../../io/modbus/protocol/endpoint.ts";
import { explainListenError } from "../../../io/modbus/server/tcp-server.ts";
import type { TimedEvent } from "../../../spc200/events.ts";
import { Allowance } from "../../limits/allowance.ts";
import { HttpConnections } from "../../limits/http-connections.ts";
import type { MetricsSettings } from "../../project/schema/metrics.ts";
import { Metrics, type MetricsSource } from "./registry.ts";

const IDLE_MS = 10_000;
const HTTP_LIMITS = {
  maxHeaderSize: 8192,
  headersTimeout: 5000,
  requestTimeout: IDLE_MS,
  connectionsCheckingInterval: 1000,
};
/** This thread also saves, and relays the panel's jogs. */
export const SCRAPE_BURST = 20;
const SCRAPES_PER_S = 5;

export class MetricsServer {
  private readonly source: MetricsSource;
  private readonly metrics: Metrics;
  private readonly http = createServer(HTTP_LIMITS);
  private readonly connections: HttpConnections;
  private readonly allowance = new Allowance(SCRAPE_BURST, SCRAPES_PER_S);

  constructor(source: MetricsSource) {
    this.source = source;
    this.metrics = new Metrics(source);
    this.connections = new HttpConnections(() => source.nowMs());
    this.http.timeout = IDLE_MS;
    this.http.on("connection", (socket) => this.connections.add(socket));
    this.http.on("request", (request, response) => {
      if (this.connections.takesTurn(request.socket, response))
        this.serve(request, response).catch(() => response.destroy());
    });
  }

  count(events: readonly TimedEvent[]): void {
    this.metrics.count(events);
  }

  /** Resolves to the URL. */
  async open({ host, port }: MetricsSettings): Promise<string> {
    try {
      await once(this.http.listen({ host, port }), "listening");
    } catch (cause) {
      const explanation = explainListenError(cause as NodeJS.ErrnoException);
      throw new Error(
        `This run has no metrics, since they cannot be served on ${endpointLabel(host, port)}: ${explanation}`,
        { cause },
      );
    }
    // A connection that cannot be accepted is a scrape that fails, which Prometheus reports.
    this.http.on("error", () => {});
    return `http://${endpointLabel(host, (this.http.address() as AddressInfo).port)}/metrics`;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    this.connections.closeAll();
    await closed;
  }

  private async serve({ method, url = "" }: IncomingMessage, response: ServerResponse): Promise<void> {
    const refuse = (status: number, text: string, headers = {}): void =>
      void response
        .writeHead(status, { "Content-Type": "text/plain", Connection: "close", ...headers })
        .end(`${text}\n`);
    if (method !== "GET" && method !== "HEAD")
      return refuse(405, "Only GET is served.", { Allow: "GET, HEAD" });
    if (url.split("?", 1)[0] !== "/metrics") return refuse(404, "The metrics are at /metrics.");
    if (!this.allowance.take(this.source.nowMs()))
      return refuse(429, `Too many scrapes. The limit is ${SCRAPES_PER_S} a second.`);
    const { registry } = this.metrics;
    const text = await registry.metrics();
    response.writeHead(200, { "Content-Type": registry.contentType }).end(text);
  }
}
