// The limits on files that the manual states, each with input within it and input beyond it.
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { benchProject, DEFAULT_AXIS } from "../projects.ts";

const MIB = 2 ** 20;

/** A size, and what the command must print for it. */
type Trial = readonly [size: number, expected: RegExp];

export interface FileLimit {
  readonly name: string;
  /** Writes the files, and gives the arguments of `spc200`. */
  command(size: number): string[];
  readonly trials: readonly Trial[];
}

const OK = /is OK/;
const each = (count: number, line: (index: number) => string, between = "\n"): string =>
  Array.from({ length: count }, (_, index) => line(index)).join(between);
/** Whole lines, then blank ones, to exactly this many bytes. */
const fill = (bytes: number, line: string, start = ""): string =>
  (start + line.repeat(Math.floor((bytes - start.length) / line.length))).padEnd(bytes, "\n");

export function isoProject(text: string, dialect = "fanuc", settings: object = {}): string {
  return benchProject([text], {
    mode: "start-stop",
    programs: { 1: { file: "1.nc", dialect } },
    axes: { X: DEFAULT_AXIS, Y: DEFAULT_AXIS },
    ...settings,
  });
}

const iso = (text: string, dialect?: string): string[] => ["check", isoProject(text, dialect)];
const native = (text: string): string[] => ["check", benchProject([text], { mode: "start-stop" })];

function withFile(name: string, text: string, settings: object = {}): string {
  const folder = benchProject(["G00 X100"], settings);
  writeFileSync(join(folder, name), text);
  return folder;
}

const PROJECT = `version: 1\nmode: record-select\ntasks: { A: 1 }\nprograms: { 1: 1.nc }\naxes: { X: ${JSON.stringify(DEFAULT_AXIS)} }\n`;
const yaml = (rest: string): string[] => ["check", withFile("spc200.yaml", PROJECT + rest)];

function state(body: string): string[] {
  const folder = withFile("backup.yaml", `retainedVersion: 1\ncomplete: true\n${body}`);
  return ["state", "import", join(folder, "backup.yaml"), folder];
}

/** Far beyond the limit the file is sparse, so that the disk does not fill. */
function sized(bytes: number, file: string, write: (bytes: number) => string[]): string[] {
  if (bytes <= 11 * MIB) return write(bytes);
  const command = write(1000);
  truncateSync(join(command.at(-1) ?? "", file), bytes);
  return command;
}

/** Each level names the one below three times: 3^levels leaves. */
const bomb = (levels: number, form: (alias: string) => string): string =>
  `l0: &l0 { 0: 1 }\n${each(levels, (n) => `l${n + 1}: &l${n + 1} ${form(`*l${n}`)}`)}\n`;
const comment = `#${"-".repeat(98)}\n`;
const fault = '  - { time: 2025-01-31T14:05:00Z, code: "00000001", name: a, message: b }\n';
const limit = (
  name: string,
  command: FileLimit["command"],
  within: number,
  farAbove: number,
  refusal: RegExp,
  accepted = OK,
): FileLimit => ({
  name,
  command,
  trials: [
    [within, accepted],
    [within + 1, refusal],
    [farAbove, refusal],
  ],
});
const sizes = (name: string, command: FileLimit["command"], ...trials: Trial[]): FileLimit => ({
  name,
  command,
  trials,
});

// biome-ignore format: one row a limit
export const FILE_LIMITS: readonly FileLimit[] = [
  limit("Project file, bytes", (n) => sized(n, "spc200.yaml", (b) => yaml(fill(b - PROJECT.length, comment))), MIB, 1024 * MIB, /limit is 1 MiB/),
  limit("YAML nesting, brackets", (n) => yaml(`deep: ${"[".repeat(n - 1)}${"]".repeat(n - 1)}`), 32, 400_000, /32 levels/, /unknown key/),
  limit("YAML nesting, indents", (n) => yaml(`${each(n, (i) => `${" ".repeat(i)}a:`)} 1`), 32, 1000, /32 levels/, /unknown key/),
  limit("YAML aliases", (n) => yaml(`positions:\n  X:\n    0: &p 10\n${each(n, (i) => `    ${i + 1}: *p`)}`), 50, 50_000, /50 aliases/),
  sizes("YAML alias bomb, levels", (n) => yaml(`${bomb(n, (a) => `[${a}, ${a}, ${a}]`)}io: *l${n}`), [16, /unknown key/], [1000, /50 aliases/]),
  sizes("YAML merge bomb, levels", (n) => yaml(`${bomb(n, (a) => `{ <<: ${a}, <<: ${a}, <<: ${a} }`)}positions: { X: *l${n} }`), [16, /unknown key/], [1000, /50 aliases/]),
  sizes("YAML merge of itself", (n) => yaml(`positions: &p { ${each(n, () => "<<: *p", ",")} }`), [50, OK]),
  limit("YAML list, entries", (n) => yaml(`io: [{ type: modbus-server, allow: [${each(n, () => "127.0.0.1", ",")}] }]`), 256, 20_000, /limit is 256/),
  sizes("YAML tokens", (n) => yaml("\n".repeat(n)), [99_000, OK], [1_000_000, /Too many entries/]),
  sizes("YAML findings", (n) => yaml(each(n, (i) => `key${i}: 1`)), [199, /key198/], [10_000, /^(?!.*key250).*key199/s]),
  sizes("YAML value, characters", (n) => yaml(`scanMs: ${"1".repeat(n)}x`), [1_000_000, /scanMs/]),
  sizes("YAML key, characters", (n) => yaml(`? ${"a".repeat(n)}\n: 1`), [1_000_000, /unknown key/]),
  sizes("YAML mistake after spaces", (n) => yaml(`a: [\n${" \t".repeat(n)}\n${" ".repeat(n)}]]`), [300_000, /error/]),
  limit("Password, characters", (n) => ["check", withFile("p.txt", "x".repeat(n), { panel: { passwordFile: "p.txt" } })], 200, MIB, /12 to 200/),
  limit("Native file, bytes", (n) => sized(n, "1.nc", (b) => native(fill(b, ";\n", "G00 X100\nM30\n"))), MIB, 1024 * MIB, /limit is 1 MiB/),
  limit("Native record, characters", (n) => native(`G00X${"0".repeat(n - 7)}100\nM30`), 1000, 1_000_000, /over 1000/),
  limit("Record Select, records", (n) => ["check", benchProject([each(n, () => "G00 X100")], { io: [] })], 32, 100_000, /N031/),
  limit("Record Select over Modbus, records", (n) => ["check", benchProject([each(n, () => "G00 X100")])], 1000, 100_000, /N999/),
  sizes("Native messages", (n) => native(each(n, () => "G77")), [99, /:99:/], [250_000, /^(?!.*nc:150:).*nc:100:/s]),
  limit("ISO file, bytes", (n) => sized(n, "1.nc", (b) => iso(fill(b, "G1 X100.125 Y200.375 F3000.\nG1 X101.125 Y201.375\nG4 P1\n"))), 10 * MIB, 1024 * MIB, /limit is 10 MiB/),
  sizes("ISO file of the shortest blocks", (n) => iso(fill(n, "G9\n")), [10 * MIB, OK]),
  sizes("ISO file of blank lines", (n) => iso(fill(n, "\n", "G0 X1.")), [10 * MIB, OK]),
  sizes("ISO file of jump targets", (n) => iso(each(n, (i) => `N${i + 1}`)), [1_250_000, OK]),
  limit("ISO subprograms", (n) => iso(`M30\n${each(n, (i) => `O${i + 1}\nM99`)}`), 9999, 800_000, /9999 subprograms/),
  limit("ISO jumps", (n) => iso(`${each(n, (i) => `N${i + 1}GOTO${i + 2}`)}\nN${n + 1}`), 100_000, 550_000, /100000 different jumps/),
  sizes("ISO file of calculations", (n) => iso(fill(n, `#1=${"1+".repeat(2000)}1\n`)), [10 * MIB, OK]),
  sizes("ISO file in Windows-1252", (n) => { const command = iso(""); writeFileSync(join(command[1], "1.nc"), fill(n, "G4 P1 (Größe der Düse prüfen)\n"), "latin1"); return command; }, [10 * MIB, OK]),
  limit("ISO line, characters", (n) => iso(`G0${" ".repeat(n - 5)}X1.`), 4096, 10_000_000, /4096/),
  limit("ISO brackets", (n) => iso(`G0 X${"[".repeat(n)}1${"]".repeat(n)}`), 32, 2000, /32 deep/),
  limit("ISO loops", (n) => iso(`#1=0\n${"WHILE [#1] > [1]\n".repeat(n)}${"END\n".repeat(n)}`, "proteo"), 32, 400_000, /32 deep/),
  limit("ISO calls", (n) => iso(`M98 P1\nM30\n${each(n, (i) => `O${i + 1}\n${i + 1 < n ? `M98 P${i + 2}\n` : ""}M99`)}`), 10, 9000, /more than 10|10 deep/),
  limit("ISO repeats", (n) => iso(`M98 P1 L${n}\nM30\nO1\nG4 P1\nM99`), 9999, 1e9, /9999/),
  sizes("ISO repeats of repeats, levels", (n) => iso(`M98 P1\nM30\n${each(n, (i) => `O${i + 1}\n${i + 1 < n ? `M98 P${i + 2} L9999\n` : ""}M99`)}`), [10, OK]),
  sizes("ISO problems", (n) => iso(each(n, () => "G777")), [99, /:99:/], [2_000_000, /^(?!.*nc:150:).*nc:100:/s]),
  limit("ISO path, segments", (n) => iso(`G1 F3000.\n${each(n, (i) => `X${100 + (i % 2)}.`)}`), 200_000, 1_500_000, /200000 segments/),
  limit("ISO waits within a contour", (n) => ["check", isoProject(`G0 X50. Y50.\nG41 D1 G1 X100. Y100. F1000.\nX150.\n${"G4 P1\n".repeat(n)}X200.\nG40 X250.`, "fanuc", { iso: { tools: { 1: { radiusMm: 2 } } } })], 32, 1_000_000, /within 32 waits/),
  limit("State import, bytes", (n) => sized(n, "backup.yaml", (b) => state(fill(b - 34, comment))), MIB, 1024 * MIB, /limit is 1 MiB/, /Imported/),
  limit("State import, faults", (n) => state(`faults:\n${fault.repeat(n)}`), 100, 2000, /100 faults/, /Imported/),
  sizes("State import, nesting", (n) => state(`faults: ${"[".repeat(n)}`), [1_000_000, /32 levels/]),
  sizes("State import, alias bomb", (n) => state(`${bomb(n, (a) => `[${a}, ${a}, ${a}]`)}faults: *l${n}`), [16, /Unknown key/]),
];
