// Names what is set aside.

/** Fit for a file name on any system. */
export function timeStamp(): string {
  return new Date().toISOString().replace(/[-:.]/g, "");
}
