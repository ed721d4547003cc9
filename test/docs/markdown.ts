// Reads the manual as GitHub renders it, as far as the tests need.
import { readdirSync, readFileSync } from "node:fs";

export function filesIn(folder: string, ending: RegExp) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => ending.test(name))
    .map((name) => `${folder}/${name}`)
    .sort();
}

export const PAGES = ["README.md", ...filesIn("docs", /\.md$/)];
export const read = (path: string) => readFileSync(path, "utf8");

const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;

/** The code blocks and the headings, in order. */
export function partsOf(text: string) {
  return [...text.matchAll(new RegExp(`${FENCED.source}|^#+ (.*)`, "gm"))].map(
    ([, indent, kind, code, heading]) => ({
      heading,
      kind,
      code: code?.replace(new RegExp(`^${indent}`, "gm"), ""),
    }),
  );
}

export function anchorsOf(text: string) {
  const slugs = partsOf(text)
    .filter(({ heading }) => heading)
    .map(({ heading }) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

/** Those that stay inside the repository. */
export function linksOf(text: string) {
  const targets = [...text.replace(FENCED, "").matchAll(/\]\(([^)]*)\)/g)].map(([, target]) => target);
  return targets.filter((target) => !/^https?:/.test(target));
}
