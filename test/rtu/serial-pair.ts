// Two pseudo-terminals joined by socat, and a master on one of them that sends raw bytes.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { rtuFrame } from "../../io/modbus/protocol/rtu-frame.ts";
import { closeSerialLine, openSerialLine } from "../../io/modbus/protocol/serial-line.ts";
import { eventually, launch } from "../cli/spawn.ts";
import { hex } from "../modbus/fixtures.ts";
import { scratchFolder } from "../rig.ts";
import { need } from "../system-programs.ts";

/** A pseudo-terminal has no parity. */
export const LINE = { baudRate: 19_200, parity: "none", stopBits: 1 };

export async function serialPair(context) {
  need(context, "socat");
  const folder = scratchFolder();
  const [path, masterPath] = [join(folder, "server"), join(folder, "master")];
  let socat: ReturnType<typeof launch>;
  const plug = async () => {
    socat = launch(
      "socat",
      [path, masterPath].map((link) => `pty,raw,echo=0,link=${link}`),
    );
    await eventually(() => existsSync(path) && existsSync(masterPath)).toBe(true);
  };
  const unplug = () => {
    socat.child.kill();
    return socat.ended;
  };
  await plug();
  return { path, masterPath, plug, unplug };
}

export async function rawMaster(path) {
  const line = await openSerialLine({ ...LINE, path });
  const close = () => closeSerialLine(line);
  onTestFinished(close);
  const master = { line, close, received: Buffer.alloc(0) };
  line.on("data", (chunk) => (master.received = Buffer.concat([master.received, chunk])));
  /** Resolves to the answer's PDU. */
  master.ask = async (pduText, pduBytes = 5) => {
    master.received = Buffer.alloc(0);
    line.write(rtuFrame(1, hex(pduText)));
    const isWhole = () => master.received.length >= (master.received[1] & 0x80 ? 2 : pduBytes) + 3;
    await eventually(isWhole).toBe(true);
    return master.received.subarray(1, -2);
  };
  master.setInputs = (word) => master.ask(`10 0000 0001 02 ${word.toString(16).padStart(4, "0")}`);
  master.inputRegister = async (address) =>
    (await master.ask(`04 ${address.toString(16).padStart(4, "0")} 0001`, 4)).readUInt16BE(2);
  return master;
}
