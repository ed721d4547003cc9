// Finds out, open loop and at low flow, whether the axis moves the way that the valve is opened.
import { Failure } from "../outcome.ts";
import type { Scans } from "../scans.ts";
import { probe } from "./probe.ts";
import type { Trial } from "./trial.ts";

const MOST_PROBES = 20;
const MOST_SILENCES = 4;
const PROBE_MM = 6;
const DRIFT_STEP_VOLTS = 0.05;

export function* checkDirection(trial: Trial): Scans {
  const startMm = trial.piston.positionMm;
  let polarity = trial.inward;
  let previousAnswer = 0;
  let previousPolarity = 0;
  let silences = 0;
  let fromVolts = 0;
  // A load can sink, and filling chambers can push, with the valve shut. So one answer proves nothing: it
  // takes two in a row, to opposite openings.
  for (let probes = 0; probes < MOST_PROBES && silences < MOST_SILENCES; probes++) {
    const answer = polarity * (yield* probe(trial, polarity, silences >= 2, PROBE_MM, fromVolts));
    if (answer !== 0 && answer === previousAnswer && polarity !== previousPolarity) {
      if (answer > 0) return;
      throw new Failure(
        "reversed",
        "the position falls with the valve above 5 V and rises with it below; the hoses are swapped or the sensor is reversed",
      );
    }
    if (answer === 0) silences++;
    // The same way at both openings is a drift, which ends each probe before the valve has had its say.
    else if (answer === -previousAnswer && polarity !== previousPolarity) fromVolts += DRIFT_STEP_VOLTS;
    previousAnswer = answer;
    previousPolarity = polarity;
    polarity = answer !== 0 && trial.cornered ? answer * trial.inward : -polarity;
  }
  throw new Failure(
    "no-motion",
    `the axis did not follow the valve both ways (from ${startMm.toFixed(1)} mm, now at ${trial.piston.positionMm.toFixed(1)} mm); it has no air, or is blocked or overloaded`,
  );
}
