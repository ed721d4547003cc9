// How soon the page can know that a written value is on the disk. A test holds this to retained/saver.ts.

/** The saver's interval, and its thread's period twice. */
export const SAVE_TRIED_AFTER_MS = 800;
/** A failed save has reached the page within this many more notices, however long the disk took. */
export const NOTICES_UNTIL_WARNED = 4;
