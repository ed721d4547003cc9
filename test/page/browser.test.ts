import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { ENABLE, STOP } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { BASE, folderWith } from "../project/project-folder.ts";
import { openPage, serve, useBrowser } from "./browser.ts";

useBrowser();

function sandbox() {
  return serve("demo", "--no-host", "--port", "0", "--panel-port", "0");
}

async function project(text, name = "pick.nc", mode = "record-select") {
  const yaml = `${BASE.replace("pick.nc", JSON.stringify(name)).replace("record-select", mode)}
selfTestMs: 50
panel: { port: 0 }
io: [{ type: modbus-server, port: 0, watchdogMs: 0 }]`;
  const folder = folderWith(yaml, { [name]: text });
  return { ...(await serve("run", folder)), file: join(folder, name) };
}

async function inControl(context, url, options) {
  const panel = await openPage(context, url, options);
  for (const name of ["ENABLE", "STOP"]) await panel.page.locator(`[data-signal=${name}]`).first().click();
  await panel.shows("● READY");
  await panel.button("Take control").click();
  await panel.shows("The panel has control");
  await panel.view("Commission");
  return panel;
}

/** A starved browser can miss a renewal, which rightly ends the jog. Then a user presses again, and so does this. */
async function holdUntilMoving(panel, finger = panel.page.mouse) {
  const fromMm = await panel.positionMm();
  const lapse = panel.page.getByText("The jog has ended.");
  for (let presses = 0; presses < 3; presses++) {
    if (await lapse.isVisible()) await panel.button("Close").click();
    await panel.button("Jog X+").hover();
    await finger.down();
    await eventually(async () => (await panel.positionMm()) > fromMm + 2 || lapse.isVisible()).toBe(true);
    if (!(await lapse.isVisible())) return;
    await finger.up();
  }
  throw new Error("The jog ended three times while its button was held.");
}

/** A jog that went on would cover 8 mm between the two readings, and its limit is far away. */
async function expectRest(panel) {
  await sleep(400);
  const restMm = await panel.positionMm();
  await sleep(400);
  expect(Math.abs((await panel.positionMm()) - restMm)).toBeLessThan(2);
  expect(restMm).toBeLessThan(450);
}

test("the sandbox plays an order without a mistake, and a mishap shows as a fault with its remedy", async (context) => {
  const { page, button, field, shows, view, positionMm } = await openPage(context, (await sandbox()).url);
  await shows("ENABLE is 0");
  await field("Record for task A").selectOption("1");
  await button("Order A").click();
  await eventually(positionMm).toBeGreaterThan(449);
  expect(await field("Task A").locator("[aria-current]").textContent()).toBe("N001 G00 G90 X450");
  const brokenWire = field("Axis X").getByText("Sensor wire broken");

  await brokenWire.click();
  await shows(/Remedy: Check the sensor/);
  expect(await positionMm()).toBeNaN();
  await view("Statecharts");
  await page.locator('.active[data-state="fault.stageB"]').waitFor();
  await view("Faults");
  await page
    .getByRole("cell", { name: /^sensor-/ })
    .first()
    .waitFor();
  await view("Scope");
  await page.locator("canvas").first().waitFor();
  await view("Live");
  await brokenWire.click();
  await button("Reset").click();
  await shows("● READY");
  expect(await field("Handshake monitor").locator("time").count()).toBe(0);
});

test("taking control drops READY, and a jog lasts only while its button is held", async (context) => {
  const panel = await inControl(context, (await sandbox()).url);
  const { page, sent, button } = panel;
  expect(await page.locator("[data-signal=READY] i").textContent()).toBe("0");
  await holdUntilMoving(panel);
  await page.mouse.up();
  await expectRest(panel);

  const endings = [
    () => page.mouse.move(5, 5),
    () => button("Jog X+").dispatchEvent("pointercancel"),
    () => page.evaluate(() => dispatchEvent(new Event("blur"))),
    () => page.evaluate(() => document.dispatchEvent(new Event("visibilitychange"))),
    () => page.keyboard.press("Escape"),
  ];
  for (const end of endings) {
    await holdUntilMoving(panel);
    await end();
    await eventually(() => sent.at(-1).kind).toBe("halt");
    await page.mouse.up();
  }
  await holdUntilMoving(panel, {
    down: () =>
      button("Jog X+")
        .focus()
        .then(() => page.keyboard.down("Space")),
    up: () => page.keyboard.up("Space"),
  });
  await page.keyboard.up("Space");
  await expectRest(panel);
  await button("Release control").click();
  await panel.shows("● READY");
});

test("closing the tab stops its jog, and the host does not get control back unasked", async (context) => {
  const { url } = await sandbox();
  const panel = await inControl(context, url);
  const watcher = await openPage(context, url);
  await watcher.shows("Another panel");
  await holdUntilMoving(panel);
  await panel.page.close();
  await watcher.shows("Its panel has gone");
  await expectRest(watcher);
  await watcher.shows("NOT READY");
});

test("on a tablet: jog, teach, write with a decimal comma, tune, run a record and identify", async (context) => {
  const tablet = { viewport: { width: 820, height: 1180 }, hasTouch: true };
  const panel = await inControl(context, (await sandbox()).url, tablet);
  const { page, sent, button, field, shows, positionMm } = panel;
  const screen = await page.context().newCDPSession(page);
  const box = await button("Jog X+").boundingBox();
  const touch = (type, ...touchPoints) => screen.send("Input.dispatchTouchEvent", { type, touchPoints });
  await holdUntilMoving(panel, {
    down: () => touch("touchStart", { x: box.x + 50, y: box.y + 30 }),
    up: () => touch("touchEnd"),
  });
  await touch("touchMove", { x: box.x + 50, y: box.y - 60 });
  await eventually(() => sent.at(-1).kind).toBe("halt");
  await touch("touchEnd");
  await sleep(400);
  await field("X register @").fill("7");
  await button("Teach X here").tap();
  const taught = page.getByRole("button", { name: /^@7/ }).locator("b");
  expect(Math.abs(Number(await taught.textContent()) - (await positionMm()))).toBeLessThan(1);

  await field("X register @").fill("0");
  await field("X value, mm").fill("1.2.3");
  await button("Write X").tap();
  await shows('cannot be "1.2.3"');
  await field("X value, mm").fill("123,45");
  await button("Write X").tap();
  await button("@0 PICK 123.45").waitFor();
  await field("X gain").fill("1,1");
  await button("Try on X").tap();
  await shows("gain: 1.1");
  await field("Record").selectOption("2");
  await button("Run record").tap();
  await eventually(async () => Math.abs((await positionMm()) - 123.45)).toBeLessThan(1);

  await sleep(500);
  await button("Identify X…").tap();
  await button("Move and identify").tap();
  await field("Identifying X").waitFor();
  await page.getByRole("button", { name: "Stop", exact: true }).tap();
  await field("Identifying X").waitFor({ state: "hidden" });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(820);
});

test("in Start/Stop mode a step runs one record, and registers and flags can be written", async (context) => {
  const { url, printed } = await project("N000 G00 G90 X100\nN001 G00 G90 X300\n", "a.nc", "start-stop");
  const port = Number((await printed(/server on 127.0.0.1:(\d+)/))[1]);
  const plc = await ModbusClient.connect({ host: "127.0.0.1", port });
  await plc.writeRegister(0, ENABLE | STOP);
  const { page, button, field, shows, positionMm } = await openPage(context, `${url}#commission`);
  await shows("Take control first.");
  await button("Take control").click();
  await button("Step A").click();
  await printed(/X to 100.00 mm/);
  await field("Register R").fill("12");
  await field("Value").fill("-345");
  await button("Write register").click();
  await button("R12 -345").waitFor();
  await field("Flags").locator("summary").click();
  await button("F17 0").click();
  await shows("Set: F17");
  expect(Math.abs((await positionMm()) - 100)).toBeLessThan(1);
  expect(await page.locator("button[data-signal]").count()).toBe(0);
  await plc.close();
});

test("an error shows on its line and blocks the save; a good text is saved; markup stays text", async (context) => {
  const hostile = "<img src=x onerror=alert(1)></textarea><b id=injected>";
  const original = `N000 G00 G90 X100 ; ${hostile}\n`;
  const { url, file } = await project(original, "<img src=y>.nc");
  const { page, button, field, shows, view } = await openPage(context, url);
  await shows(hostile);
  await shows("Program 1 · <img src=y>.nc");
  await view("Programs");
  await field("Program text").fill(`${original}N001 G00 G90 Q5 <img src=x>\n`);
  await page.locator(".backdrop > .error:nth-child(2)").waitFor();
  await button("Take control").click();
  await shows("This panel");
  await button("Save").click({ force: true });
  await shows("Correct the errors first.");
  expect(readFileSync(file, "utf8")).toBe(original);
  expect(await page.locator("img, #injected").count()).toBe(0);

  const good = `${original}N001 G00 G90 X222\n`;
  await field("Program text").fill(good);
  await button("Save").click();
  await shows("Saved <img src=y>.nc");
  expect(readFileSync(file, "utf8")).toBe(good);
  await view("Live");
  await shows("N001 G00 G90 X222");
});

test("a silent controller shows as stale; the page reconnects, keeps its draft and resends nothing", async (context) => {
  const { url } = await project("N000 G00 G90 X100\n");
  const { sent, button, field, shows, view, page } = await openPage(context, url);
  // Loses the page's frames as a pulled cable would, while the controller runs on.
  let cut = false;
  await page.routeWebSocket(/ws$/, (socket) => {
    const server = socket.connectToServer();
    server.onMessage((message) => cut || socket.send(message));
  });
  await page.reload();
  await view("Programs");
  await field("Program text").fill("N000 G00 G90 X60\n");
  cut = true;
  await shows("NO CONNECTION since");
  await shows("UNKNOWN");
  await button("Take control").click({ force: true });
  await shows("There is no connection.");
  cut = false;
  await shows("ENABLE is 0");
  await shows("No errors");
  expect(await field("Program text").inputValue()).toBe("N000 G00 G90 X60\n");
  expect(sent.filter(({ kind }) => kind === "take")).toEqual([]);
});
