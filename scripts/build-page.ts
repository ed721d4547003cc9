// Bundles the panel's page with its libraries, so that it loads nothing from outside and users need none of them.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const SOURCE = "controller/panel/page";
const OUTPUT = join("dist", SOURCE);

function manifestOf(folder: string): { name: string; version: string; dependencies?: object } {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

/** A bundled library's licence has to travel with it. */
function licenceOf(folder: string): string {
  const { name, version } = manifestOf(folder);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  return `${name} ${version}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
}

/** A library may come with its own dependencies built in, where the bundler does not see them. */
function withDependencies(folder: string): string[] {
  const names = Object.keys(manifestOf(folder).dependencies ?? {});
  return [folder, ...names.flatMap((name) => withDependencies(join("node_modules", name)))];
}

rmSync(OUTPUT, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { panel: join(SOURCE, "main.ts") },
  outdir: OUTPUT,
  bundle: true,
  splitting: true,
  format: "esm",
  target: ["chrome110", "firefox115", "safari16"],
  minify: true,
  metafile: true,
  logLevel: "warning",
});
const libraries = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const licences = new Set([...new Set(libraries)].flatMap(withDependencies).sort().map(licenceOf));
writeFileSync(join(OUTPUT, "licences.txt"), [...licences].join("\n\n"));
