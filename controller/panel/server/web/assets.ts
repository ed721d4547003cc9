// The page's files, listed once at the start: a request picks from the list and never names a path.
import { readdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
};

/** Tests run this module from its source, and everything else from dist/. */
const PACKAGE = fileURLToPath(
  new URL(import.meta.url.endsWith(".ts") ? "../../../.." : "../../../../..", import.meta.url),
);
const PAGE = join("controller", "panel", "page");

/** Files by the path of their URL. */
export async function listAssets(): Promise<Map<string, string>> {
  const { resolve } = createRequire(import.meta.url);
  return new Map([
    ["/", join(PACKAGE, PAGE, "index.html")],
    ["/uplot.js", resolve("uplot/dist/uPlot.esm.js")],
    ["/uplot.css", resolve("uplot/dist/uPlot.min.css")],
    ...(await filesIn(join(PACKAGE, PAGE), [".svg"])),
    ...(await filesIn(join(PACKAGE, "dist", PAGE), [".js", ".css", ".txt"])),
  ]);
}

async function filesIn(folder: string, extensions: readonly string[]): Promise<[string, string][]> {
  const names = await readdir(folder, { recursive: true }).catch((): string[] => []);
  return names
    .filter((name) => extensions.includes(extname(name)))
    .map((name) => [`/page/${name.replaceAll(sep, "/")}`, join(folder, name)]);
}
