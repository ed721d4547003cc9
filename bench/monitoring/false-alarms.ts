// Works a sound axis hard, and collects the faults that monitoring raises on it.
import type { AxisMove } from "../../spc200/motion/axis/travel.ts";
import { drawPlant, type Physics } from "../motion/plants/matrix.ts";
import { ordinaryPlant } from "../motion/plants/ordinary.ts";
import type { LoopOptions } from "../motion/rig.ts";
import { AxisRig } from "./axis-rig.ts";

export interface Setting extends LoopOptions {
  readonly physics?: Physics;
  readonly identified?: boolean;
  readonly ordinary?: boolean;
}

export const SETTINGS: Record<string, Setting> = {
  "1 ms scan": {},
  "1 ms scan, identified": { identified: true },
  "thermal plant, identified": { physics: "thermal", identified: true },
  "ordinary axes": { ordinary: true },
  "ordinary axes, identified": { ordinary: true, identified: true },
  "late scans, and up to 30 missed": { lateShare: 0.05, missedShare: 0.003, mostMissed: 30 },
  "12-bit sensor": { sensorBits: 12 },
  "5 ms scan": { scanMs: 5, sensorBits: 12 },
  "10 ms scan": { scanMs: 10 },
  "5 ms link": { link: { cycleMs: 5, delayMs: 4 } },
};

function anyOrder(rig: AxisRig): AxisMove {
  const { strokeMm } = rig.settings;
  const kind = rig.pick("long", "long", "short", "slow", "end");
  const nearMm = Math.min(Math.max(rig.plant.positionMm + rig.dice.between(-8, 8), 0), strokeMm);
  const targetMm =
    kind === "long" ? rig.dice.between(0, strokeMm) : kind === "end" ? rig.pick(0, strokeMm) : nearMm;
  const speedMmS = kind === "slow" ? rig.dice.between(5, 30) : rig.pick(500, 3000, 3000);
  return rig.order(targetMm, speedMmS, rig.pick(3000, 30_000), rig.pick("fastest", "sine", "trapezoid"));
}

/** Positioning timeouts are left out: whether an axis meets its tolerance is the regulator's matter. */
export function falseAlarms(seed: number, setting: Setting, moves: number): string[] {
  const rig = new AxisRig((setting.ordinary ? ordinaryPlant : drawPlant)(seed, setting.physics), setting);
  const { axis } = rig.enable();
  if (setting.identified) rig.identify();
  rig.run(0.1);
  for (let i = 0; i < moves && axis.state !== "ErrorStop"; i++) {
    rig.runUntil(2, () => axis.prepare());
    if (!axis.prepare()) continue;
    axis.start(anyOrder(rig));
    const upset = rig.pick("none", "none", "stop", "takeover");
    if (upset !== "none") rig.runUntil(rig.dice.between(0.02, 0.4), () => !axis.move);
    const next = anyOrder(rig);
    if (upset === "stop") axis.cut();
    else if (upset === "takeover" && axis.move && axis.servo.missingPathMm(next) <= 0) axis.start(next);
    rig.finish();
    rig.run(rig.pick(0, 0.05, 0.5));
  }
  return rig.faults
    .filter(({ name }) => name !== "positioning-timeout")
    .map(({ name, detail }) => `${name}: seed ${seed}, ${detail}`);
}
