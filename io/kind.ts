// What every kind of port and drive must provide. controller/hardware/kinds.ts lists the kinds.
import type { z } from "zod";
import type { AxisName, Mode } from "../spc200/names.ts";
import type { AxisSettings } from "../spc200/settings.ts";
import type { Signal } from "../spc200/signals.ts";
import type { Drive } from "./drive.ts";
import type { Needs } from "./needs.ts";
import type { DigitalPort, PortLink } from "./port.ts";
import type { Draft, HardwareDraft, Place, Vocabulary } from "./project-file.ts";
import type { SharedParts } from "./shared-parts.ts";
import type { PneumaticCylinder } from "./simulated/cylinder.ts";

/** In place of a safe state, for a kind that leaves no voltage behind when the process ends. */
export const DRIVES_NOTHING = "drives nothing";

interface Kind<Entry, Context> {
  /** Its keys in the project file. */
  declare(vocabulary: Vocabulary): z.ZodObject & z.ZodType<Entry>;
  /** What the schema cannot say. Called once for a project, also when several kinds name the same function. */
  readonly check: (project: HardwareDraft) => void;
  needs(entry: Draft<Entry>): Needs;
  /**
   * Valves to 5 V and outputs to 0, whatever an earlier process or thread has left, with nothing else opened first.
   * Rejects, within a few seconds, with what it could not reach.
   */
  readonly makeSafe: ((entry: Entry, context: Context) => Promise<void>) | typeof DRIVES_NOTHING;
}

export interface PortContext {
  readonly mode: Mode;
  readonly parts: SharedParts;
}

/** An input's name, or undefined for a bit that carries none. */
export type Claim = readonly [name: string | undefined, place: Place];

export interface PortKind<Entry> extends Kind<Entry, PortContext> {
  /** The inputs that it names. Undefined: it takes all that are left. */
  claims(entry: Draft<Entry>, mode: Mode, place: Place): Claim[] | undefined;
  /** Where it carries this signal, in words for a user, if it does. */
  wireOf(entry: Entry, mode: Mode, signal: Signal): string | undefined;
  /** False if only programs on this computer can see its outputs. */
  reachesMachine(entry: Entry): boolean;
  /** A host writes to it in whole requests, and finds the registers there as well as the signals. */
  readonly servesMap?: true;
  /** True if it has an output for the relay that feeds the valves. */
  holdsRelay?(entry: Entry): boolean;
  /** A port that names a drive's connection runs on the link thread. */
  connection?(entry: Entry): string;
  /** Not yet open. Import the port's code here, so that only a project that has one loads it. */
  create(entry: Entry, context: PortContext): Promise<DigitalPort>;
}

/** A drive may have its address in a port's entry. */
export type PortsOfProject = readonly { readonly type: string }[];

export interface DriveContext {
  readonly name: AxisName;
  readonly ports: PortsOfProject;
  readonly parts: SharedParts;
}

export interface ScanContext extends DriveContext {
  readonly axis: AxisSettings;
  /** From `link.createMailbox`. */
  readonly mailbox: SharedArrayBuffer | undefined;
}

export interface DriveKind<Entry> extends Kind<Entry, DriveContext> {
  /**
   * What of an entry a stored identification depends on; by default all of it. That is stored as a hash, so a key
   * that a release adds must be left out while it has its default.
   */
  buildOf?(entry: Entry): object;
  /** On the scan thread, with the valve at 5 V. Throws with the cause and the remedy. */
  open(entry: Entry, context: ScanContext): { readonly drive: Drive; readonly cylinder?: PneumaticCylinder };
  /** For a valve that the scan writes itself: closes it from another thread, while the scan stands still. */
  closeForScan?(entry: Entry): void;
  /** Loads the code that `closeForScan` needs, so that no valve waits for the disk. May throw. */
  preloadForScan?(): void;
  /** For a drive that has to wait for its hardware, which the scan must not. */
  readonly link?: LinkKind<Entry>;
}

export interface LinkKind<Entry> {
  connection(drive: Omit<LinkedDrive<Entry>, "mailbox">, ports: PortsOfProject): string;
  createMailbox(): SharedArrayBuffer;
  /** Loads the code that `makeSafe` needs, so that no valve waits for the disk. */
  preload(): Promise<unknown>;
  /** On the link thread, for all drives of this kind. */
  create(drives: readonly LinkedDrive<Entry>[], ports: PortsOfProject, parts: SharedParts): DriveLink;
}

export interface LinkedDrive<Entry> {
  readonly name: AxisName;
  readonly entry: Entry;
  readonly mailbox: SharedArrayBuffer;
}

export interface DriveLink {
  /** Resolves to lines for the user, also if the hardware is not up yet. */
  open(log: PortLink["log"]): Promise<string[]>;
  /** Writes 5 V, in bounded time. Rejects, naming each valve that it could not reach. */
  close(): Promise<void>;
}
