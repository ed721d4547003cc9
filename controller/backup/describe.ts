// A backup in words.
import { INVALID_POSITION } from "../../spc200/memory.ts";
import { printable } from "../../spc200/text/printable.ts";
import type { Backup } from "./backup.ts";

/** Such as `press4 on pi4 (made 2025-01-31 14:05 UTC)`. */
export function describeOrigin({ name, host, time }: Backup): string {
  return `${printable(name, 60)} on ${printable(host, 60)} (made ${time.slice(0, 16).replace("T", " ")} UTC)`;
}

export function describeContents({ programs, retained }: Backup): string {
  const files = `the project, ${counted(programs.size, "program")}`;
  if (!retained) return `${files} and no retained data`;
  const { positions, identification } = retained.data;
  const { length } = positions.filter((value) => value !== INVALID_POSITION);
  const identified = Object.keys(identification).join(", ") || "no axis";
  return `${files} and the retained data, with ${counted(length, "position")} and the identification of ${identified}`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
