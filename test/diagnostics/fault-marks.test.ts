// Faults in a recording's downloads, and the way from the fault history to a recording.
import { expect, test } from "vitest";
import { recordingAddresses } from "../../controller/panel/page/scope/recording-links.ts";
import { describeFault } from "../../spc200/faults/faults.ts";
import { openPanel } from "../panel/server-bench.ts";

test("CSV and VCD mark each fault in its scan, behind all that they had before", async () => {
  const bench = await openPanel({ retains: false });
  const raise = (timeMs, name, axis) => {
    bench.tick(Math.floor((timeMs - bench.timeMs) / 25));
    bench.tick(1, [{ kind: "fault", fault: describeFault({ name, detail: "", axis }), timeMs }]);
  };
  raise(410, "obstacle", "Y");
  raise(801, "host-lost");
  raise(1210.5, "obstacle", "Y");
  bench.tick(90);
  const download = async (path) => (await bench.get(path)).text.trim().split("\n");

  const [header, ...rows] = await download("/recordings/fault-000001.csv");
  const [plainHeader, ...plainRows] = await download("/scope.csv");
  expect(header).toBe(`${plainHeader},fault_00007206_Y_obstacle,fault_00004004_host_lost`);
  expect(rows.map((row) => row.slice(0, -4))).toEqual(plainRows.slice(0, 3210));
  const marked = (end) => rows.filter((row) => row.endsWith(end)).map((row) => Number.parseFloat(row));
  expect([marked(",1,0"), marked(",0,1"), marked(",0,0").length]).toEqual([[410, 1211], [801], 3207]);

  const vcd = await download("/recordings/fault-000001.vcd");
  const declared = (lines) => lines.filter((line) => line.startsWith("$var"));
  expect(declared(vcd).slice(0, -2)).toEqual(declared(await download("/scope.vcd")));
  const [, id] = /^\$var wire 1 (\S+) fault_00007206_Y_obstacle/.exec(declared(vcd).at(-2));
  const rises = vcd.flatMap((line, at) =>
    line === `1${id}` ? vcd.slice(0, at).findLast((earlier) => earlier.startsWith("#")) : [],
  );
  expect(rises).toEqual(["#410000", "#1211000"]);
});

test("a fault of the history is tied to its own recording, and to no neighbour's", () => {
  const at = (ms) => new Date(1.8e12 + ms).toISOString();
  const recordings = [
    { id: "a", faultCode: "1", time: at(20), laterFaults: [{ faultCode: "2", time: at(21) }] },
    { id: "b", faultCode: "1", time: at(60_300) },
  ];
  const history = [
    ["1", -5000],
    ["1", 0],
    ["2", 0],
    ["3", 0],
    ["1", 60_000],
    ["1", 60_301],
  ].map(([code, ms]) => ({ code, time: at(ms) }));
  expect(recordingAddresses(history, recordings)).toEqual([
    ...[undefined, "#scope/a/0", "#scope/a/1"],
    ...[undefined, undefined, "#scope/b/0"],
  ]);
});
