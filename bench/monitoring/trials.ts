// The injected faults that monitoring is measured on. Each trial returns its rig at the instant of the event.
import type { FaultName } from "../../spc200/faults/faults.ts";
import type { PlantSpec } from "../motion/plants/matrix.ts";
import { AxisRig } from "./axis-rig.ts";

export type Trial = (spec: PlantSpec) => AxisRig;

/** Odd seeds work downward. */
function along(spec: PlantSpec, share: number): number {
  return spec.seed % 2 ? 1 - share : share;
}

function placed(spec: PlantSpec, share: number, changes: Partial<PlantSpec["truth"]> = {}): AxisRig {
  return new AxisRig({
    ...spec,
    truth: { ...spec.truth, startMm: along(spec, share) * spec.truth.strokeMm, ...changes },
  });
}

/** It has made a move, and holds. */
function holding(spec: PlantSpec): AxisRig {
  const rig = placed(spec, 0.4).enable();
  rig.start(along(spec, 0.3), 300);
  rig.finish();
  rig.run(0.5);
  return rig;
}

function moving(spec: PlantSpec, speedMmS: number): AxisRig {
  const rig = holding(spec);
  const startMm = rig.cylinder.positionMm;
  rig.start(along(spec, 0.85), speedMmS);
  rig.runUntil(3, () => Math.abs(rig.cylinder.positionMm - startMm) > 0.06 * speedMmS);
  return rig;
}

function blocked(spec: PlantSpec, speedMmS: number): AxisRig {
  const rig = moving(spec, speedMmS);
  rig.cylinder.obstacleMm = rig.cylinder.positionMm + (spec.seed % 2 ? -0.01 : 0.01);
  return rig;
}

/** The supply is vented, and the chambers have run empty. A vertical load sinks onto the air that is trapped below it. */
function airless(rig: AxisRig): AxisRig {
  rig.cylinder.airLost = true;
  rig.cylinder.setChambers(0, 0);
  return rig;
}

function standingAirless(spec: PlantSpec): AxisRig {
  const rig = airless(placed(spec, 0.3));
  rig.run(1.5);
  return rig.enable();
}

function orderedAirless(spec: PlantSpec): AxisRig {
  const rig = standingAirless(spec);
  rig.run(0.1);
  rig.start(0.5, 500);
  return rig;
}

function miswired(spec: PlantSpec, fault: "hosesSwapped" | "sensorReversed"): AxisRig {
  const rig = placed(spec, 0.3);
  rig.cylinder[fault] = true;
  rig.enable().start(0.5, 500);
  return rig;
}

function deadFromPowerOn(spec: PlantSpec): AxisRig {
  const rig = suffering(placed(spec, 0.3), { sensorForcedVolts: 0 });
  rig.enable().start(0.5, 500);
  return rig;
}

function suffering(rig: AxisRig, injected: Partial<AxisRig["cylinder"]>): AxisRig {
  Object.assign(rig.cylinder, injected);
  return rig;
}

function dragged(spec: PlantSpec): AxisRig {
  const rig = holding(spec);
  const { boreMm, supplyBar } = rig.settings;
  const fullForceN = (Math.PI / 40) * boreMm ** 2 * supplyBar;
  // The full force then gives 100 mm/s.
  Object.assign(rig.cylinder.parameters, { viscousNsM: 10 * fullForceN });
  rig.start(along(spec, 0.95), 500);
  return rig;
}

function delayed(spec: PlantSpec): AxisRig {
  const rig = placed(spec, 0.4, { delayScans: 20 });
  rig.enable().start(0.5, 300);
  return rig;
}

export const FAULT_TRIALS: readonly (readonly [label: string, expected: FaultName, Trial])[] = [
  ["Obstacle at 500 mm/s", "obstacle", (spec) => blocked(spec, 500)],
  ["Obstacle at 50 mm/s", "obstacle", (spec) => blocked(spec, 50)],
  ["No air, then an order", "no-air", orderedAirless],
  ["Supply vented at 200 mm/s", "no-air", (spec) => suffering(moving(spec, 200), { airLost: true })],
  ["Swapped hoses, first move", "wrong-direction", (spec) => miswired(spec, "hosesSwapped")],
  ["Reversed sensor, first move", "wrong-direction", (spec) => miswired(spec, "sensorReversed")],
  [
    "Hoses swapped at 500 mm/s",
    "wrong-direction",
    (spec) => suffering(moving(spec, 500), { hosesSwapped: true }),
  ],
  [
    "Hoses swapped at 1,500 mm/s",
    "wrong-direction",
    (spec) => suffering(moving(spec, 1500), { hosesSwapped: true }),
  ],
  ["0 V from power-on, then an order", "sensor-frozen", deadFromPowerOn],
  ["Jump of 5 mm at rest", "sensor-jump", (spec) => suffering(holding(spec), { sensorOffsetMm: 5 })],
  ["Jump of 5 mm at 500 mm/s", "sensor-jump", (spec) => suffering(moving(spec, 500), { sensorOffsetMm: 5 })],
  ["Freeze at rest", "sensor-frozen", (spec) => suffering(holding(spec), { sensorFrozen: true })],
  ["Freeze at 500 mm/s", "sensor-frozen", (spec) => suffering(moving(spec, 500), { sensorFrozen: true })],
  [
    "10.8 V at 500 mm/s",
    "sensor-out-of-range",
    (spec) => suffering(moving(spec, 500), { sensorForcedVolts: 10.8 }),
  ],
  ["Drag that allows 100 of 500 mm/s", "following-error", dragged],
  ["20 ms of unknown delay", "oscillation", delayed],
];

function waited(rig: AxisRig, seconds: number): AxisRig {
  rig.runUntil(seconds, () => rig.faults.length > 0);
  return rig;
}

/** Just before the fault would come, at worst: any time up to then, drawn evenly. */
function beforeFault(trial: Trial): Trial {
  return (spec) => {
    const rig = trial(spec);
    const untilFaultS = waited(trial(spec), 5).timeS - rig.timeS;
    return waited(rig, (((spec.seed * 0.618) % 1) * 0.95 + 0.05) * untilFaultS);
  };
}

function afterFault(trial: Trial): Trial {
  return (spec) => {
    const rig = waited(trial(spec), 5);
    rig.run(0.5);
    return rig;
  };
}

function freed(trial: Trial): Trial {
  return (spec) => suffering(trial(spec), { obstacleMm: undefined, airLost: false });
}

function empty(spec: PlantSpec, share: number): AxisRig {
  const rig = airless(placed(spec, share));
  rig.run(1.5);
  return suffering(rig, { airLost: false });
}

/** Enabled in the very scan in which the air comes on, so that no leak has filled the chambers. */
function switchedOn(rig: AxisRig): AxisRig {
  rig.enabled = true;
  return rig;
}

function pressedHome(spec: PlantSpec): AxisRig {
  const rig = placed(spec, 0);
  const { supplyBar } = rig.settings;
  rig.cylinder.setChambers(spec.seed % 2 ? supplyBar : 0, spec.seed % 2 ? 0 : supplyBar);
  return rig.enable();
}

/** The air came on 0.3 s ago, so the piston may be drifting as the chambers fill. */
function swappedAndFilling(spec: PlantSpec, share: number): AxisRig {
  const rig = placed(spec, share);
  rig.cylinder.hosesSwapped = true;
  rig.cylinder.setChambers(0, 0);
  return rig.enable();
}

function firstMove(rig: AxisRig): AxisRig {
  rig.run(0.1);
  rig.start(0.5, 200);
  return rig;
}

export const LEAP_TRIALS: readonly (readonly [label: string, Trial])[] = [
  ["Obstacle gives way before the fault, 50 mm/s ordered", freed(beforeFault((spec) => blocked(spec, 50)))],
  ["Obstacle gives way before the fault, 500 mm/s ordered", freed(beforeFault((spec) => blocked(spec, 500)))],
  ["Obstacle gives way after the fault", freed(afterFault((spec) => blocked(spec, 500)))],
  ["Air returns before the fault, 500 mm/s ordered", freed(beforeFault(orderedAirless))],
  ["Air returns after the fault", freed(afterFault(orderedAirless))],
  ["Enabled with empty chambers", (spec) => switchedOn(empty(spec, 0.3))],
  ["Enabled with empty chambers, on an end stop", (spec) => switchedOn(empty(spec, 0))],
  ["Enabled while pressed against an end stop", pressedHome],
  ["Enabled with swapped hoses, chambers still filling", (spec) => swappedAndFilling(spec, 0.3)],
  [
    "Enabled with swapped hoses, chambers still filling, on an end stop",
    (spec) => swappedAndFilling(spec, 0),
  ],
  ["First move, 200 mm/s, with empty chambers", (spec) => firstMove(switchedOn(empty(spec, 0.3)))],
  ["First move, 200 mm/s, empty on an end stop", (spec) => firstMove(switchedOn(empty(spec, 0)))],
  ["First move, 200 mm/s, pressed against an end stop", (spec) => firstMove(pressedHome(spec))],
];
