// What a port or a drive takes of the computer. `check` holds the entries against each other, `doctor` against the computer.

export interface Needs {
  readonly devices?: readonly DeviceNeed[];
  readonly listensOn?: Endpoint;
  /** Pins of the header that a bus takes. `user` completes "GPIO 9 is taken by … of axes.X.drive". */
  readonly busPins?: { readonly bcm: readonly number[]; readonly user: string; readonly label: string };
}

export interface Endpoint {
  readonly host?: string;
  readonly port?: number;
}

export interface DeviceNeed {
  readonly path: string;
  readonly subject: string;
  /** The native package that opens it. */
  readonly packageName: string;
  /** The group that may use it. */
  readonly group: string;
  readonly ifMissing: string;
  /** For a folder: the file in it that must be writable, and what is there. `describe` throws the cause and the remedy. */
  readonly folder?: { readonly file: string; describe(folder: string): string };
  /** Why it would work less well than it could. `root` is the folder that holds dev and sys. */
  caveat?(root: string): { readonly message: string; readonly remedy: string } | undefined;
}
