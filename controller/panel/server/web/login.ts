// The password, the sessions that it opens, and the brake on guessing it.
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { Allowance } from "../../../limits/allowance.ts";

export const SESSION_MS = 12 * 3600_000;
export const SESSION_LIMIT = 32;
const ADDRESS_LIMIT = 1024;

export type Attempt = { token: string } | { waitMs: number } | "wrong";

export class Login {
  private readonly digest: Buffer;
  /** When each ends, by its token's digest: the time that a look-up takes says nothing of the token. */
  private readonly sessions: Map<string, number>;
  private readonly addresses = new Map<string, { guesses: Allowance; hasLoggedIn: boolean }>();
  private readonly allGuesses = new Allowance(20, 0.5);

  constructor(password: string, sessions = new Map<string, number>()) {
    this.digest = digestOf(password);
    this.sessions = sessions;
  }

  /** While it has to wait, even the right password is turned away; else the wait would slow no guess. */
  attempt(address: string, password: string, nowMs: number): Attempt {
    const caller = this.addresses.get(address) ?? { guesses: new Allowance(5, 0.1), hasLoggedIn: false };
    // Strangers' guesses must not lock out an address that has shown the password before.
    const brakes = caller.hasLoggedIn ? [caller.guesses] : [caller.guesses, this.allGuesses];
    const waitMs = Math.max(...brakes.map((brake) => brake.waitMs(nowMs)));
    if (waitMs > 0) return { waitMs };
    keepNewest(this.addresses, address, caller, ADDRESS_LIMIT);
    if (!timingSafeEqual(digestOf(password), this.digest)) {
      for (const brake of brakes) brake.take(nowMs);
      return "wrong";
    }
    caller.hasLoggedIn = true;
    const token = randomBytes(32).toString("hex");
    keepNewest(this.sessions, this.keyOf(token), nowMs + SESSION_MS, SESSION_LIMIT);
    return { token };
  }

  end(token: string): void {
    this.sessions.delete(this.keyOf(token));
  }

  admits(token: string, nowMs: number): boolean {
    return nowMs < (this.sessions.get(this.keyOf(token)) ?? 0);
  }

  /** With the password in it, so that a restart with another ends the sessions that it took over. */
  private keyOf(token: string): string {
    return digestOf(this.digest.toString("hex") + token).toString("hex");
  }
}

/** Keyboards differ in how they compose an accent, and a tablet's adds a space. */
function digestOf(secret: string): Buffer {
  return createHash("sha256").update(secret.trim().normalize()).digest();
}

function keepNewest<Value>(map: Map<string, Value>, key: string, value: Value, limit: number): void {
  map.delete(key);
  map.set(key, value);
  const [oldest] = map.keys();
  if (map.size > limit) map.delete(oldest);
}
