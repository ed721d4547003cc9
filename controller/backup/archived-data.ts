// Reads the retained data in an archive. Sound checksums do not show that spc200 has written them.
import { z } from "zod";
import { FAULT_HISTORY_LENGTH } from "../../spc200/faults/fault-log.ts";
import { AXIS_NAMES } from "../../spc200/names.ts";
import { type Decoded, decodeFile, FORMAT_VERSION, type Snapshot } from "../retained/format.ts";
import { ArchiveRefused, damaged } from "./tarball.ts";

const faultSchema = z.object({
  time: z.iso.datetime(),
  code: z.string().regex(/^[\dA-F]{8}$/),
  name: z.string().regex(/^[a-z][a-z\d-]*$/),
  message: z.string(),
});

const snapshotSchema = z.object({
  savedAtMs: z.number(),
  data: z.object({
    positions: z.instanceof(Int32Array),
    registers: z.instanceof(Int16Array),
    flagWords: z.instanceof(Uint16Array),
    faults: z.array(faultSchema).max(FAULT_HISTORY_LENGTH),
    identification: z.partialRecord(z.enum(AXIS_NAMES), z.record(z.string().regex(/^\w+$/), z.number())),
  }),
});

export function decodeArchivedData(bytes: Buffer): Snapshot {
  const decoded = tryToDecode(bytes);
  if (decoded?.kind === "newer")
    throw new ArchiveRefused(
      `has retained data of format version ${decoded.version}, and this spc200 reads version ${FORMAT_VERSION}. Upgrade spc200.`,
    );
  if (decoded?.kind === "damaged") throw damaged(`retained.bin ${decoded.reason}`);
  if (decoded && snapshotSchema.safeParse(decoded.snapshot).success) return decoded.snapshot;
  throw damaged("retained.bin holds what spc200 never writes");
}

function tryToDecode(bytes: Buffer): Decoded | undefined {
  try {
    return decodeFile(bytes);
  } catch {
    return undefined;
  }
}
