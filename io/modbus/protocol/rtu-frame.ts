// The Modbus RTU frame: unit id, PDU and CRC, and how long each function's frames are.

export const MAX_FRAME_BYTES = 256;
const MIN_FRAME_BYTES = 4;

/** The bytes of a frame without its data, and where the data's byte count stands, if it has one. */
type Shape = readonly [fixedBytes: number, countOffset?: number];
export type FrameDirection = "request" | "response";

const READ = { request: [8], response: [5, 2] } as const;
const WRITE_ONE = { request: [8], response: [8] } as const;
const WRITE_MANY = { request: [9, 6], response: [8] } as const;

const SHAPES: Readonly<Record<number, Readonly<Record<FrameDirection, Shape>> | undefined>> = {
  1: READ,
  2: READ,
  3: READ,
  4: READ,
  5: WRITE_ONE,
  6: WRITE_ONE,
  15: WRITE_MANY,
  16: WRITE_MANY,
  22: { request: [10], response: [10] },
  23: { request: [13, 10], response: [5, 2] },
};
const EXCEPTION_BYTES = 5;

export function rtuFrame(unitId: number, pdu: Buffer): Buffer {
  const frame = Buffer.concat([Buffer.of(unitId), pdu, Buffer.alloc(2)]);
  frame.writeUInt16LE(crc16(frame.subarray(0, -2)), frame.length - 2);
  return frame;
}

export function isIntact(frame: Buffer): boolean {
  return frame.length >= MIN_FRAME_BYTES && frame.length <= MAX_FRAME_BYTES && crc16(frame) === 0;
}

export function isException(frame: Buffer): boolean {
  return frame[1] >= 0x80;
}

/** The length of the frame that `bytes` begin. Infinity: too early to tell. Undefined: not a known frame. */
export function frameBytes(bytes: Buffer, direction: FrameDirection): number | undefined {
  if (bytes.length < 2) return Number.POSITIVE_INFINITY;
  if (isException(bytes)) return direction === "response" ? EXCEPTION_BYTES : undefined;
  const shape = SHAPES[bytes[1]]?.[direction];
  if (!shape) return undefined;
  const [fixedBytes, countOffset] = shape;
  if (countOffset === undefined) return fixedBytes;
  return fixedBytes + (bytes.at(countOffset) ?? Number.POSITIVE_INFINITY);
}

/** Over a frame with its own CRC, this is 0. */
function crc16(bytes: Buffer): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}
