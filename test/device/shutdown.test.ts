// While the controller shuts down its regulators still brake the axes. Nothing may use them to start anew.
import { expect, test } from "vitest";
import { ready } from "../rig.ts";

const A = "N000 G00 G90 X100";

test.each([
  { kind: "jog", axis: "X", direction: 1, speedMmS: 50, press: 1 },
  { kind: "record", program: 1, record: 0 },
  {
    kind: "move",
    moves: [
      {
        axis: "X",
        targetMm: 100,
        shape: "fastest",
        speedMmS: 1000,
        accelMmS2: 5000,
        decelMmS2: 5000,
        qualityClass: 3,
      },
    ],
  },
  { kind: "step", task: "A" },
])("the panel's $kind is refused during a shutdown", async (command) => {
  const rig = await ready({ mode: "start-stop", A });
  const { commissioner, supervisor } = rig.device;
  commissioner.apply({ kind: "take" });
  supervisor.shutDown();
  const refusal = commissioner.apply(command);
  expect(rig.travelOver(300)).toBeLessThan(0.4);
  expect(refusal).toBe("The controller is shutting down.");
});

test("an edge during a shutdown does not switch on a regulator that a fault switched off", async () => {
  const rig = await ready({ A });
  rig.plants.X.sensorWireBroken = true;
  rig.advance(20);
  rig.plants.X.sensorWireBroken = false;
  rig.advance(20);
  rig.device.supervisor.shutDown();
  rig.pulse("CLK_A");
  expect([rig.fault?.stage, rig.device.axes[0].servo.phase]).toEqual(["B", "off"]);
});
