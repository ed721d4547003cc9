// A sensor that lies: for one sample, or from power-on.
import { describe, expect, test } from "vitest";
import { poweredOff, ready } from "../rig.ts";

const A = "N000 G01 G90 X100 FX30";

describe("one bad sample moves no standing axis", () => {
  const cases = [5.03, 4.9, 9, 0, 11, Number.NaN].flatMap((volts) => [0, 3, 10, 30].map((ms) => [volts, ms]));

  test.each(["RESET", "CLK_A", "ENABLE"])("if %s follows within 30 ms", async (input) => {
    const rig = await ready({ A });
    for (const [volts, afterMs] of cases) {
      rig.hold("ENABLE", input !== "ENABLE", 100);
      rig.plants.X.sensorForcedVolts = volts;
      rig.advance(1);
      rig.plants.X.sensorForcedVolts = undefined;
      rig.advance(afterMs);
      // With no fault to acknowledge, a CLK edge would be an order.
      rig.set(input, input !== "CLK_A" || rig.fault !== undefined);
      expect(rig.travelOver(200), `${volts} V, ${afterMs} ms before`).toBeLessThan(0.2);
      if (input === "ENABLE") rig.hold("RESET", true, 50);
      rig.set("RESET", false);
      expect([rig.fault, rig.device.axes[0].state]).toEqual([undefined, "Standstill"]);
      rig.hold(input, input === "ENABLE");
    }
  });
});

test("readings that never agree keep the regulator off, with a fault", async () => {
  let count = 0;
  const X = { advance() {}, sensorVolts: () => 5 + 0.03 * (count++ % 2) };
  const rig = await ready({ A }, { X });
  rig.until(() => {
    expect(rig.valveVolts("X")).toBe(5);
    return rig.fault;
  }, 1000);
  expect(rig.fault.name).toBe("sensor-jump");
});

describe("a sensor that reads the end of its range from power-on", () => {
  async function ordered(sensorVolts, selfTestMs) {
    const rig = await poweredOff({ A, selfTestMs });
    rig.plants.X.sensorVolts = sensorVolts;
    rig.powerOn().clock("A", 0);
    return { travelMm: rig.travelOver(2000), rig };
  }

  test.each([0, 10])(
    "%i V: an order moves the piston by under 40 mm, and the sensor is named",
    async (volts) => {
      const { rig, travelMm } = await ordered(() => volts, 50);
      expect(travelMm).toBeLessThan(40);
      expect(rig.fault).toMatchObject({
        name: "sensor-frozen",
        message: expect.stringMatching(/sensor wire/),
      });
    },
  );

  test("0 V with noise does the same, after the usual self-test", async () => {
    let count = 0;
    const { rig, travelMm } = await ordered(() => (count++ % 3) * 0.00015, 10_000);
    expect(travelMm).toBeLessThan(50);
    expect(rig.fault.message).toMatch(/sensor wire/);
  });
});
