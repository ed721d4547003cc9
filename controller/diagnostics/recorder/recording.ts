// What is known of a flight recording without reading its rows. The page imports it too.
import { AXIS_NAMES, type AxisName } from "../../../spc200/names.ts";

export interface RecordedFault {
  /** ISO 8601, as in the fault history. */
  readonly time: string;
  readonly faultName: string;
  readonly faultCode: string;
  /** The fault's instant, on the rows' clock. */
  readonly faultMs: number;
}

/** It is described by the fault that began it. */
export interface Recording extends RecordedFault {
  readonly id: string;
  /** Those that came while it was under way, if any did. */
  readonly laterFaults?: readonly RecordedFault[];
}

export function faultsIn(recording: Recording): RecordedFault[] {
  return [recording, ...(recording.laterFaults ?? [])];
}

/** The code's sixth digit counts the axes from 1; 0 is none. */
export function axisOfFault({ faultCode }: RecordedFault): AxisName | undefined {
  return AXIS_NAMES[Number(faultCode[5]) - 1];
}
