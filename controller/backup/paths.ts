// Absolute paths, by their names alone.
import { dirname, isAbsolute, relative, sep } from "node:path";

/** A folder is inside itself. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The path itself first, and the root last. */
export function wayUp(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...wayUp(dirname(path))];
}
