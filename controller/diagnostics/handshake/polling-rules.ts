// What a host that polls can have lost: whatever its program did between two writes. A rule is called once a scan.
import { READY, RESET_START, STOP } from "../../../spc200/signals.ts";
import { PULSE_MS } from "../../../spc200/timing.ts";
import { inWords } from "./handshake-lines.ts";
import type { Rule, Watch } from "./handshake-rules.ts";

const UNANSWERED_FAULT_MS = 5000;
/** One write, with room for jitter. */
const ONE_WRITE_PERIODS = 1.5;

export function pollingRules(watch: Watch): Rule[] {
  return [periodRule(watch), loneStopRule(watch), unansweredFaultRule(watch)].map((rule) => () => {
    const { periodMs, confirms } = watch.lines.host;
    if (periodMs > PULSE_MS && !confirms) rule();
  });
}

function pulseName({ settings }: Watch): string {
  return settings.mode === "start-stop" ? "START" : "RESET";
}

function remedy({ lines }: Watch): string {
  return `Hold each level for ${2 * lines.host.periodMs} ms, or use the function blocks.`;
}

function periodRule(watch: Watch): Rule {
  let saidMs = 0;
  return () => {
    const { periodMs } = watch.lines.host;
    if (periodMs < 2 * saidMs) return;
    saidMs = periodMs;
    watch.say(
      `The host writes its inputs every ${periodMs} ms. A shorter pulse, such as a ${pulseName(watch)} of ${PULSE_MS} ms, can fall between two writes and be lost. ${remedy(watch)}`,
    );
  };
}

/** What is left of a reset whose STOP met a write and whose pulse did not. */
function loneStopRule(watch: Watch): Rule {
  const { inputs } = watch.lines;
  return () => {
    if (!inputs.rose(STOP)) return;
    const { periodMs } = watch.lines.host;
    const span = inputs.lasted(STOP);
    const hadPulse = inputs.high(RESET_START) || inputs.age(RESET_START).ms <= span.ms;
    if (hadPulse || span.ms > ONE_WRITE_PERIODS * periodMs) return;
    watch.say(
      `STOP was 0 for one write, ${inWords(span)}, with no ${pulseName(watch)}. If that was a reset, its pulse was lost between two writes. ${remedy(watch)}`,
    );
  };
}

function unansweredFaultRule(watch: Watch): Rule {
  const { lines } = watch;
  let sinceMs: number | undefined;
  return () => {
    const { periodMs, faultStands } = watch.lines.host;
    if (!faultStands || lines.outputs.high(READY)) sinceMs = undefined;
    else sinceMs ??= lines.nowMs;
    if (sinceMs === undefined || lines.nowMs - sinceMs < UNANSWERED_FAULT_MS) return;
    if (lines.inputs.age(RESET_START).ms > lines.nowMs - sinceMs)
      watch.say(
        `A fault has stood for ${UNANSWERED_FAULT_MS / 1000} s, and no ${pulseName(watch)} has arrived. The host writes every ${periodMs} ms, so a shorter one can have been lost. ${remedy(watch)}`,
      );
    // Once for each fault.
    sinceMs = Number.POSITIVE_INFINITY;
  };
}
