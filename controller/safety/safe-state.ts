// Writes the safe state from a process that is not the controller: valves to 5 V, outputs to 0.
import type { PortLink } from "../../io/port.ts";
import { SpiDrives } from "../../io/spi/spi-drives.ts";
import { ProcessImage } from "../../spc200/process-image.ts";
import { type Hardware, MainIo } from "../hardware/main-io.ts";
import { closeSpi } from "../hardware/scan-drives.ts";

/** Each part is tried, whatever becomes of the others. Resolves to the failures. */
export async function writeSafeState({ mode, axes, io }: Hardware): Promise<string[]> {
  const problems = closeSpiDrives(axes);
  // A server has no outputs of its own: its host sees that it is gone.
  const driven = io.filter(({ type }) => type === "gpio" || type === "modbus-client");
  const isRemote = (port: Hardware["io"][number]): boolean => port.type === "modbus-client";
  const parts: Hardware[] = [
    { mode, axes, io: driven.filter(isRemote) },
    ...driven.filter((port) => !isRemote(port)).map((port) => ({ mode, axes: {}, io: [port] })),
  ];
  return [...problems, ...(await Promise.all(parts.map(openAndClose))).flat()];
}

function closeSpiDrives(axes: Hardware["axes"]): string[] {
  const problems = new Set<string>();
  const spi = new SpiDrives();
  for (const { drive } of Object.values(axes)) {
    try {
      if (drive.type === "spi") spi.add(drive);
    } catch (error) {
      problems.add((error as Error).message);
    }
  }
  const unconfirmed = closeSpi(spi);
  return [...problems, ...(unconfirmed ? [unconfirmed] : [])];
}

async function openAndClose(hardware: Hardware): Promise<string[]> {
  const image = new ProcessImage();
  const link: PortLink = {
    read: () => image,
    writeInputs: () => true,
    writeMemory: () => true,
    lose: () => {},
    log: () => {},
  };
  const io = new MainIo(hardware);
  const problem = await io.open(() => link, link.log).catch((error: Error) => error.message);
  return [...(problem ? [problem] : []), ...(await io.close())];
}
