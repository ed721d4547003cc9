// Where a server of ours listens.
import { BlockList, isIP, isIPv6 } from "node:net";
import type { z } from "zod";
import type { Endpoint } from "./needs.ts";
import type { Vocabulary } from "./project-file.ts";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export function declareListeningHost({ text, locked }: Vocabulary): z.ZodDefault<z.ZodString> {
  const address = text(
    "an IP address of this computer, or localhost",
    (host) => host === "localhost" || isIP(host) > 0,
  );
  return locked("access", address)
    .default("127.0.0.1")
    .describe("Where to listen; 0.0.0.0 is every network.");
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || LOOPBACK.check(host, isIPv6(host) ? "ipv6" : "ipv4");
}

export function collide(a: Endpoint, b: Endpoint | undefined): boolean {
  if (!b) return false;
  const sharesHost =
    a.host === b.host || [a.host, b.host].some((host) => host === "0.0.0.0" || host === "::");
  return Boolean(a.port) && a.port === b.port && sharesHost;
}
