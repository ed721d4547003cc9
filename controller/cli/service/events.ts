// `spc200 events`
import { printable } from "../../../spc200/text/printable.ts";
import type { DatedEntry } from "../../diagnostics/events/entry.ts";
import { EventHistory } from "../../diagnostics/events/event-history.ts";
import { RunRecord } from "../../diagnostics/events/run-record.ts";
import { exactSpan, localTime } from "../../log/clock-text.ts";
import { findProjectFile } from "../../project/load-project.ts";
import { mayBeLocked } from "../../retained/lock.ts";
import { UserError } from "../../user-error.ts";
import { formatTable, type JsonOption, printJson } from "../output.ts";
import { findStateDir } from "./find-state-dir.ts";

export async function events(path: string, { json }: JsonOption): Promise<void> {
  const stateDir = await findStateDir(await findProjectFile(path));
  const wasRunning = await mayBeLocked(stateDir);
  const history = new EventHistory(stateDir);
  // As the next start will enter it. Nothing is written here.
  if (!wasRunning && !(await mayBeLocked(stateDir))) new RunRecord(history).enterUncleanStop();
  const { file, entries } = history;
  if (file.unreadable) throw new UserError(`${file.path} cannot be read: ${file.unreadable}.`);
  if (file.damage) console.error(`${file.path} ${file.damage}. Entries may be missing.`);
  if (json) printJson({ ok: true, events: entries });
  else if (entries.length === 0) console.log(`No events are recorded in ${stateDir}.`);
  else {
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    console.log(
      formatTable(
        [[`Time (${timeZone})`, "Boot", "Uptime", "Event", "What happened"], ...entries.map(rowOf)],
        5,
      ),
    );
    if (entries.some(({ clockTime }) => clockTime))
      console.log("\n* The clock was set later in that boot, so this time is worked out from the uptime.");
  }
}

function rowOf({
  time,
  clockTime,
  boot,
  uptimeS,
  kind,
  code,
  message,
  count,
  lastTime,
}: DatedEntry): string[] {
  const repeats = lastTime && `${count} times, until ${localTime(lastTime)}.`;
  const text = [code, printable(message, 1000), repeats].filter(Boolean).join(" ");
  return [localTime(time) + (clockTime ? "*" : ""), String(boot), exactSpan(uptimeS), kind, text];
}
