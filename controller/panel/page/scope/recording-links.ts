// Ties the fault history to the recordings, by addresses such as #scope/fault-000003/1.
import { faultsIn, type Recording } from "../../../diagnostics/recorder/recording.ts";

/** The history and the recorder each work out a fault's time of day, a moment apart. */
const SAME_FAULT_MS = 1000;

/** `fault` counts a recording's faults from 0. */
export interface RecordingLink {
  readonly id: string;
  readonly fault: number;
}

/** For each fault of the history, if it has a recording. A recorded fault belongs to the nearest of its code, and to no other. */
export function recordingAddresses(
  history: readonly { readonly code: string; readonly time: string }[],
  recordings: readonly Recording[],
): (string | undefined)[] {
  const timesMs = history.map(({ time }) => Date.parse(time));
  const pairs = recordings.flatMap((recording) =>
    faultsIn(recording).flatMap(({ faultCode, time }, place) => {
      const [address, timeMs] = [`#scope/${recording.id}/${place}`, Date.parse(time)];
      return history.flatMap(({ code }, row) => {
        const apartMs = Math.abs(timesMs[row] - timeMs);
        return code === faultCode && apartMs <= SAME_FAULT_MS ? { row, address, apartMs } : [];
      });
    }),
  );
  const addresses = history.map((): string | undefined => undefined);
  for (const { row, address } of pairs.sort((a, b) => a.apartMs - b.apartMs))
    if (!addresses[row] && !addresses.includes(address)) addresses[row] = address;
  return addresses;
}

export function readRecordingAddress(hash: string): RecordingLink | undefined {
  const [, id, fault = 0] = /^#scope\/([\w-]{1,40})(?:\/(\d+))?$/.exec(hash) ?? [];
  return id ? { id, fault: Number(fault) } : undefined;
}
