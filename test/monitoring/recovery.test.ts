import { expect, test } from "vitest";
import { nameplateCylinder } from "../../io/simulated/cylinder.ts";
import { faultCode } from "../../spc200/faults/faults.ts";
import { poweredOff, ready } from "../rig.ts";

const A = "N000 G01 G90 X450 FX20\nN001 G01 G90 X200 FX20";

const switched = (name, broken, mended) => (plant, on) => {
  plant[name] = on ? broken : mended;
};

function delayed(plant, on) {
  const { advance } = Object.getPrototypeOf(plant);
  const waiting = Array(20).fill(5);
  plant.advance = on
    ? (volts, seconds) => {
        waiting.push(volts);
        advance.call(plant, waiting.shift(), seconds);
      }
    : advance;
}

test.each([
  ["obstacle", "obstacle", "C", switched("obstacleMm", 300, undefined)],
  [
    "no air",
    "no-air",
    "C",
    (plant, on) => {
      plant.airLost = on;
      if (on) plant.setChambers(0, 0);
    },
  ],
  [
    "drag",
    "following-error",
    "C",
    (plant, on) => Object.assign(plant.parameters, { viscousNsM: on ? 3000 : 60 }),
  ],
  ["swapped hoses", "wrong-direction", "B", switched("hosesSwapped", true, false)],
  ["a jump", "sensor-jump", "B", switched("sensorOffsetMm", 5, 0)],
  ["a freeze", "sensor-frozen", "B", switched("sensorFrozen", true, false)],
  ["10.8 V", "sensor-out-of-range", "B", switched("sensorForcedVolts", 10.8, undefined)],
  ["20 ms of delay", "oscillation", "B", delayed],
])(
  "%s: %s, stage %s, drops READY; once mended, nothing moves until an order",
  async (_, name, stage, inject) => {
    const { axes } = (await poweredOff({ A })).device;
    const X = nameplateCylinder(axes[0].settings, 250, 1);
    const rig = await ready({ A, X: { timeoutS: 3 } }, { X });
    rig.advance(300);
    inject(X, true);
    rig.select(0);
    rig.hold("CLK_A", !rig.fault);
    rig.hold("CLK_A", false);
    rig.until(() => rig.fault, 3000);
    rig.advance(1500);
    expect(rig.fault).toMatchObject({
      code: faultCode(name, "X"),
      stage,
      remedy: expect.stringMatching(/\w/),
    });
    expect(rig.levels("READY", "ACK_A")).toEqual([0, 0]);
    if (stage === "B") expect(rig.valveVolts("X")).toBe(5);

    inject(X, false);
    expect(rig.travelOver(500)).toBeLessThan(2);
    expect(rig.get("READY")).toBe(false);
    rig.pulse("RESET");
    expect([rig.fault, rig.get("READY")]).toEqual([undefined, true]);
    expect(rig.travelOver(1000)).toBeLessThan(1);

    rig.order("A", 1);
    rig.expectAt("X", 200);
  },
);
