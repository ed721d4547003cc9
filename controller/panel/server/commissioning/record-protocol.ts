// The messages about running one record from the panel. Types only, so that the page can import them.

export type RecordRequest =
  | { readonly kind: "plan-record"; readonly program: number; readonly record: number }
  /** Needs control. */
  | { readonly kind: "record"; readonly program: number; readonly record: number };

export interface RecordAnswer {
  readonly plan?: unknown;
}
