// How large a backup may be. The panel's page uses this too.

export const MIB = 1024 * 1024;
export const PACKED_LIMIT_MIB = 16;
export const UNPACKED_LIMIT_MIB = 64;
/** 100 programs, and a few files more. */
export const FILE_COUNT_LIMIT = 128;
