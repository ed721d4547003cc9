// Four `spi` axes without hardware. The drive's code and its calls through koffi are the real ones; spi-stub.c
// answers them in place of the kernel, from pistons that move in real time. It leaves no garbage in JavaScript.
// It takes none of the bus's time either, which docs/reference/spi.md gives.
//
//   const folder = benchProject(programs, { axes: SPI_STUB_AXES });
//   await startController(folder, [], [], spiStubEnvironment());
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DEFAULT_AXIS } from "../projects.ts";

const { strokeMm, boreMm, massKg } = DEFAULT_AXIS;

/** No Pi has a bus 9, so without the stub these fail to open, and move nothing real. */
const axisOn = (channel: number) => ({
  ...DEFAULT_AXIS,
  drive: {
    type: "spi",
    adc: "/dev/spidev9.0",
    dac: "/dev/spidev9.1",
    sensorChannel: channel,
    valveChannel: channel,
    speedHz: 4_000_000,
  },
});

/** Each piston starts at mid-stroke. */
export const SPI_STUB_AXES = { X: axisOn(0), Y: axisOn(1), Z: axisOn(2), U: axisOn(3) };

/** Compiles the stub, which needs `cc` and the kernel's headers (build-essential). */
export function spiStubEnvironment(): { readonly LD_PRELOAD: string } {
  const folder = mkdtempSync(join(tmpdir(), "spc200-spi-stub-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const library = join(folder, "spi-stub.so");
  const source = fileURLToPath(new URL("../../../bench/scan/spi-stub.c", import.meta.url));
  const nameplate = [`-DSTROKE_MM=${strokeMm}`, `-DBORE_MM=${boreMm}`, `-DMASS_KG=${massKg}`];
  const flags = ["-O2", "-ffinite-math-only", "-fno-math-errno", "-Wall", "-shared", "-fPIC"];
  execFileSync("cc", [...flags, ...nameplate, "-o", library, source, "-lm"], { stdio: "inherit" });
  return { LD_PRELOAD: library };
}
