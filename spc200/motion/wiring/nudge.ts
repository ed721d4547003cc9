// Finds which way a valve moves its piston, with no regulator and no trust in the sensor.
//
// The valve is opened in short, growing pulses until the piston stirs, and then likewise to the other side. The air
// of each side is counted as if the valve had no dead zone, and ends well before it could fill the room to an end
// stop. So a sensor that has come off its slide makes the nudge fail, and not run on.
import type { AxisSettings } from "../../settings.ts";
import { type AxisChannel, SAFE_VALVE_VOLTS } from "../channel.ts";
import type { Sample } from "../conditioning/sample.ts";
import { Piston } from "../identify/run/piston.ts";
import { clamp, type Scans } from "../identify/scans.ts";
import { inclineShare, nameplateFlowSpeedMmS } from "../model.ts";

/** Of the stroke: how far from either end stop the piston must stand. */
export const LEAST_ROOM_SHARE = 0.35;
/** Of the room. The rest is for a valve that is off centre or larger than stated, and for the piston's leap. */
const AIR_SHARE = 0.45;
/** A vertical load goes this much further on the same air, when that lets it down. */
const DESCENT_SHARE = 0.25;
const PULSES = 10;
const [SHORTEST_PULSE_S, LONGEST_PULSE_S] = [0.005, 0.15];
/** Narrower, the dead zone would take most of what is counted. */
const [FIRST_VOLTS, LAST_VOLTS] = [0.8, 1.8];
const PAUSE_S = 0.1;
const STIRRED_MM = 1;
const STIRRED_NOISES = 8;
const [RESTING_MM, RESTING_S, LONGEST_REST_S] = [0.7, 0.3, 2];

export interface NudgeResult {
  /** "follows": above 5 V moves it toward the upper end. "drifting": it went the same way at both openings. */
  readonly outcome: "follows" | "reversed" | "no-motion" | "drifting";
  /** The furthest that it went from where it stood. */
  readonly travelMm: number;
}

function airShare(settings: AxisSettings): number {
  return AIR_SHARE * (1 - DESCENT_SHARE * Math.abs(inclineShare(settings)));
}

/** False where the valve is so large for the stroke, or the loop so slow, that there is no air for a few pulses. */
export function nudgeFits(settings: AxisSettings, sampleS: number): boolean {
  const pulseMm =
    ((nameplateFlowSpeedMmS(settings) * FIRST_VOLTS) / SAFE_VALVE_VOLTS) * (SHORTEST_PULSE_S + sampleS);
  return 3 * pulseMm <= airShare(settings) * LEAST_ROOM_SHARE * settings.strokeMm;
}

export class Nudge {
  result: NudgeResult | undefined = undefined;
  private readonly settings: AxisSettings;
  private readonly scanS: number;
  private readonly channel: AxisChannel;
  private readonly sample: Sample;
  private readonly piston: Piston;
  private readonly endsMm: { readonly lower: number; readonly upper: number };
  private readonly sequence: Scans<NudgeResult["outcome"]>;
  private timeS = 0;
  private startMm = Number.NaN;
  private travelMm = 0;
  /** The air of the latest side, as the travel that it could make. */
  private spentMm = 0;
  private valveVolts = SAFE_VALVE_VOLTS;

  /** `endsMm`: what the samples read at the end stops. `firstSide`: ±1, above or below 5 V. */
  constructor(
    settings: AxisSettings,
    scanMs: number,
    channel: AxisChannel,
    sample: Sample,
    endsMm: { readonly lower: number; readonly upper: number },
    firstSide: number,
  ) {
    this.settings = settings;
    this.scanS = scanMs / 1000;
    this.channel = channel;
    this.sample = sample;
    this.piston = new Piston(sample, 0);
    this.endsMm = { ...endsMm };
    this.sequence = this.run(firstSide);
  }

  /** Each scan, in place of the regulator. */
  step(): void {
    if (this.result) return;
    this.timeS += this.channel.stepS;
    this.piston.update();
    if (Number.isNaN(this.startMm)) this.startMm = this.positionMm;
    this.travelMm = Math.max(this.travelMm, Math.abs(this.positionMm - this.startMm));
    const { done, value } = this.sequence.next();
    if (done) this.result = { outcome: value, travelMm: this.travelMm };
    this.channel.valveVolts = done ? SAFE_VALVE_VOLTS : this.valveVolts;
  }

  /** True millimetres for one of the samples', with their sign. */
  private get scale(): number {
    return this.settings.strokeMm / (this.endsMm.upper - this.endsMm.lower);
  }

  /** From the lower end stop. */
  private get positionMm(): number {
    return (this.piston.positionMm - this.endsMm.lower) * this.scale;
  }

  /** One answer proves nothing, since a load can sink and filling chambers can push. */
  private *run(firstSide: number): Scans<NudgeResult["outcome"]> {
    const { strokeMm } = this.settings;
    const first = yield* this.stir(
      firstSide,
      airShare(this.settings) * Math.min(this.positionMm, strokeMm - this.positionMm),
    );
    if (first === 0) return "no-motion";
    // The way back begins by undoing the force that the way out has left, so it gets the air that that took too.
    const roomMm = first > 0 ? this.positionMm : strokeMm - this.positionMm;
    const second = yield* this.stir(-firstSide, airShare(this.settings) * roomMm + this.spentMm);
    if (second === 0) return "no-motion";
    if (second === first) return "drifting";
    return first === firstSide ? "follows" : "reversed";
  }

  /** Gives the way (±1) that the piston went, or 0 once the air is spent. */
  private *stir(side: number, airMm: number): Scans<number> {
    const fromMm = this.positionMm;
    const stirredMm = Math.max(STIRRED_MM, STIRRED_NOISES * this.sample.noiseMm * Math.abs(this.scale));
    const stirred = (): boolean => Math.abs(this.positionMm - fromMm) > stirredMm;
    const mmPerVoltS = nameplateFlowSpeedMmS(this.settings) / SAFE_VALVE_VOLTS;
    this.spentMm = 0;
    while (!stirred()) {
      const usualVolts = FIRST_VOLTS + ((LAST_VOLTS - FIRST_VOLTS) * this.spentMm) / airMm;
      // A small valve on a large cylinder is opened further, and not for longer.
      const volts = Math.min(
        Math.max(usualVolts, airMm / PULSES / mmPerVoltS / LONGEST_PULSE_S),
        SAFE_VALVE_VOLTS,
      );
      const usualS = clamp(airMm / PULSES / mmPerVoltS / volts, SHORTEST_PULSE_S, LONGEST_PULSE_S);
      // A pulse ends with a sample, so it may last that much longer.
      const leftS =
        (airMm - this.spentMm) / mmPerVoltS / volts - Math.max(this.scanS, this.channel.linkCycleS);
      if (leftS < SHORTEST_PULSE_S) break;
      const pulseS = Math.min(usualS, leftS);
      const openedS = yield* this.keep(SAFE_VALVE_VOLTS + side * volts, pulseS, stirred);
      this.spentMm += mmPerVoltS * volts * openedS;
      yield* this.keep(SAFE_VALVE_VOLTS, PAUSE_S, stirred);
    }
    const way = stirred() ? Math.sign(this.positionMm - fromMm) : 0;
    yield* this.rest();
    return way || (stirred() ? Math.sign(this.positionMm - fromMm) : 0);
  }

  /** Gives the time that it lasted. It changes only with a new sample, since a slow link takes one command for each. */
  private *keep(volts: number, seconds: number, isOver: () => boolean): Scans<number> {
    const fromS = this.timeS;
    this.valveVolts = volts;
    while (!isOver() && (this.timeS - fromS < seconds || !this.channel.sampleIsNew)) yield;
    return this.timeS - fromS;
  }

  private *rest(): Scans {
    const endS = this.timeS + LONGEST_REST_S;
    for (let moved = true; moved && this.timeS < endS; ) {
      const stoodMm = this.positionMm;
      const hasMoved = (): boolean => Math.abs(this.positionMm - stoodMm) > RESTING_MM;
      yield* this.keep(SAFE_VALVE_VOLTS, RESTING_S, hasMoved);
      moved = hasMoved();
    }
  }
}
