// A restore from the panel, through the restart of a controller in real time.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { enterDataChange } from "../../controller/diagnostics/events/afterwards.ts";
import { start } from "../cli/spawn.ts";
import { atPanel } from "../settings/running.ts";
import { backedUp, dataIn, historyIn, machine, PANEL, PROGRAM, SPI_AXIS, taughtMm } from "./machine.ts";

test("the panel takes back a backup that cannot start, and restores one that can", async (context) => {
  context.skip(existsSync("/dev/spidev0.0"), "it needs the SPI converters to be missing");
  const folder = machine({ panel: PANEL });
  const other = { panel: PANEL, A: "N000 G00 X300\n", taughtMm: 99, scanMs: 2 };
  const controller = start("run", folder);
  const desk = await atPanel(controller, folder);
  const uploaded = async (project) => {
    enterDataChange(join(project, "state"), "On the old Pi.");
    const body = readFileSync(await backedUp(project));
    return (await fetch(`http://127.0.0.1:${desk.port}/backup-upload`, { method: "POST", body })).text();
  };
  const restore = async (upload) => desk.through(() => desk.page.ask({ kind: "restore", upload }));
  const present = () => [
    desk.page.last("programs").programs[0].text,
    desk.text("1.nc"),
    desk.page.last("memory").positionsMm.X[7],
    taughtMm(dataIn(join(folder, "state"))),
  ];
  const before = desk.text();

  await desk.take();
  expect(await restore(await uploaded(machine({ ...other, X: SPI_AXIS })))).toMatchObject({
    level: "warning",
    message: expect.stringMatching(
      /The backup was not restored, and the previous project runs again.*spidev/,
    ),
  });
  expect([desk.text(), ...present()]).toEqual([before, PROGRAM, PROGRAM, 12.5, 12.5]);
  expect(readdirSync(folder, { recursive: true }).filter((name) => /replaced|restoring/.test(name))).toEqual(
    [],
  );

  await desk.take();
  const upload = await uploaded(machine(other));
  expect((await desk.page.ask({ kind: "check-restore", upload })).consequences).toEqual([
    expect.stringMatching(/^It is the backup of spc200-\w+ on .* \(made \d{4}-.* UTC\)\.$/),
    "Settings: scanMs to 2.",
    "Programs: 1.nc.",
    "Positions: X@7 from 12.50 mm to 99.00 mm.",
    expect.stringMatching(/^The event history and the condition figures are another computer's/),
  ]);
  const { level, message } = await restore(upload);
  expect([level, ...present()]).toEqual(["info", other.A, other.A, 99, 99]);
  expect(desk.text(`spc200.yaml${/\.replaced-\w+/.exec(message)[0]}`)).toBe(before);
  expect(desk.live()).toMatchObject({ master: "vacant", axes: [{ lastMove: { outcome: "none" } }, {}] });
  expect(historyIn(folder).join("\n")).toMatch(/^data: On the old Pi.\ndata: Put the backup of .*\nstart: /);
  expect(desk.text(`state/events.log${/\.replaced-\w+/.exec(message)[0]}`)).toMatch(
    /"start".*The backup was not restored/s,
  );
});
