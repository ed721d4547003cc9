// How the dialects differ in what their codes and words mean.
import type { Dialect, IsoSettings } from "../../settings.ts";
import { AXIS_LETTERS, type CodeTable, type Modes } from "./code.ts";
import { CENTROID_G, FANUC_G, PROTEO_G } from "./g-codes.ts";
import { CENTROID_M, FANUC_M, PROTEO_M } from "./m-codes.ts";

export interface DialectRules {
  readonly name: string;
  readonly g: CodeTable;
  readonly m: CodeTable;
  readonly startModes: Readonly<Modes>;
  /** The letters of an ordinary move. */
  readonly moveLetters: string;
  /** What 1 is worth, for each letter of G4. */
  readonly dwellMs: Readonly<Record<string, number>>;
  /** `fanucIntegers` decides what a number without a decimal point counts. */
  readonly hasIncrements: boolean;
  readonly helixFeed: "path" | "arc";
  /** R overrides I, J and K, and R with no way to go is no move. Otherwise both are errors. */
  readonly lenientRadius: boolean;
  /** Under G91 a polar radius is a step away from where the axes are, or is added to their radius. */
  readonly polarStep: "away" | "added";
  /** G53 moves at top speed unless its own block has G1. */
  readonly rapidMachineMove: boolean;
  /** D also picks the length, and turns its compensation on. */
  readonly dPicksLength: boolean;
  readonly outsideCorner: "arc" | "point";
}

export function hasMicronIntegers(rules: DialectRules, settings: IsoSettings): boolean {
  return rules.hasIncrements && settings.fanucIntegers === "um";
}

const USUAL = {
  startModes: {
    motion: "rapid",
    plane: [0, 1],
    incremental: false,
    unitMm: 1,
    polar: false,
    corner: "blend",
    side: "off",
    lengthSign: 0,
    workOffset: 54,
    addedOffset: undefined,
  },
  moveLetters: `${AXIS_LETTERS}IJKR`,
  hasIncrements: false,
  helixFeed: "path",
  lenientRadius: false,
  polarStep: "added",
  rapidMachineMove: true,
  dPicksLength: false,
  outsideCorner: "arc",
} as const;

export const DIALECT_RULES: Readonly<Record<Dialect, DialectRules>> = {
  fanuc: {
    ...USUAL,
    name: "Fanuc",
    g: FANUC_G,
    m: FANUC_M,
    dwellMs: { X: 1000, P: 1 },
    hasIncrements: true,
    helixFeed: "arc",
    lenientRadius: true,
    polarStep: "away",
  },
  proteo: {
    ...USUAL,
    name: "Proteo",
    g: PROTEO_G,
    m: PROTEO_M,
    dwellMs: { X: 1000, U: 1000, F: 1000, T: 100 },
    startModes: { ...USUAL.startModes, corner: "follow", addedOffset: 58 },
    moveLetters: `${USUAL.moveLetters}AE`,
    rapidMachineMove: false,
    dPicksLength: true,
    outsideCorner: "point",
  },
  centroid: { ...USUAL, name: "Centroid", g: CENTROID_G, m: CENTROID_M, dwellMs: { P: 1000 } },
};
