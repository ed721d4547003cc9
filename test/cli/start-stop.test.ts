import { expect, test } from "vitest";
import { RemoteHost } from "../../controller/cli/remote/remote-host.ts";
import { StartStopHost } from "../../controller/index.ts";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { RemoteController } from "../../io/modbus/client/remote-controller.ts";
import { eventually, running } from "./spawn.ts";

test("in real time over Modbus: start, free I/O, G25, a stop in mid-move, continue, M00 and reset", async () => {
  const { port, printed } = await running({
    mode: "start-stop",
    A: "#AR0=1\nG25 X70\nG01 X400 FX50\nL3\nM00\nM02",
    B: "#TNI4.9 0\n#SQ3.15\nM02",
    programs: { 3: "G01 G91 X-300 FX10\n#AR0=10\nM02" },
  });
  const address = { host: "127.0.0.1", port };
  const [remote, client] = await Promise.all([
    RemoteController.connect(address),
    ModbusClient.connect(address),
  ]);
  const host = new StartStopHost();
  const plc = new RemoteHost(remote, host);
  const done = async (request) => (await plc.untilIdle()) ?? request.result.done;

  expect(await done(host.start())).toBe(true);
  await client.writeCoil(16 * 4 + 9, true);
  await eventually(() => client.readDiscreteInputs(16 * 3 + 15, 1)).toEqual([true]);
  await printed(/taken over/);
  host.stop();
  await plc.untilIdle();
  await printed(/cut short/);
  expect([await done(host.start()), await done(host.sync("A"))]).toEqual([true, true]);
  const { axes } = await remote.readStatus();
  expect([axes[0].commandedMm, await client.readHoldingRegisters(100, 1)]).toEqual([100, [11]]);
  host.reset();
  await plc.untilIdle();
  await eventually(async () => (await remote.readStatus()).tasks[0]).toMatchObject({ program: 1, record: 0 });
  await Promise.all([remote.close(), client.close()]);
});
