// `spc200 doctor`
import { printable } from "../../spc200/text/printable.ts";
import type { CheckResult } from "../doctor/check-result.ts";
import { examine } from "../doctor/examine.ts";
import { loadAndWarn } from "./load-and-warn.ts";
import { formatTable, type JsonOption, printJson } from "./output.ts";

export async function doctor(path: string, { json }: JsonOption): Promise<void> {
  const findings = await examine(await loadAndWarn(path));
  const count = (wanted: CheckResult["level"]): number =>
    findings.filter(({ level }) => level === wanted).length;
  const fit = count("failure") === 0;
  if (!fit) process.exitCode = 1;
  if (json) {
    printJson({ ok: fit, findings });
    return;
  }
  const rows = findings.flatMap(({ level, subject, message, remedy }) => [
    [level === "failure" ? "FAILURE" : level, subject, printable(message, 1000)],
    ...(remedy ? [["", "", `Fix: ${printable(remedy, 1000)}`]] : []),
  ]);
  console.log(formatTable(rows, 3));
  console.log(
    `\nThis computer ${fit ? "can" : "cannot"} run the project. Failures: ${count("failure")}; warnings: ${count("warning")}.`,
  );
}
