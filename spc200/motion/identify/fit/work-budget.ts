// Shares a long calculation out over scans.

/** For each millisecond of a scan, and at most. The unit is the work of fitting one sample. */
const WORK_PER_MS = 250;
const MOST_WORK = 500;

export class WorkBudget {
  private readonly allowed: number;
  private spent = 0;

  constructor(scanMs: number) {
    this.allowed = Math.min(WORK_PER_MS * scanMs, MOST_WORK);
  }

  /** True when this scan has done its share. */
  spend(work: number): boolean {
    this.spent += work;
    if (this.spent < this.allowed) return false;
    this.spent = 0;
    return true;
  }
}
