// A device in virtual time whose panel has control, with its ports, its true cylinder and a hand within reach.
import { expect } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { Device } from "../../controller/scan/device.ts";
import { REQUEST, RequestQueue } from "../../controller/scan/request-queue.ts";
import { SimulatedCommands } from "../../controller/simulation/simulated-commands.ts";
import { CalibratedDrive } from "../../io/calibrated-drive.ts";
import { configuredCylinder } from "../../io/simulated/configured-cylinder.ts";
import { SimulatedDrive } from "../../io/simulated/simulated-drive.ts";
import { AXIS_STATUS, NUDGE_OUTCOMES } from "../../spc200/process-image.ts";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { AXIS, writeProject } from "../rig.ts";

export const SERVER = { isServer: true, inputMasks: [0x3ff] };

/** `trueVolts`: what the sensor really gives at the ends. `calibration`: what the project believes. */
export async function bench({
  ports = [SERVER],
  X = {},
  trueVolts = [0, 10],
  calibration = {},
  prepare,
  ...rest
} = {}) {
  const project = await loadProject(
    writeProject({ A: "N000 G00 G90 X450", axes: { X: { ...AXIS, ...X } }, ...rest }),
  );
  const cylinder = configuredCylinder(project.axes.X, project.axes.X.drive, project.axes.X.drive.startMm, 7);
  prepare?.(cylinder);
  const wired = new SimulatedDrive({
    advance: (volts, seconds) => cylinder.advance(volts, seconds),
    setClamp: (released) => cylinder.setClamp(released),
    sensorVolts: () => trueVolts[0] + ((trueVolts[1] - trueVolts[0]) * cylinder.sensorVolts()) / 10,
  });
  const requests = new RequestQueue();
  const device = new Device(project, {
    requests,
    portNames: ports.map(() => "port"),
    portInputs: ports,
    driveOf: () => new CalibratedDrive(wired, { sensorVolts: [0, 10], invertValve: false, ...calibration }),
    report: () => {},
  });
  const simulated = new SimulatedCommands(device, new Map([["X", cylinder]]));
  const { image } = device;
  const push = (...all) =>
    requests.push(
      all.map(([kind, index, mask, value]) => ({ kind, index, mask, value, atMs: device.nowMs })),
    );
  const rig = {
    device,
    cylinder,
    image,
    run(ms, each = () => {}) {
      for (let done = 0; done < ms; done++) {
        simulated.update();
        device.scan(device.nowMs + 1);
        each();
      }
    },
    send(command, ms = 1) {
      const refusal = ["push", "inject"].includes(command.kind)
        ? simulated.apply(command)
        : device.commissioner.apply(command);
      rig.run(ms);
      return refusal;
    },
    do: (command, ms = 1) => expect(rig.send(command, ms)).toBeUndefined(),
    /** As a port's first image. */
    deliver(port, levels, ms = 10) {
      const [mask] = ports[port].inputMasks;
      push([REQUEST.firstInputs, 0, mask, levels & mask], [REQUEST.portBack, port, 0, 0]);
      rig.run(ms);
    },
    lose(port) {
      push([REQUEST.hostLost, port, 0, 0], [REQUEST.dropInputs, 0, ports[port].inputMasks[0] & ~ENABLE, 0]);
      rig.run(10);
    },
    /** ENABLE, STOP and READY. */
    levels: () => [image.inputs[0] & ENABLE, image.inputs[0] & STOP, image.outputs[0] & READY].map(Math.sign),
    status: (name) => image.axisStatus[AXIS_STATUS[name]],
    pushTo: (share) => rig.do({ kind: "push", axis: "X", share }, 2300),
    teachEnds() {
      for (const [share, end] of [
        [0, "lower"],
        [1, "upper"],
      ]) {
        rig.pushTo(share);
        rig.do({ kind: "teach-end", axis: "X", end });
      }
    },
    nudged(each) {
      rig.do({ kind: "nudge", axis: "X" });
      for (let ms = 0; ms < 20_000 && rig.nudge() === "running"; ms += 10) rig.run(10, each);
      return rig.nudge();
    },
    nudge: () => NUDGE_OUTCOMES[rig.status("nudge")],
  };
  device.scan(0);
  rig.run(100);
  rig.do({ kind: "take" });
  return rig;
}
