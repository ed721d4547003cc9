// What is known of a flight recording without reading its rows. A type only, so that the page can import it.

export interface Recording {
  readonly id: string;
  readonly time: string;
  readonly faultName: string;
  readonly faultCode: string;
  /** The fault's instant, on the rows' clock. */
  readonly faultMs: number;
}
