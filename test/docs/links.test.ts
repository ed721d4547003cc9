import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { anchorsOf, filesIn, linksOf, PAGES, read } from "./markdown.ts";

function leadsSomewhere(target) {
  const [path, anchor] = target.split("#");
  return existsSync(path) && (anchor === undefined || anchorsOf(read(path)).includes(anchor));
}

const links = PAGES.flatMap((page) =>
  linksOf(read(page)).map((link) => ({
    page,
    target: link.startsWith("#") ? page + link : join(dirname(page), link),
  })),
);

test("anchors are made as GitHub makes them, and not from comments in code", () => {
  const page = "# What `check` finds\n```sh\n# a comment\n```\n## Start/Stop, M00\n## Limits\n### Limits\n";
  expect(anchorsOf(page)).toEqual(["what-check-finds", "startstop-m00", "limits", "limits-1"]);
});

test("each link in the manual leads to a file, and to a heading if it names one", () => {
  expect(links.length).toBeGreaterThan(300);
  expect(links.filter(({ target }) => !leadsSomewhere(target))).toEqual([]);
});

test("so does each page that a message, a comment or an example names", () => {
  const folders = [
    "spc200",
    "statecharts",
    "io",
    "controller",
    "bench",
    "scripts",
    "deploy",
    "examples",
    "plc",
  ];
  const named = folders
    .flatMap((folder) => filesIn(folder, /\.(ts|c|html|sh|service|yaml|nc|st)$|debian\/\w+$/))
    .flatMap((file) =>
      [...read(file).matchAll(/docs\/[\w/.-]+\.md(#[\w-]+)?/g)].map(([target]) => ({ file, target })),
    );
  expect(named.map(({ file }) => file)).toEqual(
    expect.arrayContaining(["controller/doctor/system.ts", "spc200/iso/codes/command.ts"]),
  );
  expect(named.filter(({ target }) => !leadsSomewhere(target))).toEqual([]);
});

test("each source path that the manual gives from the repository's root exists", () => {
  const paths = PAGES.flatMap((page) => [
    ...read(page).matchAll(
      /`((?:spc200|statecharts|io|controller|bench|scripts|test|deploy|examples)\/[\w/.-]*)`/g,
    ),
  ]).map(([, path]) => path);
  expect(paths.length).toBeGreaterThan(40);
  // The page on adding a drive invents this one.
  expect(paths.filter((path) => !existsSync(path))).toEqual(["io/card/kind.ts"]);
});

test("each file under docs/ is linked from another page", () => {
  const linked = links.map(({ page, target }) => ({ page, path: target.split("#")[0] }));
  const files = filesIn("docs", /\.\w+$/);
  expect(files.filter((file) => !linked.some(({ page, path }) => path === file && page !== file))).toEqual(
    [],
  );
});
