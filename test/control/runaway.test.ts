// A loop that turns against its own axis.
import { expect, test } from "vitest";
import { ready } from "../rig.ts";

const A = "N000 G01 G90 X50 FX50\nN001 G01 G90 X450 FX0\nN002 G01 G90 X450 FX20";

test.each([
  ["level", {}],
  ["vertical", { angleDeg: 90 }],
])("hoses that are swapped in mid-move do not drive a %s axis into its end stop", async (_, X) => {
  for (const record of [1, 2]) {
    for (const atMm of [52, 80, 250, 400, 445]) {
      const rig = await ready({ A, X });
      const plant = rig.plants.X;
      rig.order("A", 0);
      rig.clock("A", record);
      rig.until(() => plant.positionMm > atMm);
      plant.hosesSwapped = true;
      rig.until(() => rig.fault, 200);
      expect(rig.fault).toMatchObject({
        name: "wrong-direction",
        remedy: expect.stringMatching(/^Check the hoses/),
      });
      expect(rig.valveVolts("X")).toBe(5);
      rig.advance(1000);
      expect(plant.impactMmS, `record ${record}, at ${atMm} mm`).toBe(0);
    }
  }
});

test("a regulator that opens the valve fully is shut off in time, by a guard that needs nothing of it", async () => {
  const rig = await ready({ A, X: { massKg: 15 } });
  const [{ servo }] = rig.device.axes;
  rig.order("A", 0);
  rig.clock("A", 2);
  rig.until(() => rig.plants.X.positionMm > 300);
  servo.regulator.follow = () => Object.assign(servo.regulator, { volts: 8 });
  rig.advance(1000);
  expect([rig.fault?.name, rig.fault?.stage, rig.valveVolts("X")]).toEqual(["runaway", "B", 5]);
  expect(rig.plants.X.impactMmS).toBeLessThan(300);
});
