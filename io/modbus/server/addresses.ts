// Where things are in the server's map. Zero-based; PLC programs depend on these numbers.

/** Goes up only when an existing address changes its meaning. */
export const MAP_VERSION = 1;

export const HOLDING = {
  inputs: 0,
  registers: 100,
  flags: 200,
  identify: 300,
  positions: 1000,
  realPositions: 2000,
  /** From here to `sequence` is all that a polling host writes, with no gap. */
  inputsAgain: 3000,
  records: 3006,
  programs: 3008,
  recipeRow: 3010,
  recipeCommand: 3018,
  sequence: 3019,
  /** The input registers again, for PLCs that only have function 3. */
  mirror: 5000,
} as const;

export const INPUT = {
  outputs: 0,
  faultCode: 10,
  records: 12,
  programs: 14,
  scanCount: 16,
  measured: 20,
  commanded: 30,
  sequenceSeen: 40,
  ownInputs: 41,
  faultCount: 42,
  recipeState: 43,
  statusFlags: 44,
  wordOrderCheck: 46,
  /** These two stand here too, so that one request fetches all that a polling host needs. */
  modeAgain: 48,
  warningsAgain: 49,
  measuredReal: 50,
  commandedReal: 60,
  mapVersion: 200,
  mode: 201,
  axisMask: 202,
  selfTest: 203,
  rawInputs: 204,
  valveMillivolts: 210,
  warnings: 214,
  identification: 220,
  health: 240,
  linkCycles: 258,
  linkDelays: 266,
  hostPeriod: 274,
  faultText: 300,
  lastFaults: 440,
  lastFaultRepeats: 460,
  measurements: 500,
  nameplates: 620,
  extraMeasurements: 700,
  eventKinds: 1000,
  eventCounts: 1010,
  eventCodes: 1020,
  eventTimes: 1040,
  eventBoots: 1060,
  eventUptimes: 1070,
  lastEnding: 1090,
  moves: 1100,
  axisWarnings: 1108,
  condition: 1120,
} as const;

/** Plus the axis, 1–4, it starts a run; alone it aborts one. No stray small number can start a move. */
export const IDENTIFY_KEY = 7400;

export const WORD_ORDER_CHECK = 12_345_678;

/** Outputs, fault, tasks and positions. */
export const STATUS_REGISTER_COUNT = 38;
