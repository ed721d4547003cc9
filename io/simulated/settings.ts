// The settings of a simulated cylinder.

import { POSITION_LIMIT_HUNDREDTHS } from "../../spc200/memory.ts";
import { checkSensorReach } from "../check-sensor-reach.ts";
import { drivesOf, type EntryOf, type HardwareDraft, type Vocabulary } from "../project-file.ts";
import { MPYE_CURVES } from "./mpye.ts";

export type SimulatedDriveEntry = EntryOf<typeof declareSimulatedDrive>;

/** No key has a default in the schema: `conditions` supplies them, and an identification is tied to what is written. */
export function declareSimulatedDrive({ z, quantity }: Vocabulary) {
  const limitMm = POSITION_LIMIT_HUNDREDTHS / 100;
  const setting = (unit: string, min: number, max: number, defaultText: string, description: string) =>
    quantity(unit, min, max).optional().meta({ description, defaultText });
  const effect = (unit: string, min: number, max: number, description: string) =>
    setting(unit, min, max, "by `conditions`", description);
  return z.strictObject({
    type: z.literal("simulated").describe("A model of the valve, cylinder and sensor."),
    startMm: setting(
      "mm",
      -limitMm,
      limitMm,
      "the middle of the limits",
      "Where the piston is at power-on, from the project zero.",
    ),
    conditions: z.enum(["clean", "ordinary"]).optional().meta({
      description: "An ordinary axis has a factory's noise, hum, tubes, springy load and valve, all at once.",
      defaultText: "`clean`",
    }),

    noiseMv: effect("mV", 0, 100, "White noise on the sensor's signal, rms."),
    humMv: effect("mV", 0, 1000, "Mains hum on it, amplitude."),
    humHz: setting("Hz", 45, 65, "`50.1`", "The frequency about which the hum drifts."),
    spikeVolts: effect("V", 0, 10, "Spikes on it, of either sign and one to three samples."),
    spikesPerS: setting("a second", 0, 100, "`0.2`", "How often they come, on average."),
    sensorLagMs: effect("ms", 0, 50, "The sensor's first-order lag."),
    sensorUpdateMs: effect(
      "ms",
      0,
      50,
      "The period of the sensor's own, unsynchronised update. 0 = continuous.",
    ),
    rippleMm: effect("mm", 0, 1, "The sensor's error along its track, amplitude."),
    playMm: effect("mm", 0, 5, "Play in the sensor's coupling."),

    tubeLengthMm: effect("mm", 0, 10_000, "The tube from the valve to each chamber."),
    tubeBoreMm: setting("mm", 2, 20, "`6`", "Its inner diameter."),
    sprungPercent: effect("%", 0, 80, "The part of the load that hangs on a spring."),
    sprungHz: setting("Hz", 2, 200, "`50`", "Its frequency with the piston held."),
    restedBreakawayFactor: effect("", 1, 10, "Factor on the breakaway force after a long rest."),
    viscousNsM: effect("N·s/m", 0, 5000, "Viscous friction."),

    valveCurve: z
      .enum(["straight", ...MPYE_CURVES])
      .optional()
      .meta({
        description: "Straight beyond a dead zone, or that of an MPYE-5 of the voltage or the current type.",
        defaultText: "by `conditions`",
      }),
    valveCentreVolts: setting("V", 4, 6, "`5.06`", "Where the valve is shut."),
    hysteresisMv: effect("mV", 0, 500, "The valve's hysteresis."),
    leakPercent: effect("%", 0, 10, "What each shut edge passes, of the valve's full flow."),

    trueMassKg: setting("kg", 0.1, 2000, "massKg + workpieceKg", "All that really moves."),
    trueSupplyBar: setting("bar", 0, 16, "supplyBar", "The real supply pressure."),
    trueValveLpm: setting("l/min", 10, 10_000, "valveLpm", "The valve's real nominal flow."),
    supplyDipBar: setting("bar", 0, 16, "`0`", "The supply dips by this much, for half a second at a time."),
    outsideForceN: setting(
      "N",
      -50_000,
      50_000,
      "`0`",
      "A force toward higher positions that comes and goes in steps.",
    ),
    upsetEveryS: setting(
      "s",
      1,
      3600,
      "`5`",
      "The time from one dip, or one step of the force, to the next.",
    ),
  });
}

/** A key, and the effect that it qualifies. */
const QUALIFIERS = [
  ["humHz", "humMv"],
  ["spikesPerS", "spikeVolts"],
  ["tubeBoreMm", "tubeLengthMm"],
  ["sprungHz", "sprungPercent"],
] as const;

/** startMm is checked with its axis, whose stroke and limits it depends on. */
export function checkSimulatedDrives(project: HardwareDraft): void {
  for (const drive of drivesOf<SimulatedDriveEntry>(project, "simulated")) {
    const { entry, place } = drive;
    checkSensorReach(drive);
    const lacks = (key: string): boolean => !place.at(key).isWritten;
    for (const [key, effect] of entry.conditions === "ordinary" ? [] : QUALIFIERS)
      if (entry[key] !== undefined && lacks(effect))
        place.at(key).warn(`it has no effect without ${effect}. Add that, or conditions: ordinary.`);
    if (entry.upsetEveryS !== undefined && lacks("supplyDipBar") && lacks("outsideForceN"))
      place
        .at("upsetEveryS")
        .warn("it has no effect without supplyDipBar or outsideForceN. Add one of them.");
  }
}

/** How the axis is built. The other keys are what may befall a real axis too, after its identification. */
export function buildOf(entry: SimulatedDriveEntry): Partial<SimulatedDriveEntry> {
  const { type, valveCurve, trueValveLpm, tubeLengthMm, tubeBoreMm, sensorLagMs, sensorUpdateMs } = entry;
  const conditions = entry.conditions === "clean" ? undefined : entry.conditions;
  return {
    type,
    conditions,
    valveCurve,
    trueValveLpm,
    tubeLengthMm,
    tubeBoreMm,
    sensorLagMs,
    sensorUpdateMs,
  };
}
