// Finds the compiled files of this folder that a process or a thread starts from.

/** Tests run this module from its source, and everything else from dist/. */
const FOLDER = new URL(
  import.meta.url.endsWith(".ts") ? "../../dist/controller/backup/" : ".",
  import.meta.url,
);

export function builtFile(path: string): URL {
  return new URL(path, FOLDER);
}
