// The port contract, for the header and for the Modbus TCP server.
import { GpioPort } from "../../io/gpio/gpio-port.ts";
import { ModbusTcpServer } from "../../io/modbus/server/tcp-server.ts";
import { portContract } from "../contracts/port-contract.ts";
import { rawClient, startServer } from "../modbus/fixtures.ts";
import { FakeHeader, INPUTS, OUTPUTS, PINS } from "./fake-header.ts";

function gpioBench() {
  const header = new FakeHeader();
  return {
    port: new GpioPort({ pins: PINS, activeLow: false }, "record-select", () => header),
    setInputs(word) {
      for (const [bit, name] of INPUTS.entries()) header.set(name, word & (1 << bit));
    },
    getOutputs: () => OUTPUTS.reduce((word, name, index) => word | (header.high.has(name) << (3 + index)), 0),
    cut: () => header.broken.add("STOP"),
    mend: () => header.broken.clear(),
  };
}

portContract("gpio", {
  polls: true,
  create: gpioBench,
  createBroken() {
    const bench = gpioBench();
    bench.cut();
    return bench.port;
  },
});

const server = (port) => new ModbusTcpServer({ host: "127.0.0.1", port, watchdogMs: 1000, allow: [] });

portContract("modbus-server", {
  polls: false,
  create() {
    const port = server(0);
    let client: Awaited<ReturnType<typeof rawClient>> | undefined;
    const ask = async (pdu) => {
      client ??= await rawClient(port.port);
      return client.ask(pdu);
    };
    return {
      port,
      setInputs: (word) => ask(`06 0000 ${word.toString(16).padStart(4, "0")}`),
      getOutputs: async () => (await ask("04 0000 0001")).readUInt16BE(2),
      cut: () => client.socket.destroy(),
      mend: () => (client = undefined),
    };
  },
  createBroken: async () => server((await startServer()).port),
});
