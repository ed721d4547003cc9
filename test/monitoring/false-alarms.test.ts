import { expect, test } from "vitest";
import { falseAlarms, SETTINGS } from "../../bench/monitoring/false-alarms.ts";

test.each(Object.entries(SETTINGS))("sound axes raise no monitoring fault: %s", (_, setting) => {
  expect([1, 2, 3, 4, 5, 6].flatMap((seed) => falseAlarms(seed, setting, 12))).toEqual([]);
});
