// Dates, times and spans of time as people read them. The page imports it too.

/** "2025-01-31 14:05:09", in this computer's time zone. */
export function localTime(time: number | string): string {
  const date = new Date(time);
  const shifted = new Date(date.getTime() - 60_000 * date.getTimezoneOffset());
  return shifted.toISOString().slice(0, 19).replace("T", " ");
}

/** Rounded to one unit, such as "3 min". */
export function roughSpan(seconds: number): string {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}

/** "0:00:42", or "12 d 3:04:05". */
export function exactSpan(seconds: number): string {
  const days = Math.floor(seconds / 86_400);
  const clock = new Date(1000 * (seconds % 86_400)).toISOString().slice(11, 19).replace(/^0/, "");
  return days > 0 ? `${days} d ${clock}` : clock;
}
