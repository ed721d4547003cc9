// A Modbus server that we did not write.
import { expect, test } from "vitest";
import { ModbusClientPort } from "../../io/modbus/client/client-port.ts";
import { launch } from "../cli/spawn.ts";
import { FakeLink } from "../modbus/fixtures.ts";
import { need } from "../system-programs.ts";
import { LINE, newBuses, pumping, register, serialCable } from "./fixtures.ts";

test.for(["TCP", "RTU"])(
  "pymodbus serves a port and a drive over %s",
  { timeout: 60_000 },
  async (kind, context) => {
    need(context, "python3-pymodbus");
    if (kind === "RTU") need(context, "socat");
    const cable = kind === "RTU" ? await serialCable() : undefined;
    const python = launch("/usr/bin/python3", [
      "test/remote-io/mirror-server.py",
      ...(cable ? [cable.far] : []),
    ]);
    const [, tcpPort] = await python.printed(/serving (\d+)/);
    const address = cable ? { path: cable.near, ...LINE } : { host: "127.0.0.1", port: Number(tcpPort) };
    const server = { ...address, unitId: 1, timeoutMs: 2000 };
    const buses = newBuses();
    const read = [{ table: "discrete-inputs", address: 3, signals: ["I1"] }];
    const write = [{ table: "coils", address: 3, signals: ["Q1"] }];
    const port = new ModbusClientPort({ ...server, pollMs: 5, read, write }, "record-select", buses);
    const link = new FakeLink();
    await port.open(link);
    const wide = register(6, { bits: 32, signed: true, counts: [-1e6, 1e6] });
    const { pump, channels, scanning, log } = await pumping({ server, buses }, { sensor: wide, valve: wide });

    link.image.outputs[1] = 0xa531;
    channels[0].valveVolts = 1.25;
    await scanning(() => [link.image.rawInputs[1], channels[0].sensorVolts]).toEqual([0xa531, 1.25]);
    await Promise.all([port.close(), pump.close()]);
    const client = await buses.client(server);
    expect(await client.readHoldingRegisters(6, 2)).toEqual([0, 0]);
    expect(await client.readCoils(3, 16)).not.toContain(true);
    await expect(client.readCoils(100, 1)).rejects.toThrow(/exception 2/);
    expect([...log, ...link.warnings]).toEqual([]);
  },
);
