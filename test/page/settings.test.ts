import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { eventually, ROOT } from "../cli/spawn.ts";
import { scratchFolder } from "../rig.ts";
import { openPage, serve, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";

useBrowser();

test("a starter project becomes a real machine's in the form alone", async (context) => {
  const folder = scratchFolder();
  const file = join(folder, "spc200.yaml");
  cpSync(`${ROOT}examples/starter-record-select`, folder, { recursive: true });
  const starter = readFileSync(file, "utf8")
    .replace(/port: \d+/g, "port: 0")
    .replace("selfTestMs: 1000", "selfTestMs: 50");
  writeFileSync(file, starter);
  const { url } = await serve("run", "--sandbox", folder);
  const { page, button, field, shows, sent, complaints } = await openPage(
    context,
    `${url}#settings`,
    WIDTHS.desktop,
  );
  const section = (title) =>
    page.getByRole("group", { name: "Sections" }).getByRole("button", { name: title }).click();
  const at = (address) => page.locator(`[data-address="${address}"]`).last();
  const type = async (values) => {
    for (const [address, value] of Object.entries(values)) await field(address).fill(value);
  };
  const answer = (name) => page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
  const add = async (label) => {
    await field("New axis or port").selectOption(label);
    await button("Add the axis or port").click();
  };
  const hasFocus = (address) => field(address).evaluate((control) => control === document.activeElement);

  // What a program says to a limit shows at that limit, and the summary leads there.
  await section("Axis X");
  await type({ "axes.X.limitsMm[1]": "120" });
  await at("axes.X.limitsMm")
    .getByText(/moves.nc, line \d+: .*beyond the limits/)
    .first()
    .waitFor();
  expect(await field("axes.X.limitsMm[1]").getAttribute("aria-invalid")).toBe("true");
  await section("General");
  await page.locator("summary", { hasText: "error" }).click();
  await page
    .getByRole("button", { name: /axes.X.limitsMm: moves.nc/ })
    .first()
    .click();
  expect(await hasFocus("axes.X.limitsMm[0]")).toBe(true);

  // The change outlasts a reload, and can be discarded.
  await page.reload();
  expect(await field("axes.X.limitsMm[1]").inputValue()).toBe("120");
  await button("Discard…").click();
  await answer("Discard");
  await eventually(() => field("axes.X.limitsMm[1]").inputValue()).toBe("500");

  // A factor needs control, but no restart.
  await type({ "axes.X.gain": "1,5" });
  await shows("Take control first.");
  await button("Take control").click();
  await shows("No restart is needed.");
  await button("Save").click();
  await shows("No unsaved changes");
  expect(sent.find(({ kind }) => kind === "save-settings").changes).toEqual([
    { path: ["axes", "X", "gain"], value: "1.5" },
  ]);
  const tuned = starter.replace("startMm: 250 }\n", "startMm: 250 }\n    gain: 1.5\n");
  expect(readFileSync(file, "utf8")).toBe(tuned);

  // Paths and access settings are only shown.
  await section("Files and panel");
  expect(await page.locator(".settings-form").locator("input, select, textarea, button").count()).toBe(0);
  expect(await field("programs.1.file").textContent()).toBe("moves.nc");
  await section("Port io[0]");
  await at("io[0].allow").getByText("Read-only: it decides who can reach the controller.").waitFor();
  await button("Remove io[0]").click({ force: true });
  await page.getByRole("alert").getByText("io[0].port is set").waitFor();

  // A real drive, a clamp, a port and a second axis, on a phone.
  await page.setViewportSize(WIDTHS.phone.viewport);
  await add("Port: gpio");
  await add("Port: coupler");
  await type({ "io[2].model": "EK9000", "io[2].host": "127.0.0.1" });
  await section("Port io[1]");
  await button("Remove io[1]").click();
  for (const [index, [model, channels]] of [
    ["EL3162", "X"],
    ["EL4102", "X"],
    ["EL2008", "VALVE_POWER, Q2.0"],
  ].entries()) {
    await button("Add to io[1].terminals").click();
    await type({
      [`io[1].terminals[${index}].model`]: model,
      [`io[1].terminals[${index}].channels`]: channels,
    });
  }
  await type({ "io[1].terminals[2].channels": "VALVE_POWER, , Q2.0" });
  await at("io[1].terminals[2].channels").getByText("has no value").waitFor();
  await type({ "io[1].terminals[2].channels": "VALVE_POWER, Q2.0," });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await section("Drive X");
  await field("axes.X.drive.type").selectOption("coupler");
  await type({ "axes.X.drive.sensorVolts[0]": "0,52" });
  await field("axes.X.drive.invertValve").selectOption("true");
  await section("Axis X");
  await button("Add axes.X.clamp").click();
  await type({
    "axes.X.clamp.output": "Q2.0",
    "axes.X.zeroMm": "10",
    "axes.X.limitsMm[0]": "40",
    "axes.X.limitsMm[1]": "450",
  });
  await add("Axis Z");
  await at("axes.Z.boreMm").getByText("is missing").waitFor();
  await type({ "axes.Z.strokeMm": "300", "axes.Z.boreMm": "25", "axes.Z.massKg": "5" });
  await section("Positions");
  await field("New entry of positions").selectOption("Z");
  await button("Add to positions").click();
  await field("New entry of positions.Z").fill("07");
  await button("Add to positions.Z").click();
  await type({ "positions.Z.7.mm": "20" });

  await shows("Saving restarts the controller.");
  await button("Save").click();
  expect(await page.getByRole("dialog").textContent()).toMatch(
    /type: simulated → coupler.*sinks.*another place/s,
  );
  await answer("Cancel");
  expect(readFileSync(file, "utf8")).toBe(tuned);
  await button("Save").click();
  await answer("Save and restart");
  await shows("No unsaved changes");
  await button("Release control").waitFor();
  const saved = readFileSync(file, "utf8");
  expect(parse(saved)).toMatchObject({
    axes: {
      X: {
        drive: { type: "coupler", sensorVolts: [0.52, 10], invertValve: true },
        clamp: { output: "Q2.0" },
      },
      Z: { strokeMm: 300, drive: { type: "simulated" } },
    },
    positions: { Z: { 7: 20 } },
    io: [{ port: 0 }, { type: "coupler", terminals: [{}, {}, { channels: ["VALVE_POWER", "Q2.0"] }] }],
  });
  expect(saved.match(/#.*/g)).toEqual(starter.match(/#.*/g));

  // A restart takes over what was written on disk, and unsaved changes live through it.
  await section("Axis Z");
  await type({ "axes.Z.boreMm": "32" });
  writeFileSync(file, saved.replace("strokeMm: 300", "strokeMm: 320"));
  await button("Restart…").click();
  await answer("Restart");
  await shows("The controller has restarted.");
  await eventually(() => field("axes.Z.strokeMm").inputValue()).toBe("320");
  expect(await field("axes.Z.boreMm").inputValue()).toBe("32");
  expect(complaints.splice(0).filter((text) => !/ERR_CONNECTION_(REFUSED|RESET)/.test(text))).toEqual([]);
});

testEveryControlIsUsed("Settings");
