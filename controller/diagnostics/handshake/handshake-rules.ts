// What a host must keep to, and the words for each breach. A rule is called once a scan.
import type { TaskName } from "../../../spc200/names.ts";
import { arriveTogether, type DeviceSettings } from "../../../spc200/settings.ts";
import {
  ACK_SYNC_OUT,
  CLK_SYNC_IN,
  ENABLE,
  RC_MC,
  READY,
  RECORD_BITS,
  RESET_START,
  STOP,
} from "../../../spc200/signals.ts";
import {
  EPSILON_MS,
  PULSE_MS,
  RECORD_SETTLE_MS,
  STOP_BEFORE_RESET_MS,
  STOP_SKEW_MS,
} from "../../../spc200/timing.ts";
import { inWords, isShorter, type WatchedLines } from "./handshake-lines.ts";

export type Rule = () => void;

export interface Watch {
  readonly lines: WatchedLines;
  readonly settings: DeviceSettings;
  say(text: string): void;
}

/** Both changed in this scan, and come in the host's writes, where neither can overtake the other. */
function inOneWrite({ lines, settings }: Watch, first: number, second: number): boolean {
  return (
    lines.inputs.changed(first) && lines.inputs.changed(second) && arriveTogether(settings, first | second)
  );
}

/** At an edge: says so if the level that it ends never passed the filter. */
function sayIfFiltered(
  { lines, settings, say }: Watch,
  mask: number,
  name: string,
  remedy?: string,
): boolean {
  const { inputFilterMs } = settings;
  const span = lines.inputs.lasted(mask);
  if (!isShorter(span, inputFilterMs)) return false;
  const level = lines.inputs.high(mask) ? 0 : 1;
  const advice = remedy ?? `Hold it for ${2 * inputFilterMs} ms.`;
  say(
    `${name} was ${level} for only ${inWords(span)}, too short for the input filter of ${inputFilterMs} ms, and was ignored. ${advice}`,
  );
  return true;
}

/** CLK, ACK and the record lines of one task. */
export function orderRule(watch: Watch, task: TaskName): Rule {
  const { lines, settings, say } = watch;
  const { inputs, outputs } = lines;
  const [clk, ack] = [CLK_SYNC_IN[task], ACK_SYNC_OUT[task]];
  const [CLK, ACK, RC] = [`CLK_${task}`, `ACK_${task}`, `RC_${task}`];
  /** An edge still in the filter. The controller's answer decides which of the two texts applies. */
  let edge: { dueMs: number; ifTaken?: string; ifRefused?: string } | undefined;

  function unsettledRecord(): string | undefined {
    const span = inputs.age(RECORD_BITS);
    if (!isShorter(span, RECORD_SETTLE_MS) || inOneWrite(watch, RECORD_BITS, clk)) return undefined;
    return `The record lines changed ${inWords(span)} before ${CLK} rose, so the wrong record may be taken. Set them ${RECORD_SETTLE_MS} ms before.`;
  }

  function obstacle(): string | undefined {
    if (lines.readyJustFell) return undefined;
    if (!outputs.high(READY))
      return `${CLK} rose while READY = 0. That is no order; at most it acknowledges a fault. Wait for READY = 1.`;
    if (!inputs.high(STOP)) return `${CLK} rose while STOP = 0, and was ignored. Set STOP = 1 first.`;
    if (inputs.high(RESET_START)) return `${CLK} rose while RESET = 1, and was ignored. Set RESET = 0 first.`;
    if (outputs.high(RC_MC[task])) return undefined;
    const busy = outputs.age(RC_MC[task]);
    const since = Number.isFinite(busy.ms) ? `, ${inWords(busy)} into its record` : "";
    return `${CLK} rose while task ${task} was busy${since}, and was ignored. Wait for ${RC} = 1.`;
  }

  return () => {
    if (inputs.rose(clk)) {
      const remedy = `Wait for ${ACK} = 0 before the next order.`;
      if (!(outputs.high(ack) && !outputs.rose(ack)))
        edge = {
          dueMs: lines.nowMs + settings.inputFilterMs,
          ifTaken: unsettledRecord(),
          ifRefused: obstacle(),
        };
      else if (!sayIfFiltered(watch, clk, CLK, remedy))
        say(`${CLK} rose while ${ACK} was still 1. ${remedy}`);
    } else if (edge && inputs.fell(clk)) {
      const remedy = `Hold it until ${ACK} = 1.`;
      if (!lines.cut && !sayIfFiltered(watch, clk, CLK, remedy))
        say(`${CLK} fell after ${inWords(inputs.lasted(clk))}, before ${ACK} rose. ${remedy}`);
      edge = undefined;
    } else if (edge && inputs.changed(RECORD_BITS) && !lines.cut) {
      say(
        `The record lines changed ${inWords(inputs.age(clk))} after ${CLK} rose, before ${ACK}. Hold them until ${ACK} = 1.`,
      );
    }
    if (!edge || !(outputs.high(ack) || lines.nowMs >= edge.dueMs - EPSILON_MS)) return;
    // READY falling meanwhile means a fault, which speaks for itself.
    const text = outputs.high(ack) ? edge.ifTaken : !lines.readyJustFell && edge.ifRefused;
    if (text) say(text);
    edge = undefined;
  };
}

/** SYNC_I and SYNC_O of one task. */
export function syncRule(watch: Watch, task: TaskName): Rule {
  const { lines, say } = watch;
  const { inputs, outputs } = lines;
  const [syncIn, syncOut] = [CLK_SYNC_IN[task], ACK_SYNC_OUT[task]];
  const [SYNC_I, SYNC_O] = [`SYNC_I${task}`, `SYNC_O${task}`];
  let unanswered = false;
  return () => {
    if (inputs.rose(syncIn)) {
      unanswered = true;
      if (outputs.high(syncOut)) sayIfFiltered(watch, syncIn, SYNC_I, `Wait for ${SYNC_O} = 0.`);
    } else if (inputs.fell(syncIn) && unanswered && !lines.cut) {
      const remedy = `Hold it until ${SYNC_O} = 1.`;
      if (!sayIfFiltered(watch, syncIn, SYNC_I, remedy))
        say(
          `${SYNC_I} fell after ${inWords(inputs.lasted(syncIn))}, before ${SYNC_O} rose, so the program may stay at its M00. ${remedy}`,
        );
    }
    if (outputs.high(syncOut)) unanswered = false;
  };
}

/** RESET or START, which are one pin, against STOP. */
export function resetRule(watch: Watch): Rule {
  const { lines, settings, say } = watch;
  const { inputs, outputs } = lines;
  const name = settings.mode === "start-stop" ? "START" : "RESET";
  const remedy = `For a reset, set STOP = 0, wait ${STOP_BEFORE_RESET_MS} ms, then pulse ${name}.`;
  return () => {
    if (inputs.fell(RESET_START)) {
      const givenUp =
        inputs.fell(STOP | ENABLE) || outputs.fell(READY) || (inputs.high(STOP) && lines.readyJustFell);
      if (!givenUp) sayIfFiltered(watch, RESET_START, name);
    } else if (inputs.rose(RESET_START) && !inputs.high(STOP)) {
      const span = inputs.age(STOP);
      if (isShorter(span, STOP_BEFORE_RESET_MS) && !inOneWrite(watch, STOP, RESET_START))
        say(`${name} rose only ${inWords(span)} after STOP fell. ${remedy}`);
    } else if (name === "RESET" && inputs.fell(STOP) && inputs.high(RESET_START)) {
      const span = inputs.age(RESET_START);
      const effect = span.ms > STOP_SKEW_MS + settings.scanMs ? "is no reset" : "may be no reset";
      if (Number.isFinite(span.ms))
        say(`STOP fell ${inWords(span)} after RESET rose, which ${effect}. ${remedy}`);
    }
  };
}

/** A START that starts nothing. With a fault standing it is an acknowledgement, and so no mistake. */
export function startRule(watch: Watch): Rule {
  const { lines, settings, say } = watch;
  const { inputs, outputs } = lines;
  return () => {
    if (!inputs.rose(RESET_START) || !inputs.high(STOP)) return;
    const notReady = (cause: string): void =>
      say(`START rose while READY = 0 (${cause}), and starts nothing. Wait for READY = 1.`);
    if (lines.nowMs + settings.inputFilterMs < settings.selfTestMs) notReady("self-test");
    else if (!inputs.high(ENABLE) || inputs.rose(ENABLE)) notReady("ENABLE was 0");
    else if (inputs.rose(STOP) && outputs.high(READY) && !inOneWrite(watch, STOP, RESET_START))
      say(
        `START rose in the same scan as STOP. If it comes first, it is a reset. Set STOP = 1 ${PULSE_MS} ms before.`,
      );
  };
}

/** A stop that the controller never saw. */
export function stopRule(watch: Watch): Rule {
  const { inputs, outputs } = watch.lines;
  return () => {
    if (!outputs.high(READY)) return;
    if (inputs.rose(STOP)) sayIfFiltered(watch, STOP, "STOP");
    if (inputs.rose(ENABLE)) sayIfFiltered(watch, ENABLE, "ENABLE");
  };
}
