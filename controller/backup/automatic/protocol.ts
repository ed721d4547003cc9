// What the controller's process and the backup process tell each other.

/** As JSON, in the process's one argument. All are absolute. */
export interface BackupJob {
  readonly file: string;
  readonly stateDir: string;
  readonly backupDir: string;
}

/** Sent when it changes, and now and then to show that the process lives. */
export interface BackupReport {
  readonly problem?: string;
}
