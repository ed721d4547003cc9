// What holds for any text, and for any spelling of a program.
import fc from "fast-check";
import { expect, test } from "vitest";
import { instructions, read } from "./reading.ts";

const SEED = 200;
const PIECES = [
  ..."NGMELXYZUFRIQO@#=+-.,;() \n0159",
  ..."G01 G91 G04 G08 G28 G60 G61 M38 E05 #TNI #TF #SQ #LR #TR Pick Row 0.0 100 99999".split(" "),
];

test("random text gives either errors or a program, and does not throw", () => {
  const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(""));
  const property = fc.property(
    fc.oneof({ arbitrary: soup, weight: 9 }, fc.string({ unit: "binary" })),
    fc.constantFrom("start-stop", "record-select"),
    (text, mode) => {
      const { programs, diagnostics } = read(text, { mode });
      expect(programs.has(0)).toBe(!diagnostics.some(({ severity }) => severity === "error"));
      // NaN is written as null: no refused value may reach a program.
      expect(JSON.stringify(programs.get(0)?.records.map((r) => r.instruction) ?? [])).not.toContain("null");
      for (const { line, column, message, source } of diagnostics) {
        expect(Math.min(line, column)).toBeGreaterThanOrEqual(1);
        expect(message + source).not.toMatch(/\p{Cc}|NaN|undefined/u);
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 10_000 });
});

const written = (hundredths) => `${hundredths < 0 ? "- " : ""}${(Math.abs(hundredths) / 100).toFixed(2)}`;
const anyHundredths = fc.integer({ min: -999_999, max: 999_999 });

test("a position is read exactly to its hundredths", () => {
  const property = fc.property(anyHundredths, (hundredths) => {
    expect(instructions(`X${written(hundredths)}`)[0].targets[0].value.hundredths).toBe(hundredths);
  });
  fc.assert(property, { seed: SEED, numRuns: 1000 });
});

test("respelling a program changes none of its instructions", () => {
  // A space marks where one is optional, "_" where one is required.
  const position = fc.oneof(anyHundredths.map(written), fc.constantFrom("@ 3", "@ Pick", "@ Drop"));
  const line = fc
    .tuple(position, position, fc.nat(99))
    .chain(([x, y, n]) =>
      fc.constantFrom(
        `G 01 G 91 X ${x} F X ${n} Y ${y}`,
        `X ${x} Y ${y} G 90`,
        `G 28 @ ${n} X ${x} Y ${y}`,
        `G 09 X ${n}`,
        `G 04 ${n}`,
        `M 38 @ ${n} X Y`,
        `# T R ${n} = - ${n}_0`,
        "# T N I 2.9_0",
        "E 05_0",
        `L R ${n}`,
      ),
    );
  const choices = fc.infiniteStream(fc.nat(59));
  const property = fc.property(fc.array(line, { minLength: 1 }), choices, (lines, stream) => {
    const pick = (...options) => options[stream.next().value % options.length];
    const respelt = lines
      .map((text, index) => pick("", `N ${index} `) + text)
      .map((text) =>
        text
          .replace(/[a-z]/gi, (letter) => pick(letter.toLowerCase(), letter.toUpperCase()))
          .replace(/[-.]/g, (mark) => (mark === "-" ? pick("-", "\u2013", "\u2212") : pick(".", ",")))
          .replace(/ /g, () => pick("", "", " ", "\t", "\u00a0", "(x1)"))
          .replace("_", pick(" ", "\t ")),
      )
      .map((text) => text + pick("\n", "\r\n", "\r", " ; X1\n\n"));
    expect(instructions(respelt.join(""))).toEqual(instructions(lines.join("\n").replaceAll("_", " ")));
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});
