// No acknowledgement clears a fault that the host has not seen.
import { expect, test } from "vitest";
import { STATUS } from "../../spc200/process-image.ts";
import { ready } from "../rig.ts";

const A = "N000 G00 G90 X100";

test("a stage B fault replaces a stage C fault that stands", async () => {
  const rig = await ready({ A });
  rig.clock("A", 31);
  rig.plants.X.sensorOffsetMm = 30;
  rig.advance(7);
  expect(rig.fault.name).toBe("sensor-jump");
  expect(rig.device.image.status[STATUS.faultCode]).toBe(0x7104);
});

test("a RESET that was on its way when the graver fault came does not clear it", async () => {
  const rig = await ready({ A });
  rig.clock("A", 31);
  rig.hold("RESET", true, 2);
  rig.plants.X.sensorOffsetMm = 30;
  rig.advance(10);
  rig.hold("RESET", false);
  expect([rig.fault?.name, rig.get("READY")]).toEqual(["sensor-jump", false]);
  rig.pulse("RESET");
  expect(rig.get("READY")).toBe(true);
});

test.each([
  ["a pulse", (rig) => rig.pulse("RESET")],
  ["a reset", (rig) => rig.reset()],
  [
    "both tasks' CLK at once",
    (rig) => {
      for (const level of [true, false]) {
        rig.set("CLK_A", level);
        rig.hold("CLK_B", level);
      }
    },
  ],
])("of two stage B faults, %s clears one and shows the other", async (_, acknowledge) => {
  const rig = await ready({ A });
  rig.plants.X.sensorOffsetMm = 30;
  rig.advance(5);
  rig.plants.Y.sensorOffsetMm = 30;
  rig.advance(20);
  const shown = [rig.fault.code];
  for (const _ of [1, 2]) {
    acknowledge(rig);
    shown.push(rig.fault?.code);
  }
  expect(shown).toEqual(["00007104", "00007204", undefined]);
});
