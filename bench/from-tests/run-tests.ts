// Runs the long form of some tests, and collects the figures that they print.
import { startVitest } from "vitest/node";
import { parse } from "yaml";
import { judged, outOf } from "../table.ts";

export interface TestOutcome {
  /** With those of its groups. */
  readonly name: string;
  readonly passed: boolean;
  /** By the words that the test printed before them. */
  readonly figures: Record<string, Record<string, number>>;
}

/** Words, then a flat object: as JSON, or as `console.log` shows one. YAML reads both. */
const PRINTED = /^(.*?):? (\{[^}]*\})$/gm;

/** `environment` asks for the long form. Skipped tests are left out. */
export async function runTests(filter: string, environment: Record<string, string>): Promise<TestOutcome[]> {
  Object.assign(process.env, environment, { NO_COLOR: "1" });
  const printed = new Map<string | undefined, string>();
  const onUserConsoleLog = ({ taskId, content }: { taskId?: string; content: string }): void => {
    printed.set(taskId, `${printed.get(taskId) ?? ""}${content}\n`);
  };
  const vitest = await startVitest("test", [filter], { watch: false, reporters: [{ onUserConsoleLog }] });
  const modules = vitest.state.getTestModules();
  await vitest.close();
  const [broken] = modules.flatMap((module) => module.errors());
  if (broken || modules.length === 0)
    throw new Error(`${filter} did not run: ${broken?.message ?? "no such file"}`);
  const tests = modules.flatMap((module) => [...module.children.allTests()]);
  return tests.flatMap((test) => {
    const { state, errors = [] } = test.result();
    if (state === "skipped") return [];
    for (const { message } of errors) console.error(`${test.fullName}: ${message}`);
    const found = [...(printed.get(test.id) ?? "").matchAll(PRINTED)];
    const figures = Object.fromEntries(found.map(([, words, object]) => [words, parse(object)]));
    return { name: test.fullName, passed: state === "passed", figures };
  });
}

export function passedCell(tests: readonly TestOutcome[]): string {
  const passedCount = tests.filter(({ passed }) => passed).length;
  return judged(outOf(passedCount, tests.length), passedCount > 0 && passedCount === tests.length);
}

/** Everything that was printed after words that match. */
export function printedBy(tests: readonly TestOutcome[], words = /./): Record<string, number>[] {
  const all = tests.flatMap(({ figures }) => Object.entries(figures));
  return all.filter(([before]) => words.test(before)).map(([, figures]) => figures);
}
