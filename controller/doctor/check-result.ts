// One thing that the doctor looked at.

export interface CheckResult {
  readonly subject: string;
  /** A failure: the project cannot run here. A warning: it runs, less well than it could. */
  readonly level: "ok" | "warning" | "failure";
  readonly message: string;
  readonly remedy?: string;
}

export function ok(subject: string, message: string): CheckResult {
  return { subject, level: "ok", message };
}

export function warning(subject: string, message: string, remedy: string): CheckResult {
  return { subject, level: "warning", message, remedy };
}

export function failure(subject: string, message: string, remedy: string): CheckResult {
  return { subject, level: "failure", message, remedy };
}
