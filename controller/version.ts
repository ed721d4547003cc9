// The release that is running.
import { createRequire } from "node:module";

export const VERSION: string = createRequire(import.meta.url)("spc200/package.json").version;
