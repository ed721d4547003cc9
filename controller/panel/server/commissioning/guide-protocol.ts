// The messages of the guided first power-up. Types only, so that the page can import them.
import type { AxisName } from "../../../../spc200/names.ts";
import type { NUDGE_OUTCOMES } from "../../../../spc200/process-image.ts";

/** What the project file says of an axis, as far as the guide may change it. */
export interface AxisSetUp {
  readonly nameplate: Record<
    "strokeMm" | "boreMm" | "rodMm" | "massKg" | "workpieceKg" | "angleDeg" | "supplyBar" | "valveLpm",
    number
  >;
  readonly zeroMm: number;
  readonly limitsKey: "limitsMm" | "endPositionsMm";
  readonly hasFittingOffset: boolean;
  readonly hasClamp: boolean;
  /** The output that works its clamp. */
  readonly clampPin?: number;
  /** The input that tells of a clamp which the host works. */
  readonly clampInputPin?: number;
  /** A real drive's, with the voltages at the end stops. */
  readonly calibration?: { readonly sensorVolts: readonly [number, number]; readonly invertValve: boolean };
  /** Where a test move may go, from the project zero. */
  readonly testSpanMm: readonly [number, number];
}

/** Of one axis, during the wiring check. Voltages are those on the wire; null where there is none. */
export interface WiringView {
  readonly sensorVolts: number | null;
  readonly sensorStill: boolean;
  readonly noiseVolts: number;
  readonly humVolts: number;
  readonly humHz: number;
  readonly endVolts: readonly [lower: number | null, upper: number | null];
  readonly nudge: (typeof NUDGE_OUTCOMES)[number];
  readonly nudgeMm: number;
}

/** Needs control. It is answered when the move has ended and settled. */
export interface GuideRequest {
  readonly kind: "test-move";
  readonly axis: AxisName;
  readonly targetMm: number;
  readonly speedPercent: number;
}

/** Each comes on connecting, if there is one, and when there is a new one. */
export type GuideNotice =
  | ({ readonly kind: "identification"; readonly axis: AxisName } & IdentificationView)
  /** The last run since the controller started, whatever came of it. */
  | ({ readonly kind: "identification-run"; readonly axis: AxisName; readonly ended: string } & Curves);

export interface IdentificationView {
  readonly measured: readonly (readonly [label: string, value: string])[];
  readonly remarks: readonly { readonly topic: string; readonly found: string; readonly advice?: string }[];
  readonly holdableToleranceMm: number;
  /** The steady speed that each voltage gives. */
  readonly valve: { readonly volts: readonly number[]; readonly speedMmS: readonly number[] };
}

/** Thinned out, with each peak kept. */
export interface Curves {
  readonly timeS: readonly number[];
  readonly positionMm: readonly (number | null)[];
  readonly valveVolts: readonly (number | null)[];
}

export interface TestMove extends Curves {
  readonly fromMm: number;
  readonly targetMm: number;
  /** Until it counted as done, as a host would see it. */
  readonly durationMs: number;
  readonly overshootMm: number;
  /** Half a second later. */
  readonly errorMm: number;
}

export interface GuideAnswer {
  readonly testMove?: TestMove;
}
