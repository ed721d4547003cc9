// The Modbus TCP header: transaction id (2 bytes), protocol id (2), length of all that follows (2), unit id (1).

export const PROTOCOL_OFFSET = 2;
export const LENGTH_OFFSET = 4;
export const UNIT_OFFSET = 6;
export const HEADER_BYTES = 7;
