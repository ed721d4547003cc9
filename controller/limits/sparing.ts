// For a warning that a stranger or a loose wire can cause again and again.
import { Allowance } from "./allowance.ts";

/** Five at once, then one in 10 s. */
export function sparing(warn: (message: string) => void, nowMs: () => number): (message: string) => void {
  const allowance = new Allowance(5, 0.1);
  let leftOutCount = 0;
  return (message) => {
    if (!allowance.take(nowMs())) leftOutCount++;
    else {
      warn(message + (leftOutCount > 0 ? ` (${leftOutCount} more were left out.)` : ""));
      leftOutCount = 0;
    }
  };
}
