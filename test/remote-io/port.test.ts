import { expect, onTestFinished, test } from "vitest";
import { ModbusClientPort } from "../../io/modbus/client/client-port.ts";
import { ACK_SYNC_OUT, RC_MC, READY, STOP } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { portContract } from "../contracts/port-contract.ts";
import { FakeLink } from "../modbus/fixtures.ts";
import { localCoupler, newBuses, pumping } from "./fixtures.ts";

const READ = [{ table: "discrete-inputs", address: 0, signals: ["I0"] }];
const WRITE = [{ table: "coils", address: 0, signals: ["Q0"] }];

function portOn({ server, buses }, settings = {}) {
  return new ModbusClientPort(
    { ...server, pollMs: 1, read: READ, write: WRITE, ...settings },
    "record-select",
    buses,
  );
}

async function opened(coupler, settings?) {
  const port = portOn(coupler, settings);
  const link = new FakeLink();
  onTestFinished(() => port.close().catch(() => {}));
  await port.open(link);
  return { port, link };
}

portContract("modbus-client", {
  polls: true,
  async create() {
    const coupler = await localCoupler();
    const { device, tables } = coupler;
    return {
      port: portOn(coupler),
      setInputs(word) {
        for (let bit = 0; bit < 16; bit++) tables["discrete input"][bit] = (word >> bit) & 1;
      },
      getOutputs: () => tables.coil.slice(0, 16).reduce((word, level, bit) => word | (level << bit), 0),
      cut: () => device.cut(),
      mend: () => device.listen(),
    };
  },
  createBroken: async () =>
    portOn({ ...(await localCoupler()), buses: newBuses() }, { write: [{ ...WRITE[0], signals: ["STOP"] }] }),
});

test("a server that comes up late is warned of once, and raises no fault", async () => {
  const coupler = await localCoupler();
  coupler.device.silent = true;
  coupler.tables["discrete input"][7] = 1;
  const { link } = await opened(coupler, { timeoutMs: 200 });
  await eventually(() => coupler.device.connectionCount).toBeGreaterThan(2);
  expect(link.warnings).toEqual([expect.stringMatching(/no answer within 200 ms.*keeps trying/)]);
  expect(link.losses).toEqual([]);
  coupler.device.silent = false;
  await eventually(() => link.inputWrites[0]?.[0]).toBe(STOP);
});

test("a missing server is a fault at once if neither STOP nor ENABLE holds the axes, and closing fails", async () => {
  const coupler = await localCoupler();
  await coupler.device.cut();
  const { port, link } = await opened(coupler, { read: [{ ...READ[0], signals: ["I2"] }] });
  expect(link.losses).toEqual([expect.stringMatching(/nothing is listening/)]);
  await expect(port.close()).rejects.toThrow(/outputs could not be set to 0/);
});

test("across blocks, ACK is never 1 while the old RC still stands", async () => {
  const coupler = await localCoupler();
  const { coil } = coupler.tables;
  const write = ["ACK_A", "RC_A"].map((name, address) => ({ table: "coils", address, signals: [name] }));
  const { link } = await opened(coupler, { write });
  const seen = new Set();
  coupler.device.after = () => seen.add(`ACK ${coil[0]} RC ${coil[1]}`);
  link.image.outputs[0] = RC_MC.A;
  await eventually(() => coil[1]).toBe(1);
  link.image.outputs[0] = ACK_SYNC_OUT.A;
  await eventually(() => seen.has("ACK 1 RC 0")).toBe(true);
  expect(seen).not.toContain("ACK 1 RC 1");
});

test("registers carry 16 signals each, and outputs that the server dropped are written again", async () => {
  const coupler = await localCoupler();
  const holding = coupler.tables["holding register"];
  coupler.tables["input register"].splice(4, 2, 0x8001, 0b11);
  const { link } = await opened(coupler, {
    read: [{ table: "input-registers", address: 4, signals: ["I1", "unused", "stop"] }],
    write: [{ table: "holding-registers", address: 9, signals: ["unused", "READY"] }],
  });
  expect(link.inputWrites).toEqual([[STOP, 0x8001, 0, 0, 0, 0]]);
  link.image.outputs[0] = READY;
  await eventually(() => holding[9]).toBe(2);
  holding[9] = 0;
  await eventually(() => holding[9]).toBe(2);
});

test("a refused address is named, with the remedy, and gives no inputs", async () => {
  const { link } = await opened(await localCoupler(), { write: [{ ...WRITE[0], address: 60 }] });
  expect(link.warnings).toEqual([expect.stringMatching(/write coils 60–75: exception 2 .*zero-based/)]);
  expect(link.inputWrites).toEqual([]);
});

test("a port and a drive share one connection, and both keep their turns", async () => {
  const coupler = await localCoupler();
  await opened(coupler);
  const { scanning } = await pumping(coupler, {});
  coupler.requests.length = 0;
  const reads = (table) => coupler.requests.filter(({ read }) => read?.table === table).length;
  await scanning(() => Math.min(reads("discrete input"), reads("input register"))).toBeGreaterThan(10);
  expect(coupler.device.connectionCount).toBe(1);
});
