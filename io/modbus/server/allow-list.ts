// Which network addresses may write.
import { BlockList, isIP } from "node:net";

const LOOPBACK: readonly string[] = ["127.0.0.0/8", "::1"];

type Family = "ipv4" | "ipv6";

interface Subnet {
  readonly address: string;
  readonly prefixBits: number;
  readonly family: Family;
}

export class AllowList {
  private readonly subnets = new BlockList();

  /** Addresses and subnets; none means loopback. Throws on an entry that is neither. */
  constructor(entries: readonly string[]) {
    for (const entry of entries.length > 0 ? entries : LOOPBACK) {
      const subnet = parseSubnet(entry);
      if (!subnet)
        throw new Error(
          `"${entry}" under allow is not an IP address or a subnet. Write it like 192.168.0.10 or 192.168.0.0/24.`,
        );
      this.subnets.addSubnet(subnet.address, subnet.prefixBits, subnet.family);
    }
  }

  /** An IPv4 entry also matches its IPv4-mapped IPv6 form, as a dual-stack listener reports it. */
  includes(address: string): boolean {
    const family = familyOf(address);
    return family !== undefined && this.subnets.check(address, family);
  }
}

/** For checking a project without opening its ports. */
export function isAllowEntry(entry: string): boolean {
  return parseSubnet(entry) !== undefined;
}

function parseSubnet(entry: string): Subnet | undefined {
  const [, address = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const family = familyOf(address);
  if (!family) return undefined;
  const addressBits = family === "ipv4" ? 32 : 128;
  const prefixBits = prefix === undefined ? addressBits : Number(prefix);
  return prefixBits <= addressBits ? { address, prefixBits, family } : undefined;
}

function familyOf(address: string): Family | undefined {
  const version = isIP(address);
  if (version === 0) return undefined;
  return version === 4 ? "ipv4" : "ipv6";
}
