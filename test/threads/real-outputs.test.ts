// What the ports are shown while simulated axes stand in for real ones.
import { expect, test } from "vitest";
import { HeldValves } from "../../controller/hardware/held-valves.ts";
import { loadProject } from "../../controller/index.ts";
import { withSimulatedAxes } from "../../controller/simulation/simulated-axis.ts";
import { PortLinks } from "../../controller/threads/port-links.ts";
import { CONTROL, REAL_VALVES, Shared } from "../../controller/threads/shared-memory/shared.ts";
import { ProcessImage } from "../../spc200/process-image.ts";
import { READY } from "../../spc200/signals.ts";
import { writeProject } from "../rig.ts";
import { Board, SETTINGS } from "../spi/chip-models.ts";

test("every port but a server on loopback waits for the real valves, and none shows a real clamp released", async () => {
  const folder = writeProject({
    X: { clamp: { output: "Q2.0" }, drive: { type: "spi", sensorChannel: 0, valveChannel: 0 } },
    Y: { clamp: { output: "Q2.1" } },
    io: [
      { type: "modbus-server", port: 0 },
      { type: "modbus-server", port: 0, host: "0.0.0.0", allow: ["127.0.0.1"], inputs: [] },
      { type: "modbus-rtu-server", path: "/dev/ttyUSB0", inputs: [] },
      { type: "modbus-client", host: "127.0.0.1", write: [{ address: 0, signals: ["Q0"] }] },
      { type: "gpio", pins: { READY: 22 } },
    ],
  });
  const project = await loadProject(folder);
  const [shared, image] = [new Shared(), new ProcessImage()];
  image.outputs.set([READY, 0, 0b11]);
  shared.image.publish(image);
  const shown = (wired) => {
    const links = new PortLinks(wired, shared, shared.requests, () => {});
    return wired.io.map((_, port) => [...links.linkFor(port).read().outputs.subarray(0, 3)]);
  };
  const [simulated, live, barred] = [withSimulatedAxes(project), [READY, 0, 0b10], [0, 0, 0]];
  expect(shown(project)).toEqual(Array(5).fill([READY, 0, 0b11]));
  expect(shown(simulated)).toEqual([live, ...Array(4).fill(barred)]);
  shared.control[CONTROL.realValves] = REAL_VALVES.held;
  expect(shown(simulated)).toEqual(Array(5).fill(live));
  shared.control[CONTROL.realValves] = REAL_VALVES.lost;
  expect(shown(simulated)).toEqual([live, ...Array(4).fill(barred)]);
});

test("an SPI valve counts as held only while its converter confirms it, and is closed again after a power cut", () => {
  const [board, log] = [new Board(), []];
  const held = new HeldValves((level) => log.push(level));
  held.add("X", () => board.drives().add(SETTINGS));
  expect([held.hold(0), board.dac.volts(0)]).toEqual([true, 5]);
  board.dac.powerCycle();
  expect(held.hold(1)).toBe(false);
  for (let nowMs = 2; nowMs < 50; nowMs++) held.hold(nowMs);
  expect([held.hold(50), board.dac.volts(0), log]).toEqual([true, 5, ["info", "warning", "info"]]);
});
