// The coupler's port and drives, from a project file, against the models. No plant and no scan: the tests play those.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hardwareOf } from "../../controller/hardware/hardware.ts";
import { ScanDrives } from "../../controller/hardware/scan-drives.ts";
import { createMailboxes, ThreadIo } from "../../controller/hardware/thread-io.ts";
import { loadProject } from "../../controller/index.ts";
import { writeSafeState } from "../../controller/safety/safe-state.ts";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { SharedParts } from "../../io/shared-parts.ts";
import { AxisChannel } from "../../spc200/motion/channel.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { ENABLE, READY } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { refuse } from "../hardware/coupler-device.mjs";
import { FakeLink } from "../modbus/fixtures.ts";
import { AXIS, writeProject } from "../rig.ts";
import { couplerModel } from "./models.mjs";
import { RAILS, railOf } from "./rails.ts";

const AXES = ["X", "Y", "Z", "U"];
const SHUT = expect.closeTo(5, 2);
const UNGUARDED_MS = 5000;

async function cabinet(model, { rail = railOf(model), ...options } = {}) {
  const device = couplerModel({ ...rail, ...options });
  await device.listen();
  // Last of all, so that no clock runs backwards under a running link.
  onTestFinished(() => void vi.restoreAllMocks());
  onTestFinished(() => device.cut());
  const requests = [];
  device.after = (request) => requests.push(request);
  const port = {
    type: "coupler",
    model,
    host: "127.0.0.1",
    port: device.port,
    timeoutMs: 2000,
    terminals: RAILS[model],
  };
  const axes = Object.fromEntries(AXES.map((name) => [name, { ...AXIS, drive: { type: "coupler" } }]));
  const project = await loadProject(writeProject({ axes, io: [{ ...port, ...options.port }] }));
  const valves = () => device.valves.map((_, channel) => device.valveVolts(channel));
  return { device, requests, valves, project, hardware: hardwareOf(project) };
}

/** As the link thread and the scan would. The regulators ask for 6, 7, 8 and 9 V until their link is lost. */
async function start({ project, hardware }, link = new FakeLink()) {
  const mailboxes = createMailboxes(hardware);
  const io = new ThreadIo(hardware, mailboxes);
  const drives = new ScanDrives(() => {});
  drives.open(project, mailboxes);
  const channels = AXES.map(() => new AxisChannel());
  const scan = () => {
    for (const [index, name] of AXES.entries()) {
      drives.of(name).sense(channels[index]);
      if (channels[index].linkLost) channels[index].valveVolts = 5;
      drives.of(name).actuate(channels[index]);
    }
    link.image.status[STATUS.scanCount]++;
    link.image.status[STATUS.valveLost] = Number(channels.some(({ valveLost }) => valveLost));
  };
  const scanner = setInterval(scan, 1);
  onTestFinished(() => {
    clearInterval(scanner);
    return io.close();
  });
  await io.open(() => link, link.log.bind(link));
  const isUp = () => channels.every(({ linkLost, sensorVolts }) => !linkLost && !Number.isNaN(sensorVolts));
  return { io, link, channels, isUp, log: () => link.warnings.join("\n") };
}

async function moving(model, options?) {
  const rig = await cabinet(model, options);
  const run = await start(rig);
  await eventually(run.isUp).toBe(true);
  for (const [index, channel] of run.channels.entries()) channel.valveVolts = 6 + index;
  run.link.image.outputs[0] = READY;
  await eventually(() => [rig.valves().slice(0, 4), rig.device.outputs.join("")]).toEqual([
    [6, 7, 8, 9].map((volts) => expect.closeTo(volts, 2)),
    "10000001",
  ]);
  return { ...rig, ...run };
}

/** From now on: whether a valve is ever open with its supply on, or any output but VALVE_POWER is on. */
function watchForHarm({ device, valves, link }) {
  const seen = { harm: false };
  link.image.outputs[0] = 0;
  device.before = device.after = () => {
    const [power, ...others] = device.outputs;
    seen.harm ||=
      others.some(Boolean) || (power === 1 && valves().some((volts) => Math.abs(volts - 5) > 0.01));
  };
  return seen;
}

/** Lets the time pass in which an EK9000 takes no fallback, once spc200 waits for that. */
async function skipUnguardedTime({ log }) {
  await eventually(log).toMatch(/so spc200 waits/);
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + UNGUARDED_MS);
}

describe.each(Object.keys(RAILS))("%s", (model) => {
  const comesBack = async (rig) => {
    if (model === "EK9000") await skipUnguardedTime(rig);
    await eventually(() => rig.isUp() && rig.device.outputs[0] === 1 && rig.device.fedAtMs > 0).toBe(true);
    expect(rig.valves()).toEqual(rig.valves().map(() => SHUT));
  };

  test("each sensor, valve and signal is on its terminal, and an unused analogue output has 5 V", async () => {
    const { device, channels, link, valves } = await moving(model);
    for (const index of AXES.keys()) device.setSensor(index, 1 + 2 * index);
    device.inputs[9] = 1;
    await eventually(() => channels.map(({ sensorVolts }) => sensorVolts)).toEqual(
      [1, 3, 5, 7].map((volts) => expect.closeTo(volts, 2)),
    );
    await eventually(() => link.inputWrites.at(-1)[0]).toBe(ENABLE);
    expect(valves().slice(4)).toEqual(model === "EK9000" ? [] : [SHUT, SHUT]);
  });

  test("four axes, the signals and the health check take at most two requests a cycle", async () => {
    const { requests } = await moving(model);
    requests.length = 0;
    await eventually(() => requests.length).toBeGreaterThan(150);
    const sequence = requests.map(({ functionCode }) => (functionCode === 23 ? "axes" : "other")).join(" ");
    expect(sequence).not.toContain("other other");
    expect(requests.some(({ read }) => read?.start >= 0x1000)).toBe(true);
  });

  test("its watchdog is on, and a client that only reads does not feed it", async () => {
    const { device } = await moving(model);
    expect(device.watchdogMs).toBe(model === "EK9000" ? 50 : 100);
    const { fedAtMs } = device;
    device.answer(Buffer.of(4, 0, 0, 0, 1), {});
    expect([fedAtMs > 0, device.fedAtMs]).toEqual([true, fedAtMs]);
  });

  test("after a pulled cable it comes back by itself, with no valve open and no old output", async () => {
    const rig = await moving(model, { port: { timeoutMs: 150 } });
    rig.device.silent = true;
    rig.device.runOut();
    expect(rig.device.outputs).not.toContain(1);
    expect(rig.valves()).toEqual(rig.valves().map(() => (model === "EK9000" ? SHUT : 0)));
    const seen = watchForHarm(rig);
    await eventually(() => rig.link.losses.length > 0 && !rig.isUp()).toBe(true);
    rig.device.silent = false;
    await comesBack(rig);
    expect(seen.harm).toBe(false);
  });

  test("after its own power cut it is set up anew, and VALVE_POWER waits for the 5 V", async () => {
    const rig = await moving(model);
    await rig.device.switchOffAndOn();
    const seen = watchForHarm(rig);
    await eventually(() => rig.isUp() && rig.device.outputs[0] === 1).toBe(true);
    expect([seen.harm, rig.device.watchdogMs <= 100, rig.link.losses.length]).toEqual([false, true, 1]);
  });

  test("a failed terminal bus is a loss for the axes and the signals, though every request is answered", async () => {
    const rig = await moving(model);
    rig.device.stopBus();
    await eventually(() => rig.link.losses).toEqual([
      expect.stringMatching(/E-bus .* has stopped|reports error 4/),
    ]);
    await eventually(() => rig.channels.map(({ valveVolts }) => valveVolts)).toEqual([5, 5, 5, 5]);
  });

  test("the stop hook gets past a watchdog that has run out, and leaves 5 V that no watchdog takes away", async () => {
    const { device, hardware, valves } = await cabinet(model);
    // As a killed controller leaves it.
    Object.assign(device, { fallback: 2, fedAtMs: 0 });
    device.words.fill(30_000);
    device.coils.fill(1);
    device.runOut();
    expect(await writeSafeState(hardware)).toEqual([]);
    device.runUntil(performance.now() + 60_000);
    expect([valves(), device.outputs.join(""), device.isLatched]).toEqual([
      valves().map(() => SHUT),
      "00000000",
      false,
    ]);
  });

  test("a shutdown leaves 5 V and 0, with the watchdog off", async () => {
    const { io, device, valves } = await moving(model);
    expect(await io.close()).toEqual([]);
    expect([valves(), device.outputs.join(""), device.fedAtMs]).toEqual([
      valves().map(() => SHUT),
      "00000000",
      undefined,
    ]);
  });

  test("a second connection can close the valves, and leaves the signals and the watchdog alone", async () => {
    const { device, hardware, requests } = await moving(model);
    requests.length = 0;
    expect(await writeSafeState(hardware, undefined, "valves")).toEqual([]);
    const closings = requests.filter(({ write, read }) => write?.table === "holding register" && !read);
    const firstValve = model === "EK9000" ? 0x800 : 0;
    expect(closings.map(({ write }) => write.start - firstValve)).toEqual(
      expect.arrayContaining([0, 1, 2, 3]),
    );
    expect([device.outputs.join(""), device.fedAtMs > 0]).toEqual(["10000001", true]);
  });

  test("a watchdog that another client stops is a loss, and is started again", async () => {
    const { device, hardware, link } = await moving(model);
    await writeSafeState(hardware);
    await eventually(() => link.losses).toEqual([expect.stringMatching(/watchdog/)]);
    await eventually(() => device.fedAtMs).toBeGreaterThan(0);
  });

  test("while it refuses the safe values, its watchdog stays on", async () => {
    const { device, link, valves, requests } = await moving(model);
    let refusals = 0;
    device.before = ({ write }) => write?.start < 0x1000 && refuse(++refusals % 2 ? 4 : 6);
    requests.length = 0;
    await eventually(() => refusals > 20 && link.losses.length > 0).toBe(true);
    expect(requests.filter(({ write }) => write)).toEqual([]);
    device.runOut();
    expect([valves()[0], device.outputs[0]]).toEqual([model === "EK9000" ? SHUT : 0, 0]);
    device.before = () => {};
  });

  test("a second connection that only closes the valves leaves a watchdog that has run out as it is", async () => {
    const { device, hardware } = await cabinet(model);
    Object.assign(device, { fallback: 2, fedAtMs: 0 });
    device.runOut();
    const writes = [];
    const answer = vi.spyOn(device, "answer");
    device.after = ({ write }) => write && writes.push(write);
    const parts = new SharedParts({ takesOver: true });
    void writeSafeState(hardware, parts, "valves");
    await eventually(() => answer.mock.calls.length).toBeGreaterThan(20);
    await parts.close();
    expect([device.isLatched, writes]).toEqual([true, []]);
  });

  test("a rail that differs from the list is named, and nothing is written to it", async () => {
    const rig = await cabinet(model, { rail: railOf(model, RAILS[model].toSpliced(2, 1)) });
    const { log, isUp } = await start(rig);
    expect(log()).toMatch(
      /has (EL2008 as terminal 3, where the project lists EL4102|750-468 as terminal 2, where the project lists 750-562)/,
    );
    expect([isUp(), rig.requests.filter(({ write }) => write)]).toEqual([false, []]);
    await rig.device.cut();
  });

  test("a coupler of the other make is named, and nothing is written to it", async () => {
    const rig = await cabinet(model, { rail: railOf(Object.keys(RAILS).find((other) => other !== model)) });
    expect((await start(rig)).log()).toMatch(`is no ${model}`);
    expect(rig.requests.filter(({ write }) => write)).toEqual([]);
  });
});

describe("EK9000", () => {
  test.each([[["old"]], [["new"]], [["old", "new"]]])(
    "terminals with the %j settings fall back to 5 V, and are written only once",
    async (coe) => {
      const rig = await moving("EK9000", { coe });
      const { coeWrites } = rig.device;
      await rig.device.switchOffAndOn();
      await eventually(() => rig.device.outputs[0]).toBe(1);
      rig.device.runOut();
      expect([rig.valves(), rig.device.coeWrites]).toEqual([[SHUT, SHUT, SHUT, SHUT], coeWrites]);
    },
  );

  test("a terminal that cannot fall back to 5 V is named, is not tried again at once, and the valves get no supply", async () => {
    const rig = await cabinet("EK9000", { coe: [] });
    const link = new FakeLink();
    void start(rig, link);
    await eventually(() => link.warnings.join()).toMatch(
      /Terminal 3 .* an EL4102, cannot be made to fall back to 5 V/,
    );
    // The port's own attempt pauses before it sets the terminals up again.
    await eventually(() => link.warnings.join()).toMatch(/not reached yet/);
    await new Promise((resolve) => setTimeout(resolve, 100));
    const setUps = rig.requests.filter(({ read }) => read?.start === 0x1010).length;
    expect([setUps, link.image.status[STATUS.valveLost], rig.device.outputs[0]]).toEqual([1, 1, 0]);
  });

  test("no valve gets its supply in the 5 s for which a restarted E-bus has no watchdog", async () => {
    const rig = await moving("EK9000");
    rig.device.runOut();
    let poweredAtMs: number | undefined;
    rig.device.after = () => {
      if (rig.device.outputs[0] === 1) poweredAtMs ??= performance.now();
    };
    await eventually(rig.log).toMatch(/so spc200 waits/);
    await new Promise((resolve) => setTimeout(resolve, 50));
    await skipUnguardedTime(rig);
    await eventually(() => poweredAtMs).toBeGreaterThan(rig.device.unguardedUntilMs);
  });

  test("those 5 s are also waited for if the stop hook restarted the E-bus", async () => {
    const rig = await cabinet("EK9000");
    Object.assign(rig.device, { fallback: 2, fedAtMs: 0 });
    rig.device.runOut();
    await writeSafeState(rig.hardware);
    const link = new FakeLink();
    const started = start(rig, link);
    await skipUnguardedTime({ log: () => link.warnings.join() });
    await started;
    await eventually(() => rig.device.fedAtMs).toBeGreaterThan(rig.device.unguardedUntilMs);
  });

  test("four axes on an EL3164 and an EL4104 have their own channels, and fall back to 5 V", async () => {
    const terminals = [
      RAILS.EK9000[0],
      RAILS.EK9000[3],
      ...["EL3164", "EL4104"].map((model) => ({ model, channels: AXES })),
    ];
    const { device, channels, valves } = await moving("EK9000", {
      rail: railOf("EK9000", terminals),
      port: { terminals },
      coe: ["new"],
    });
    device.setSensor(3, 7);
    await eventually(() => channels[3].sensorVolts).toBeCloseTo(7, 2);
    device.runOut();
    expect(valves()).toEqual([SHUT, SHUT, SHUT, SHUT]);
  });

  test("a shutdown with an E-bus that does not start names that", async () => {
    const { device, io } = await moving("EK9000");
    device.stopBus();
    device.after = () => device.stopBus();
    expect(await io.close()).toEqual([expect.stringMatching(/E-bus .* has not started/)]);
  });

  test("a latch that shows in no answer is found by the health check, and the old outputs do not return", async () => {
    const rig = await moving("EK9000", { hidesLatch: true });
    rig.device.runOut();
    const seen = watchForHarm(rig);
    await skipUnguardedTime(rig);
    await eventually(() => rig.isUp() && rig.device.outputs[0] === 1).toBe(true);
    expect([seen.harm, rig.link.losses.length]).toEqual([false, 1]);
  });

  test("another writer is named, and spc200 takes over once that has gone", async () => {
    const rig = await cabinet("EK9000");
    const other = await ModbusClient.connect({ host: "127.0.0.1", port: rig.device.port });
    await other.writeCoils(2, [true]);
    const { log, isUp } = await start(rig);
    expect(log()).toMatch(/one writer only: disconnect its other Modbus client/);
    await other.close();
    await eventually(isUp).toBe(true);
    expect(rig.device.outputs[2]).toBe(0);
  });

  test("writeFunction: 16 does without function 23", async () => {
    const { requests } = await moving("EK9000", { port: { writeFunction: 16 } });
    const codes = requests.map(({ functionCode }) => functionCode);
    expect(codes).toContain(16);
    expect(codes).not.toContain(23);
  });
});
