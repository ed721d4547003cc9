// A sensor that lies: for one sample, or from power-on.
import { describe, expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { poweredOff, ready, writeProject } from "../rig.ts";
import { Cabinet, RC, RESET } from "./cabinet.ts";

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

describe("a 12-bit sensor, which reads a constant 0 V on the end stop", () => {
  function coarsen(plant) {
    const fine = plant.sensorVolts.bind(plant);
    plant.sensorVolts = () => Math.max(Math.round(fine() * 409.5), 0) / 409.5;
  }

  test("is not doubted when a valve that was out of reach has pressed the piston there", async () => {
    const cabinet = new Cabinet(await loadProject(writeProject({ A })), [], 7);
    const wiring = cabinet.wires.X;
    coarsen(wiring.plant);
    cabinet.run(100);
    cabinet.clock("A", 0);
    cabinet.run(100);
    Object.assign(wiring, { isCut: true, valveVolts: 3 });
    cabinet.run(8000);
    wiring.isCut = false;
    cabinet.run(500);
    cabinet.pulse(RESET);
    cabinet.run(300);
    expect([cabinet.fault, wiring.plant.positionMm]).toEqual([undefined, 0]);
    cabinet.clock("A", 0);
    cabinet.run(3000);
    expect([cabinet.fault, cabinet.outputs & RC.A]).toEqual([undefined, RC.A]);
  });

  test("is doubted if air presses the piston there at power-on, and the fault says what frees it", async () => {
    const rig = await poweredOff({ A, X: { drive: { type: "simulated", startMm: 0 } } });
    coarsen(rig.plants.X);
    rig.plants.X.setChambers(0, 6);
    rig.powerOn().clock("A", 0);
    rig.until(() => rig.fault, 1000);
    expect(rig.fault.message).toMatch(/order again/);
    let orders = 1;
    for (; rig.fault && orders < 9; orders++) {
      rig.reset();
      rig.advance(100);
      rig.clock("A", 0);
      rig.advance(1500);
    }
    expect(orders).toBeLessThanOrEqual(2);
    rig.expectAt("X", 100);
  });
});
