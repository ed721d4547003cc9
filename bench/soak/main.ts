// The soak: many orders in virtual time, then a long run in real time over a link that drops.
import { Command } from "commander";
import { Report, wholeNumber } from "../report.ts";
import { soakInRealTime } from "./real-time.ts";
import { realTimeTable, virtualTable } from "./report.ts";
import { soakInVirtualTime } from "./virtual.ts";

const report = new Report<{ orders: number; seconds: number; seed: number }>(
  new Command("bench:soak")
    .option("--orders <count>", "in virtual time; 0 skips that part", wholeNumber, 100_000)
    .option("--seconds <count>", "in real time; 0 skips that part", wholeNumber, 900)
    .option("--seed <seed>", "of the orders and the drops", wholeNumber, 1),
  { page: "timing.md", parts: ["virtual", "real-time"] },
);
const { orders, seconds, seed } = report.options;

// The heap depends on the version of Node, also in virtual time.
if (report.wants("virtual") && orders > 0)
  report.timedTable("soak virtual", virtualTable(await soakInVirtualTime(orders, seed)));
if (report.wants("real-time") && seconds > 0)
  report.timedTable("soak real time", realTimeTable(await soakInRealTime(seconds, seed)));
