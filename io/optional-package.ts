// Loads a native package that only some projects need, and that may have failed to install.
import { createRequire } from "node:module";

export function loadOptional<Package>(name: string, neededFor: string, file = ""): Package {
  try {
    return createRequire(import.meta.url)(name + file);
  } catch (cause) {
    const remedy = `Install spc200 from its Debian package, which has it; or get a compiler (sudo apt install build-essential python3), and let npm install spc200 again, with its optional dependencies and their install scripts.`;
    throw new Error(`${neededFor} needs the package ${name}, which is missing or was not built. ${remedy}`, {
      cause,
    });
  }
}

export type CFunction = (...args: unknown[]) => number;
export interface Libc {
  func(signature: string): CFunction;
}

export function loadLibc(neededFor: string): Libc {
  return loadOptional<{ load(library: string): Libc }>("koffi", neededFor).load("libc.so.6");
}
