// Program files that are not what they seem on the screen: look-alike letters, other code pages, lost ends.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTextFile } from "../../controller/project/read/read-text-file.ts";
import { decodeText } from "../../spc200/text/decode.ts";
import { read as readIso } from "../iso/codes-run.ts";
import { only, problems, read as readNative } from "../language/reading.ts";
import { folderWith } from "../project/project-folder.ts";

function messages(dialect, text) {
  const { diagnostics } = dialect === "spc200" ? readNative(text) : readIso(dialect, text);
  return diagnostics.map(({ severity, line, column, message }) => `${severity} ${line}:${column} ${message}`);
}

const saved = (bytes: string) => decodeText(Buffer.from(bytes, "latin1"));
const hex = (digits: string) => Buffer.from(digits, "hex").toString("latin1");

describe.each(["spc200", "fanuc", "proteo", "centroid"])("in %s", (dialect) => {
  test.each([
    ["G00 \u0425100", 5, "0425", "X"],
    ["G00 \u03a7100", 5, "03A7", "X"],
    ["G00 X1 \u0443100", 8, "0443", "Y"],
    ["\u041c30", 1, "041C", "M"],
    ["G00 X\uff11", 6, "FF11", "1"],
    ["G00 X1\u30025", 7, "3002", "."],
    ["G00 X\uff0d5", 6, "FF0D", "-"],
    ["G00 X1 \uff1bpick", 8, "FF1B", ";"],
    ["G00 X1 \uff08pick)", 8, "FF08", "("],
    ["G00 \u{1d417}1", 5, "1D417", "X"],
  ])("the look-alike in %j is named with its twin", (line, column, codePoint, twin) => {
    const found = messages(dialect, `${line}\n`);
    expect(found).toEqual(only(RegExp(`^error 1:${column} .*U\\+${codePoint}`)));
    expect(found[0]).toContain(`Type the plain "${twin}"`);
  });

  test("a character that has no twin, or cannot be seen, is named", () => {
    expect(messages(dialect, "G00 X1\u00ad0\nG00 X1 \u4e2d\n")).toEqual(
      only(/1:7 .*U\+00AD/, /2:8 .*U\+4E2D/),
    );
  });

  test("a comment may hold look-alikes and other scripts", () => {
    expect(messages(dialect, "G00 X1 (Ход Х１００；夹紧（左） Χ)\n")).toEqual([]);
  });

  test("a full-width bracket that seems to end a comment is named", () => {
    expect(messages(dialect, "G00 X1 (a\uff09\n")).toEqual(only(/^error 1:8 .*never closed.*U\+FF09/));
    expect(messages(dialect, "G00 X1 (a\uff09 Y2 (b)\n")).toEqual(only(/^warning 1:10 .*U\+FF09.*column 17/));
    expect(messages(dialect, saved("G00 X1 (a\xa3\xa9 Y2 (b)\n"))).toEqual(only(/^warning 1:10 .*code page/));
  });

  test.each([
    ["Windows-1251", "e7e0f5e2e0f2"],
    ["CP866", "a7a0e5a2a0e2"],
    ["Windows-1253", "e1f1f7de"],
    ["GBK", "bcd0bdf4"],
    ["Shift-JIS katakana", "836583588367"],
    ["Shift-JIS kanji", "8cb4935f959c8b41"],
    ["Big5", "b2caa55ba475"],
    ["EUC-KR", "b0a1b0f8"],
    ["CP850", "66817268"],
  ])("comments in %s draw one warning", (_, bytes) => {
    const text = saved(`G00 X1\n${`G00 X2 (${hex(bytes)})\n`.repeat(2)}`);
    expect(messages(dialect, text)).toEqual(only(/^warning 2:\d+ .*another code page.*UTF-8/));
  });

  test("a Windows-1251 letter in the code points to the code page", () => {
    expect(messages(dialect, saved("G00 \xd5100\n"))).toEqual(
      only(/^error 1:5 .*U\+00D5.*another code page/),
    );
  });

  test("Western comments in Windows-1252 draw none", () => {
    const words =
      "Größe äöüÄÖÜß, posição, créée, ¿está?, blåbærsyltetøj, Ø5±½° \x84Maß\x93\x96\x93A\x94 \x95\x95\x95\x95";
    expect(messages(dialect, saved(`G00 X1 (${words})\n`))).toEqual([]);
  });

  test.each(["G00 X", "G00 X-", "G00 X1 (a no"])("a file that ends in %j may be cut short", (end) => {
    expect(messages(dialect, `G00 X5\n${end}`)).toEqual(only(/^error 2:.*cut short, copy it again/));
    expect(messages(dialect, `G00 X5\n${end}\n`).join()).not.toMatch(/cut short/);
  });
});

test("a look-alike inside an ISO keyword or function is named", () => {
  const text = "G\u041eTO 1\n#1=S\u0406N[1]\nIF [1 \u0415Q 1] THEN X1\n";
  expect(messages("fanuc", text)).toEqual(only(/1:2 .*U\+041E/, /2:5 .*U\+0406/, /3:7 .*U\+0415/));
});

test.each(["fanuc", "centroid"])(
  "a framed %s file that is cut anywhere before its M30 gets a message",
  (dialect) => {
    const whole = "%\nO12 (BEAD)\nG0 X120.5 Y-30.\nM3\nG1 X[100+25] F1500.\nM5\nM30\n%\n";
    const end = whole.indexOf("M30") + 3;
    for (let length = 0; length <= whole.length; length++) {
      const text = whole.slice(0, length);
      expect(messages(dialect, text).join(), text).toMatch(length < end ? /cut short|no blocks/ : /^$/);
    }
  },
);

test.each(["IF [#90000 EQ 1] THEN M30\nG0 X25", "IF [#90000 EQ 0] GOTO 10\nM30\nN10 G0 X25"])(
  "an M30 that the program can pass does not hide a lost end: %j",
  (text) => {
    expect(messages("fanuc", `%\n${text}`)).toEqual(only(/^warning .*seems cut short/));
    expect(messages("fanuc", `%\n${text}0.\n%`)).toEqual([]);
  },
);

test("a file with no frame seems cut short if it lacks a last line end, and ends in M3, or is long and ends in a number", () => {
  const long = "G0 X12.5\n".repeat(10);
  for (const text of [`${long}X1`, "X1\nM3"])
    expect(messages("proteo", text)).toEqual(only(/^warning .*seems cut short/));
  for (const text of [long, `${long}M30`, `${long}N9 ; part 1`, `N1 ${long}GOTO 1`, "X1\nX2"])
    expect(messages("proteo", text)).toEqual([]);
});

test("a long Record Select file seems cut short if it ends in a number shorter than its like, with no line end", () => {
  const found = (text) => problems(text, { mode: "record-select", tasks: { A: 0 } });
  const long = "G00 X250\nG01 X250 FX50\n".repeat(5);
  for (const end of ["G00 X25", "G01 X2", "G01 X250 FX5"])
    expect(found(long + end)).toEqual(only(/^warning p0.nc:11:\d+ .*may be cut short/));
  for (const text of [
    long,
    long.trimEnd(),
    `${long}G00 X100`,
    `${long}G00 X25 ; bin 2`,
    `${long}G00 X25 (bin)`,
    "G00 X250\nG00 X25",
  ])
    expect(found(text)).toEqual([]);
});

test.each([
  ["at its end", "G00 X1\nG00 X2\0\0\0", /from line 2, so it seems cut short/],
  ["in its middle", `G00 X1\n${"\0".repeat(512)}X2\n`, /from line 2, so it seems cut short/],
  ["among other binary data", `\x7fELF\x02${"\0".repeat(16)}`, /not a text file/],
])("a file with NUL bytes %s is refused for that", async (_, text, problem) => {
  const folder = folderWith("", { "a.nc": text });
  expect(await readTextFile(join(folder, "a.nc"))).toEqual({ problem: expect.stringMatching(problem) });
});
