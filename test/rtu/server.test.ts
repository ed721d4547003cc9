import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { rtuFrame } from "../../io/modbus/protocol/rtu-frame.ts";
import { openSerialLine } from "../../io/modbus/protocol/serial-line.ts";
import { ModbusRtuServer } from "../../io/modbus/server/rtu-server.ts";
import { eventually, launch } from "../cli/spawn.ts";
import { portContract } from "../contracts/port-contract.ts";
import { elapse, FakeLink, freezeTimeouts, hex } from "../modbus/fixtures.ts";
import { need } from "../system-programs.ts";
import { LINE, rawMaster, serialPair } from "./serial-pair.ts";

vi.setConfig({ testTimeout: 60_000 });

const serverOn = (path, settings) =>
  new ModbusRtuServer({ ...LINE, path, unitId: 1, watchdogMs: 0, ...settings });

async function serving(context, settings) {
  const pair = await serialPair(context);
  const link = new FakeLink();
  const server = serverOn(pair.path, settings);
  onTestFinished(() => server.close());
  await server.open(link);
  return { ...pair, link };
}

portContract("modbus-rtu-server", {
  polls: false,
  createBroken: () => serverOn("/dev/no-such-tty"),
  async create(context) {
    const pair = await serialPair(context);
    let master = await rawMaster(pair.masterPath);
    const port = serverOn(pair.path);
    const open = vi.spyOn(port, "open");
    return {
      port,
      setInputs: (word) => master.setInputs(word),
      getOutputs: () => master.inputRegister(0),
      cut: () => master.close().then(pair.unplug),
      async mend() {
        await pair.plug();
        await eventually(() => open.mock.calls[0][0].warnings.join()).toMatch(/open again/);
        master = await rawMaster(pair.masterPath);
      },
    };
  },
});

test("a missing, a busy and a wrong device each name their remedy", async (context) => {
  const { path } = await serving(context);
  await expect(openSerialLine({ ...LINE, path })).rejects.toThrow(/in use. Stop the program/);
  await expect(openSerialLine({ ...LINE, path: `${path}x` })).rejects.toThrow(/does not exist. Plug/);
  await expect(openSerialLine({ ...LINE, path: "/dev/null" })).rejects.toThrow(
    /Check that path is a serial device/,
  );
});

test("mbpoll writes a position and reads it back", async (context) => {
  need(context, "mbpoll");
  const { masterPath } = await serving(context, { unitId: 17 });
  const options = "-m rtu -P none -a 17 -o 10 -0 -1 -t 4:int -B -r 1002".split(" ");
  const mbpoll = (...values) => launch("mbpoll", [...options, masterPath, ...values]).ended;
  expect((await mbpoll("15450")).status).toBe(0);
  expect((await mbpoll()).stdout).toMatch(/\[1002\]:\s+15450/);
});

test("pymodbus writes and reads coils and registers, and gets exceptions", async (context) => {
  need(context, "python3-pymodbus");
  const { masterPath } = await serving(context);
  const script = `
import sys
from pymodbus.client import ModbusSerialClient
client = ModbusSerialClient(port=sys.argv[1], baudrate=19200, timeout=10)
client.connect()
client.write_coils(0, [True, False, True], slave=1)
client.write_coil(9, True, slave=1)
client.write_registers(100, list(range(100)), slave=1)
print(client.read_holding_registers(0, 1, slave=1).registers,
      sum(client.read_holding_registers(100, 100, slave=1).registers),
      client.read_holding_registers(1800, 1, slave=1).exception_code)`;
  const { stdout, stderr } = await launch("/usr/bin/python3", ["-c", script, masterPath]).ended;
  expect(stdout, stderr).toBe("[517] 4950 2\n");
});

test("a bad CRC, a broadcast and another server's write get no answer and change nothing", async (context) => {
  const { link, masterPath } = await serving(context);
  const master = await rawMaster(masterPath);
  const write = hex("06 0000 0283");
  master.line.write(Buffer.concat([rtuFrame(0, write), rtuFrame(2, write), rtuFrame(1, write).fill(0, 7)]));
  await eventually(() => link.warnings.join()).toMatch(/damaged frame.*check baudRate/);
  expect([master.received.length, link.inputWrites]).toEqual([0, []]);
  expect(await master.ask("11")).toEqual(hex("91 01"));
});

test("an adapter's echo neither repeats a write nor feeds the watchdog", async (context) => {
  const { link, masterPath } = await serving(context, { watchdogMs: 300, baudRate: 1200 });
  const master = await rawMaster(masterPath);
  master.line.on("data", (chunk) => master.line.write(chunk));
  await master.ask("06 0000 0283");
  await eventually(() => link.losses).toEqual([expect.stringMatching(/sent no request for 300 ms/)]);
  expect(link.inputWrites).toHaveLength(1);
});

test("the answer waits for 3.5 characters of silence", async (context) => {
  const { link, masterPath } = await serving(context, { baudRate: 1200 });
  const master = await rawMaster(masterPath);
  freezeTimeouts();
  master.line.write(rtuFrame(1, hex("04 0000 0001")));
  while (vi.getTimerCount() === 0) await sleep(1);
  await elapse(32);
  expect(link.reads).toBe(0);
  await elapse(3);
  expect(link.reads).toBe(1);
});

test("a device that vanishes while nobody drives the inputs is only a warning", async (context) => {
  const { link, unplug } = await serving(context);
  await unplug();
  await eventually(() => link.warnings.join()).toMatch(/has vanished/);
  expect(link.losses).toEqual([]);
});
