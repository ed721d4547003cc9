// All that the Debian package has around the application: the system's files, the documents and the control files.
import { createHash } from "node:crypto";
import { chmodSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import type { Library } from "./application.ts";
import { filesIn, write } from "./shell.ts";

export const APPLICATION = "usr/lib/spc200";
const DOCUMENTS = "usr/share/doc/spc200";
const LIMITS = "etc/security/limits.d/spc200.conf";

/** For the #NAME# marks in deploy/debian. */
export type Marks = Readonly<Record<string, string>>;

export function fromTemplate(root: string, name: string, marks: Marks): string {
  const read = (file: string): string => readFileSync(join(root, "deploy/debian", file), "utf8");
  const all: Marks = { ...marks, GUARDS: read("guards.sh").trim() };
  return read(name).replace(/#([A-Z_]+)#/g, (mark, key: string) => {
    if (key in all) return all[key];
    throw new Error(`${name} has the unknown mark ${mark}`);
  });
}

/** `command`: the path of the command's script in the application. */
export function addSystemFiles(root: string, tree: string, command: string): void {
  const read = (file: string): string => readFileSync(join(root, "deploy", file), "utf8");
  for (const line of read("system-files.txt").trim().split("\n")) {
    const [file, place] = line.split(" ");
    write(join(tree, "usr/lib", place), read(file));
  }
  write(join(tree, LIMITS), read("limits.conf"));
  for (const file of filesIn(tree))
    chmodSync(file, readFileSync(file, "latin1").startsWith("#!") ? 0o755 : 0o644);
  const script = join(tree, APPLICATION, command);
  // The native code fits Debian's Node, and another may come first on the path.
  write(script, readFileSync(script, "utf8").replace(/^(#!.* )node /, "$1/usr/bin/node "));
  link(script, join(tree, "usr/bin/spc200"));
}

export function addDocuments(root: string, tree: string, marks: Marks, libraries: readonly Library[]): void {
  for (const name of ["README.md", "docs", "examples", "plc"])
    link(join(tree, APPLICATION, name), join(tree, DOCUMENTS, name));
  const lines = libraries.map(
    ({ folder, version, license }) =>
      `  ${relative(join(tree, APPLICATION, "node_modules"), folder)} ${version}: ${license}`,
  );
  const text = (name: string): string => fromTemplate(root, name, { ...marks, LIBRARIES: lines.join("\n") });
  write(join(tree, DOCUMENTS, "copyright"), text("copyright"));
  write(join(tree, DOCUMENTS, "changelog.gz"), gzipSync(text("changelog"), { level: 9 }));
  write(join(tree, "usr/share/lintian/overrides/spc200"), text("lintian-overrides"));
}

export function addControlFiles(root: string, tree: string, marks: Marks): void {
  const files = filesIn(tree);
  const sizeKib = files.reduce((sum, file) => sum + Math.ceil(statSync(file).size / 1024), 0);
  const sums = files
    .filter((file) => file !== join(tree, LIMITS))
    .map(
      (file) => `${createHash("md5").update(readFileSync(file)).digest("hex")}  ${relative(tree, file)}\n`,
    );
  write(join(tree, "DEBIAN/md5sums"), sums.join(""));
  write(join(tree, "DEBIAN/conffiles"), `/${LIMITS}\n`);
  write(join(tree, "DEBIAN/control"), fromTemplate(root, "control", { ...marks, SIZE_KIB: `${sizeKib}` }));
  for (const script of ["preinst", "postinst", "prerm", "postrm"])
    write(join(tree, "DEBIAN", script), fromTemplate(root, script, marks), 0o755);
}

function link(target: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(relative(dirname(path), target), path);
}
