// Reads the text of an ISO program, and reports all that can be known to be wrong without running it.
import type { Diagnostic } from "../../diagnostic.ts";
import { ProgramFindings, type SourceLine } from "../../language/read/findings.ts";
import { CodePageWatch } from "../../language/read/text-checks.ts";
import type { AxisName } from "../../names.ts";
import { checkWords } from "../codes/check-words.ts";
import { takeTransfer } from "../flow/flow-words.ts";
import { UnplacedError } from "../flow/unplaced-error.ts";
import type { IsoProgram } from "../program.ts";
import type { Dialect, IsoSettings } from "../settings.ts";
import { BlockReader } from "./block-reader.ts";
import { warnIfCutShort } from "./cut-short.ts";
import { Instructions } from "./instructions.ts";
import { Outline } from "./outline.ts";
import { Scanner } from "./scanner.ts";
import { AFTER_SEMICOLON, passBlockEnd, warnOfSecondBlock } from "./semicolons.ts";
import { SYNTAXES } from "./syntax.ts";
import { VacantVariables } from "./vacant-variables.ts";

export const MAX_ISO_FILE_LENGTH = 10 * 2 ** 20;
const FIRST_LINE: SourceLine = { number: 1, text: "" };

export function readIsoProgram(
  { file, text, dialect }: { file: string; text: string; dialect: Dialect },
  context: { axes: readonly AxisName[]; settings: IsoSettings },
): { program: IsoProgram | undefined; diagnostics: Diagnostic[] } {
  const findings = new ProgramFindings(file);
  if (text.length > MAX_ISO_FILE_LENGTH) {
    findings.add("error", FIRST_LINE, 0, "The file is larger than 10 MiB. Split it into several programs.");
    return { program: undefined, diagnostics: findings.list() };
  }
  const scanner = new Scanner(SYNTAXES[dialect], findings);
  const out = new Instructions();
  const outline = new Outline(out, findings);
  const vacants = new VacantVariables(scanner, out);
  const blocks = new BlockReader(scanner, out, outline, vacants, context.axes);
  const codePage = new CodePageWatch(findings);
  /** Where the block that is being read starts in its line. Past 0, it follows a ";". */
  let blockAt = 0;
  let isLastLineRead = true;
  const report = (severity: Diagnostic["severity"], column: number, message: string): void => {
    const mayBeProse = severity === "error" && blockAt > 0;
    findings.add(severity, scanner.line, column - 1, mayBeProse ? `${message} ${AFTER_SEMICOLON}` : message);
  };

  for (const line of linesOf(text)) {
    if (findings.isFull) break;
    blockAt = 0;
    isLastLineRead = true;
    try {
      scanner.begin(line);
      codePage.look(line);
      do {
        blockAt = scanner.at;
        const { blockCount } = outline;
        const words = blocks.read();
        const transfer = takeTransfer(words, scanner.syntax);
        if (transfer) outline.addTransfer(line, transfer);
        if (words.length > 0) checkWords(words, dialect, context, report);
        if (blockAt > 0 && outline.blockCount > blockCount) warnOfSecondBlock(scanner, blockAt - 1);
      } while (passBlockEnd(scanner, blockAt === 0));
    } catch (error) {
      if (!(error instanceof UnplacedError)) throw error;
      isLastLineRead = false;
      report("error", error.column ?? 1, error.message);
    }
  }
  // A file that was given up half read would seem to lack its ENDs and its targets.
  const program = findings.isFull ? undefined : outline.finish(dialect);
  if (program && isLastLineRead && !outline.hasEnd)
    warnIfCutShort(findings, scanner.line, blocks.isTapeOpen, outline.blockCount);
  if (findings.errorCount > 0) return { program: undefined, diagnostics: findings.list() };
  vacants.warnOfUnassigned(findings);
  if (outline.blockCount === 0)
    findings.add("warning", FIRST_LINE, 0, "The program has no blocks. Is it the right file?");
  return { program, diagnostics: findings.list() };
}

/** Those that are not empty. They end in LF, CR or both, and DOS ends the last with Ctrl-Z. */
function* linesOf(text: string): Generator<SourceLine, void, void> {
  let end = text.length;
  while (end > 0 && "\x1a\r\n ".includes(text[end - 1])) end--;
  const hasLastLineEnd = /[^ ]/.test(text.slice(end));
  for (let at = 0, from = 0, number = 1; at <= end; at++) {
    const character = at === end ? "\n" : text[at];
    if (character !== "\n" && character !== "\r") continue;
    if (at > from) yield { number, text: text.slice(from, at), lacksLineEnd: at === end && !hasLastLineEnd };
    if (character === "\r" && text[at + 1] === "\n") at++;
    from = at + 1;
    number++;
  }
}
