// `spc200 fit`
import { fitAgain } from "../../spc200/motion/identify/raw-run.ts";
import { printable } from "../../spc200/text/printable.ts";
import { readRunFile } from "../identification/read-run.ts";
import { formatReport, reportOn } from "../identification/report.ts";
import { UserError } from "../user-error.ts";
import { type JsonOption, printJson } from "./output.ts";

export async function fit(file: string, { json }: JsonOption): Promise<void> {
  const run = await readRunFile(file);
  const outcome = fitAgain(run);
  if (outcome.kind === "failed") {
    const then = ["", "measured", outcome.detail].includes(run.ended)
      ? ""
      : `\nThe run itself ended so: ${printable(run.ended, 1000)}.`;
    throw new UserError(`${printable(file)} cannot be fitted: ${outcome.detail}.${then}`);
  }
  const report = reportOn(run.axis, outcome.measurements, run.nameplate);
  if (json) printJson({ ok: true, ...report });
  else console.log(`${formatReport(report)}\n\nNo controller's data have changed.`);
}
