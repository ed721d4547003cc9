// A cable pulled at any moment of a move, in virtual time. `npm run bench:cable` does this on many axes.
import { describe, expect, test } from "vitest";
import { COUPLERS, PulledCableRig } from "../../bench/link/pulled-cable.ts";
import { standardPlant } from "../../bench/motion/plants/matrix.ts";
import { driveKind } from "../../controller/hardware/kinds.ts";
import { loadProject } from "../../controller/index.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { ROOT } from "../cli/spawn.ts";
import { Cabinet, RC, RESET, STOP } from "../control/cabinet.ts";

const RATES = { maxSpeedMmS: 1000, maxAccelMmS2: 5000, toleranceMm: 0.5 };
const AXES = {
  X: standardPlant("built-in", { ...RATES, massKg: 8 }),
  Z: standardPlant("built-in", { ...RATES, massKg: 6, strokeMm: 300, boreMm: 32, angleDeg: 90 }),
};

describe.each(Object.keys(COUPLERS))("behind the watchdog of the %s", (model) => {
  test.each(Object.keys(AXES))("the reference cabinet's %s reaches its limits, and no end stop", (name) => {
    const rig = new PulledCableRig(AXES[name], COUPLERS[model]);
    rig.visitLimits();
    expect(rig.faults).toEqual([]);
    expect(rig.impactsMmS.length).toBeGreaterThan(400);
    expect(Math.max(...rig.impactsMmS)).toBe(0);
  });
});

test("an axis that is not told of the watchdog does strike one", () => {
  const rig = new PulledCableRig(AXES.X, COUPLERS.WAGO, false);
  rig.visitLimits();
  expect(Math.max(...rig.impactsMmS)).toBeGreaterThan(500);
});

test.each([
  ["cabinet-beckhoff", {}, 0.05],
  ["cabinet-beckhoff", { model: "750-362", terminals: [{ model: "750-550", channels: ["X"] }] }, 0.1],
  ["cabinet-beckhoff", { watchdogMs: 30 }, 0.03],
  ["cabinet-modbus", {}, 0.05],
])("the drive of %s with %j tells its axis of the watchdog", async (example, changes, holdS) => {
  const { axes, io } = await loadProject(`${ROOT}examples/${example}`);
  const kind = driveKind(axes.X.drive.type);
  const ports = [{ ...io[0], ...changes }];
  const channel = new AxisChannel();
  kind.open(axes.X.drive, { name: "X", ports, mailbox: kind.link.createMailbox() }).drive.sense(channel);
  expect(channel.linkHoldS).toBe(holdS);
});

test("an ISO path is slowed, so that the narrowed valve can follow it to the limit", async () => {
  const X = { limitsMm: [45, 455], toleranceMm: 0.5 };
  const A = "N0 G90 G0 X455\nM30";
  const cabinet = await Cabinet.of({ A, dialect: "fanuc", X, linked: ["X"], mode: "start-stop" });
  const [axis] = cabinet.device.axes;
  axis.channel.linkHoldS = 0.1;
  let lagMm = 0;
  cabinet.onTick = () => {
    lagMm = Math.max(lagMm, axis.servo.referenceMm - cabinet.wires.X.plant.positionMm);
  };
  cabinet.pulse(RESET);
  cabinet.run(2000);
  expect(cabinet.wires.X.plant.positionMm).toBeCloseTo(455, 0);
  expect(lagMm).toBeLessThan(5);
});

test.each([
  [40, 80, 260],
  [40, 130, 260],
  [260, 200, 40],
  [260, 130, 40],
])(
  "a load that was clamped on its way from %i past %i mm takes its next order",
  async (startMm, atMm, toMm) => {
    const lift = { strokeMm: 300, boreMm: 32, massKg: 6, angleDeg: 90, toleranceMm: 0.5 };
    const X = { ...lift, clamp: { output: "Q2.0" }, drive: { type: "simulated", startMm } };
    const cabinet = await Cabinet.of({ A: `N000 G02 X${toMm} FX50\nN001 G01 X150 FX50`, X, linked: ["X"] });
    const wiring = cabinet.wires.X;
    cabinet.device.axes[0].channel.linkHoldS = 0.05;
    cabinet.run(500);
    cabinet.clock("A", 0);
    while ((wiring.plant.positionMm - atMm) * (toMm - startMm) < 0 && !cabinet.fault) cabinet.run(1);
    wiring.isCut = true;
    cabinet.run(50);
    wiring.valveVolts = 5;
    wiring.plant.setClamp(false);
    cabinet.run(500);
    wiring.isCut = false;
    cabinet.hold(STOP, false, 300);
    expect(cabinet.fault.name).toBe("link-lost");
    cabinet.pulse(RESET);
    cabinet.hold(STOP, true, 300);
    cabinet.clock("A", 1);
    cabinet.run(2000);
    expect([cabinet.fault, cabinet.outputs & RC.A]).toEqual([undefined, RC.A]);
  },
);
