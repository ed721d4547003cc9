// Tells a stick from the empty folder that it leaves behind on the card.
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { isInside, wayUp } from "../paths.ts";

const FSTAB = "/etc/fstab";
const PLACES_FOR_STICKS = ["/media", "/mnt", "/run/media"];

/** By the device, not by the table of mounts: systemd's sandbox mounts plain folders onto themselves. */
export function isMountPoint(path: string): boolean {
  if (!existsSync(path)) return false;
  const real = realpathSync(path);
  return statSync(real).dev !== statSync(dirname(real)).dev;
}

/** The nearest at or above the folder. Undefined on the system's own disk. */
export function mountPointOf(folder: string): string | undefined {
  return wayUp(folder).find(isMountPoint);
}

/** Those at or above the folder. A bind mount may stay on its device, and so cannot be told. */
export function declaredMountPoints(folder: string, fstab = readFstab()): string[] {
  return fstab.split("\n").flatMap((line) => {
    const [source, written = "", , options = ""] = line.trim().split(/\s+/);
    const path = written.replace(/\\([0-7]{3})/g, (_, octal) =>
      String.fromCharCode(Number.parseInt(octal, 8)),
    );
    const counts = !source.startsWith("#") && /^\/./.test(path) && !/\br?bind\b/.test(options);
    return counts && isInside(path, folder) ? path : [];
  });
}

/** A folder that is missing there stands for a stick that is, and must not be made on the card. */
export function awaitsStick(folder: string): boolean {
  const place = PLACES_FOR_STICKS.find((one) => isInside(one, folder));
  if (!place) return false;
  const mountPoint = mountPointOf(folder) ?? "/";
  // Of the places themselves, only /mnt takes a stick. The others may be in RAM.
  return mountPoint === place ? place !== "/mnt" : !isInside(place, mountPoint);
}

function readFstab(): string {
  try {
    return readFileSync(FSTAB, "utf8");
  } catch {
    return "";
  }
}
