// What every HTTP request must show, and what every response carries.
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";

/** Its message is fixed text: it never repeats what the client sent. */
export class HttpRefusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  "X-Frame-Options": "DENY",
  "X-Content-Type-Options": "nosniff",
  // With "no-referrer", a browser posts the login form with the Origin "null".
  "Referrer-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Cache-Control": "no-store",
};

export function pathOf({ url = "" }: IncomingMessage): string {
  return url.split("?", 1)[0];
}

export function addressOf({ socket }: IncomingMessage): string {
  return (socket.remoteAddress ?? "").replace(/^::ffff:/, "");
}

/** Keeps other web sites out, which a browser on this network would otherwise carry in. */
export function checkSource(request: IncomingMessage, hostNames: readonly string[]): void {
  const { origin, "sec-fetch-site": site } = request.headers;
  const host = request.headers.host?.toLowerCase() ?? "";
  // DNS rebinding needs a name, so any address will do; and a tunnel changes the port.
  const [, ipv6, name = ipv6 ?? ""] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d{1,5})?$/.exec(host) ?? [];
  if (name !== "localhost" && !isIP(name) && !hostNames.some((known) => known.toLowerCase() === name))
    throw new HttpRefusal(
      403,
      "The panel does not answer to this name. Use its IP address, or add the name to panel.hostNames.",
    );

  const isForeign =
    origin === undefined
      ? (site === "cross-site" || site === "same-site") && pathOf(request) !== "/"
      : origin !== `http://${host}` && origin !== `https://${host}`;
  if (isForeign)
    throw new HttpRefusal(403, "The request comes from another site. Open the panel's own address.");
}

export async function readForm(request: IncomingMessage, limitBytes: number): Promise<URLSearchParams> {
  return new URLSearchParams((await readBody(request, limitBytes, "A form")).toString());
}

export async function readBody(request: IncomingMessage, limitBytes: number, what: string): Promise<Buffer> {
  if (!(Number(request.headers["content-length"]) <= limitBytes))
    throw new HttpRefusal(413, `${what} must state its length, and have at most ${limitBytes} bytes.`);
  return Buffer.concat(await request.toArray());
}
