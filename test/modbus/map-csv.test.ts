import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { map } from "../../controller/cli/map.ts";
import { writeProject } from "../rig.ts";
import { cellWith, pdu, real } from "./cell.ts";

const A = "N000 G00 X1";
const POSITIONS = { Y: { 3: { name: "PICK", mm: 12.5 } } };

async function exported(options, name = "map.csv") {
  const log = vi.spyOn(console, "log").mockReturnValue();
  onTestFinished(() => log.mockRestore());
  const folder = writeProject({ A, io: [{ type: "modbus-server" }], ...options });
  await map(folder, { out: join(folder, name) });
  return { folder, lines: readFileSync(join(folder, name), "utf8").trimEnd().split("\r\n") };
}

test("the map has this project's signals, axes, names and word order, in both notations", async () => {
  const { lines } = await exported({
    positions: POSITIONS,
    io: [{ type: "modbus-server", wordOrder: "low-first" }],
  });
  expect(lines).toEqual(
    expect.arrayContaining([
      "Name,Table,Address,Reference,Type,Word order,Access,Unit,Mirror address,Mirror reference,Description",
      "CLK_A,coil,6,00007,BOOL,,read/write,,,,Input I0.6",
      "READY,discrete input,7,10008,BOOL,,read,,,,Output Q0.7",
      "Y_Measured,input register,22,30023,DINT,low-first,read,0.01 mm,5022,45023,Measured position of Y",
      "Y_P3_PICK_mm,holding register,2206,42207,REAL,low-first,read/write,mm,,,Position register Y@3",
    ]),
  );
  expect(lines.filter((line) => /^(Z_|U_|SYNC|StartProgram)/.test(line))).toEqual([]);
});

test("every name is unique and fit for a PLC, and every address answers as its row says", async () => {
  const rows = (await exported({ positions: POSITIONS })).lines.slice(1).map((line) => line.split(","));
  const cell = await cellWith({}, { A, positions: POSITIONS });
  const codes = { coil: 1, "discrete input": 2, "holding register": 3, "input register": 4 };
  expect(new Set(rows.map(([name]) => name.toUpperCase())).size).toBe(rows.length);
  for (const [name, table, address, , , order, access] of rows) {
    expect(name).toMatch(/^[A-Z]\w*$/);
    expect(cell.send(pdu(codes[table], +address, order ? 2 : 1)), name).toBe(0);
    if (table !== "holding register") continue;
    expect(access).toBe("read/write");
    expect(cell.write(+address, cell.holding(+address, order ? 2 : 1)), name).toBe(0);
  }
  expect(cell.holding(+rows.find(([name]) => name === "Y_P3_PICK_mm")[2], 2)).toEqual(real(12.5));
});

test("--out replaces an earlier map, also one that a spreadsheet has saved, but no other file", async () => {
  const { folder } = await exported({});
  writeFileSync(join(folder, "map.csv"), "\ufeffName;Table;Address\r\n");
  await map(folder, { out: join(folder, "map.csv") });
  await expect(exported({}, "1.nc")).rejects.toThrow(/not an earlier export/);
});

test("a project with no server has no map, and is told what to add", async () => {
  await expect(exported({ io: [] })).rejects.toThrow(/no Modbus server.*type: modbus-server/);
});
