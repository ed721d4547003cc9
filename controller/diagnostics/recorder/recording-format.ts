// A flight recording as the bytes of a file. docs/reference/file-formats.md describes them.
import { promisify } from "node:util";
import { crc32, deflate, inflate } from "node:zlib";
import { z } from "zod";
import { ROW_LENGTH } from "../../trace/row.ts";
import type { Recording } from "./recording.ts";

const MAGIC = "SPC200FR";
/** A change to trace/row.ts needs a new one. */
const VERSION = 1;
const HEAD = { version: 8, crc: 12, jsonLength: 16, json: 20 } as const;
/** Above the longest recording at the shortest scan, packed or not. */
export const SIZE_LIMIT_BYTES = 4 * 1024 * 1024;

const faultSchema = z.object({
  time: z.iso.datetime(),
  faultName: z.string().max(100),
  faultCode: z.string().max(8),
  faultMs: z.number(),
});
const descriptionSchema = faultSchema.extend({ laterFaults: z.array(faultSchema).optional() });

export type Description = Omit<Recording, "id">;

export async function encodeRecording(description: Description, rows: Float64Array): Promise<Buffer> {
  const json = Buffer.from(JSON.stringify(descriptionSchema.parse(description)));
  const packed = await promisify(deflate)(new Uint8Array(rows.buffer, rows.byteOffset, rows.byteLength), {
    level: 1,
  });
  const file = Buffer.concat([Buffer.alloc(HEAD.json), json, packed]);
  file.write(MAGIC, "latin1");
  file.writeUInt32LE(VERSION, HEAD.version);
  file.writeUInt32LE(json.length, HEAD.jsonLength);
  file.writeUInt32LE(crc32(file.subarray(HEAD.jsonLength)), HEAD.crc);
  return file;
}

/** Whether this version of the controller wrote it, whatever has happened to it since. */
export function isOurs(file: Buffer): boolean {
  return (
    file.length >= HEAD.crc &&
    file.toString("latin1", 0, HEAD.version) === MAGIC &&
    file.readUInt32LE(HEAD.version) === VERSION
  );
}

/** Checks the whole file, and throws what is wrong with it. */
export function decodeDescription(file: Buffer): Description {
  if (!isOurs(file)) throw new Error(`it is not a recording of format ${VERSION}`);
  if (file.length < HEAD.json || file.readUInt32LE(HEAD.crc) !== crc32(file.subarray(HEAD.jsonLength)))
    throw new Error("it is damaged");
  const parsed = descriptionSchema.safeParse(JSON.parse(file.toString("utf8", HEAD.json, rowsOffset(file))));
  if (!parsed.success) throw new Error("it is damaged");
  return parsed.data;
}

export async function decodeRows(file: Buffer): Promise<Float64Array> {
  decodeDescription(file);
  const bytes = await promisify(inflate)(file.subarray(rowsOffset(file)), {
    maxOutputLength: SIZE_LIMIT_BYTES,
  });
  if (bytes.length % (ROW_LENGTH * Float64Array.BYTES_PER_ELEMENT) !== 0) throw new Error("it is damaged");
  // Copied, since a Buffer need not be aligned.
  return new Float64Array(new Uint8Array(bytes).buffer);
}

function rowsOffset(file: Buffer): number {
  return HEAD.json + file.readUInt32LE(HEAD.jsonLength);
}
