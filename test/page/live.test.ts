// The Live view and its sandbox, on a real controller in each mode.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { axisCondition } from "../../controller/panel/page/live/axis-condition.ts";
import { ModbusClient } from "../../io/modbus/client/client.ts";
import { ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { eventually } from "../cli/spawn.ts";
import { openPage as openSocket } from "../panel/server-bench.ts";
import { writeProject } from "../rig.ts";
import { openPage, serve, useBrowser } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { atEverySize, smallTargets, spills } from "./geometry.ts";

useBrowser();

const MARKUP = "<img src=x onerror=alert(1)><b id=injected>";
const LONG_RECORD = `N007 G01 G90 X450 FX1 Y123.45 FY50 ; a long way at a crawl ${MARKUP}`;

async function sandbox(context, project) {
  const io = [{ type: "modbus-server", port: 0, watchdogMs: 0 }];
  const folder = writeProject({ panel: { port: 0 }, io, X: { maxSpeedMmS: 500 }, ...project });
  const file = join(folder, "spc200.yaml");
  renameSync(join(folder, "1.nc"), join(folder, "<img src=y>.nc"));
  writeFileSync(file, readFileSync(file, "utf8").replace("1.nc", '"<img src=y>.nc"'));
  const controller = await serve("run", folder, "--sandbox");
  const panel = await openPage(context, controller.url);
  const live = panel.page.locator("[data-view=Live]");
  const gauge = (axis) => live.locator(`[data-axis=${axis}]`);
  const textOf = async (locator) => (await locator.innerText()).replace(/\s+/g, " ");
  return {
    ...panel,
    controller,
    live,
    gauge,
    axisSays: (axis, pattern) => eventually(() => textOf(gauge(axis))).toMatch(pattern),
    taskSays: (task, text) =>
      eventually(() =>
        textOf(live.getByLabel(`Task ${task}`, { exact: true }).locator(".task-condition")),
      ).toBe(text),
    inject: (axis, name) => live.getByLabel(`Axis ${axis}`, { exact: true }).getByText(name).click(),
    signal: (name) => live.locator(`[data-signal="${name}"]`),
    mistakes: () => live.getByLabel("Handshake monitor").locator("span").allTextContents(),
  };
}

/** Presses Stop in the very moment that the controller has taken this input's rise. */
function stopAtRiseOf(page, pin) {
  return page.evaluate((pin) => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (text) {
      send.call(this, text);
      if (!text.includes(`"pin":${pin},"level":true`)) return;
      WebSocket.prototype.send = send;
      this.addEventListener("message", ({ data }) => {
        if (JSON.parse(data).id === JSON.parse(text).id)
          document.querySelector(".stop").dispatchEvent(new PointerEvent("pointerdown"));
      });
    };
  }, pin);
}

test("Record Select: Stop stops, the stand-in PLC makes no mistake, and faults are shown as they are", async (context) => {
  const A = `N000 G00 G90 X300\n${LONG_RECORD}\nN009 G01 G90 X20 FX1\nN040 G00 X100\n`;
  const panel = await sandbox(context, { A, B: "N003 G00 G90 Y200\n" });
  const { page, live, gauge, button, field, shows, positionMm, axisSays, taskSays, inject, signal, sent } =
    panel;
  const order = async (record) => {
    await field("Record for task A").selectOption(record);
    await button("Order A").click();
  };
  await axisSays("X", /To go – mm.*The regulator is off: ENABLE is 0/);
  await taskSays("A", "Idle. To go on: ENABLE = 1, STOP = 1, an order.");
  await field("Record for task A").selectOption("40");
  await button("Order A").click({ force: true });
  await shows("The record lines reach only N031.");
  await order("0");
  await axisSays("X", /Target 300.00 mm To go ✓ .*In position/);

  // Past mid-stroke, the obstacle is ahead in either direction.
  const expectObstacleAhead = async (direction) => {
    await inject("X", "Obstacle");
    await axisSays("X", /obstacle at/);
    const [obstacle, slide] = await gauge("X").evaluate((axis) =>
      [".obstacle", ".slide"]
        .map((part) => axis.querySelector(part).getBoundingClientRect())
        .map(({ x, width }) => x + width / 2),
    );
    expect(Math.sign(obstacle - slide)).toBe(direction);
    expect(await positionMm()).toBeGreaterThan(250);
    await inject("X", "Obstacle");
    await gauge("X").locator(".obstacle").waitFor({ state: "hidden" });
  };
  await order("7");
  await taskSays("A", "Executing.");
  await expectObstacleAhead(1);
  expect(await live.locator("[aria-current]").first().textContent()).toContain("N007 G01 G90 X450");
  const sentBefore = sent.length;
  await button("Order A").click({ force: true });
  await shows("Task A is busy. Wait for RC_A = 1, or press Stop.");
  expect(sent.length).toBe(sentBefore);

  await button("Stop").click();
  await shows("Stopped: STOP is now 0. Order");
  await axisSays("X", /Target 450.00 mm To go \d+\.\d\d mm.*Holding its position. Cut short of 450.00 mm/);
  await taskSays("A", "The record was cut short. To go on: STOP = 1, a new order with an absolute target.");
  expect(await positionMm()).toBeLessThan(440);
  await atEverySize(page, async (size) => {
    expect(
      await spills(page, "[data-view=Live] :is(.reading, .record, .injected button, .lamp, .listing div)"),
      size,
    ).toEqual([]);
    expect(await spills(page, "[data-view=Live] [aria-label^=Task]"), size).toEqual([]);
    expect(await smallTargets(page, "[data-view=Live]"), size).toEqual([]);
  });
  expect(await live.locator(".record").first().textContent()).toContain(
    `X450 FX1 Y123.45 FY50 ; a long way at a crawl ${MARKUP}`,
  );
  await shows("Program 1 · <img src=y>.nc");
  expect(await page.locator("img, #injected").count()).toBe(0);

  // Stop in mid-sequence: before CLK, no order follows; just after it, the record is cut.
  await stopAtRiseOf(page, Math.log2(STOP));
  await order("9");
  await eventually(() => sent.at(-1).kind).toBe("halt");
  await button("Order A").click({ trial: true });
  expect(sent.at(-1).kind).toBe("halt");
  await stopAtRiseOf(page, 6);
  await order("9");
  await eventually(() => sent.slice(-2)).toMatchObject([{ kind: "halt" }, { pin: 6, level: false }]);
  await axisSays("X", /Holding its position. Cut short of 20.00 mm/);
  expect(await signal("STOP").locator("i").textContent()).toBe("0");

  await order("9");
  await axisSays("X", /Moving/);
  await expectObstacleAhead(-1);
  await inject("X", "Sensor wire broken");
  await inject("Y", "Sensor wire broken");
  for (const axis of ["X", "Y"]) await axisSays(axis, /Position \? .*To go \? mm.*Sensor fault/);
  await taskSays(
    "A",
    "The record was cut short, and a fault stands. To go on: acknowledge, a new order with an absolute target.",
  );
  await shows(/Remedy: Check the sensor/);
  await button("Acknowledge").click();
  await shows("Switch the injected fault off first.");
  await inject("X", "Sensor wire broken");
  await inject("Y", "Sensor wire broken");
  await button("Acknowledge").click();
  await shows("There is another fault: axis Y");
  await button("Acknowledge").click();
  await shows("● READY");
  await button("Order B").click();
  await axisSays("Y", /Target 200.00 mm To go ✓/);
  await button("Reset").click();
  await taskSays("A", "Idle. To go on: an order.");
  expect(await panel.mistakes()).toEqual([]);

  await button("Take control").click();
  await shows("This page has control. Release it to play the PLC.");
  expect(await signal("READY").locator("i").textContent()).toBe("0");
  await signal("ENABLE").click();
  await axisSays("Y", /To go – mm.*The regulator is off/);
  for (const [name, note] of [
    ["No air", "no-air"],
    ["Sensor frozen", "sensor-frozen"],
    ["Hoses swapped", "hoses-swapped"],
  ]) {
    await inject("Y", name);
    await axisSays("Y", new RegExp(`▲ ${note}`));
  }
  await live.getByText("Free inputs and outputs").click();
  const switches = ["RECBIT1", "CLK_A", "CLK_B", "RESET", "STOP", "I2.0"];
  for (const name of switches) {
    const level = await signal(name).locator("i").textContent();
    await signal(name).click();
    await eventually(() => signal(name).locator("i").textContent()).not.toBe(level);
  }
});

test("Start/Stop: a task says where it stands and what continues it; a live host takes the sandbox's place", async (context) => {
  const A = "N000 M00\nN001 G01 G90 X450 FX1\nN002 M30\n";
  const B = "N000 G00 G90 Y200\nN001 M02\n";
  const Y = { clamp: { output: "Q2.0", releaseMs: 20, engageMs: 20, afterMs: 100 } };
  const panel = await sandbox(context, { mode: "start-stop", A, B, Y });
  const { page, button, shows, axisSays, taskSays, signal, controller } = panel;
  await taskSays("A", "Not started. To go on: ENABLE = 1, STOP = 1, START.");
  await button("START").click();
  await taskSays("A", "Waiting at M00. To go on: SYNC_IA = 1, then 0.");
  await taskSays("B", "Ended. To go on: START, from the first record.");
  await axisSays("Y", /Target 200.00 mm To go -?\d.*Clamped/);
  await button("Stop").click();
  await taskSays("A", "Halted at M00. To go on: STOP = 1, START, then SYNC_IA.");
  await button("START").click();
  await button("Pass M00 of A").click();
  await taskSays("A", "Running.");
  await axisSays("X", /Moving/);
  await button("Stop").click();
  await shows("Stopped: STOP is now 0. START");
  await axisSays("X", /Holding its position. Cut short of 450.00 mm/);

  // An acknowledgement neither starts the program nor rewinds it.
  await panel.inject("X", "Sensor wire broken");
  await taskSays("A", "Halted, and a fault stands. To go on: acknowledge, STOP = 1, START.");
  await panel.inject("X", "Sensor wire broken");
  await button("Acknowledge").click();
  await shows("The fault is acknowledged.");
  await taskSays("A", "Halted. To go on: START.");
  await stopAtRiseOf(page, 8);
  await button("START").click();
  await eventually(() => signal("STOP").locator("i").textContent()).toBe("0");
  await button("START").click({ trial: true });
  await axisSays("X", /Holding its position. Cut short of 450.00 mm/);
  expect(await panel.mistakes()).toEqual([]);
  for (const name of ["SYNC_IA", "SYNC_IB", "START"]) {
    await signal(name).click();
    await eventually(() => signal(name).locator("i").textContent()).toBe("1");
  }

  const port = Number((await controller.printed(/server on 127.0.0.1:(\d+)/))[1]);
  const plc = await ModbusClient.connect({ host: "127.0.0.1", port });
  await plc.writeRegister(0, ENABLE | STOP);
  await shows("A host is connected, and drives the inputs itself.");
  expect(await button("Stop").getAttribute("aria-disabled")).toBe("true");
  await button("Stop").click({ force: true });
  await shows("Only its STOP stops the machine.");
  await signal("STOP").click();
  await shows("A host is driving this input.");
  expect(await signal("STOP").locator("i").textContent()).toBe("1");

  // Closing the page stops its jog, and the host does not get control back unasked.
  const watcher = await openSocket(new URL(controller.url).port);
  await button("Take control").click();
  await panel.view("Commission");
  await button("Jog X+").hover();
  // A starved browser can miss a renewal, which rightly ends the jog. Then a user presses again, and so does this.
  await eventually(async () => {
    if ((await page.locator(".held").count()) === 0) await page.mouse.up().then(() => page.mouse.down());
    return page.locator("[data-view=Commission] [data-axis=X]").innerText();
  }).toMatch(/To go\s+– mm.*Jogging/s);
  await page.close();
  const seen = () => {
    const { master, axes, outputs } = watcher.last("live");
    return [master, axes[0].state, axes[0].positionMm < 450, outputs[0] & READY];
  };
  await eventually(seen).toEqual(["vacant", "Standstill", true, 0]);
  await plc.close();
});

test("only an axis that holds the target it has reached gets a tick", () => {
  const arrived = {
    state: "Standstill",
    positionMm: 100,
    targetMm: 100,
    lastMove: { outcome: "done", targetMm: 100 },
  };
  const conditionOf = (changes) =>
    axisCondition(
      { toleranceMm: 0.2, setUp: {} },
      { ...arrived, ...changes },
      { inputs: [ENABLE], wiringCheck: true },
    );
  expect(conditionOf({}).hasArrived).toBe(true);
  for (const [changes, text] of [
    [{ state: "Identifying" }, "Being identified."],
    [{ state: "ErrorStop" }, "Faulted: the valve is shut."],
    [{ state: "Disabled" }, "The regulator is off for the wiring check."],
    [{ state: "Stopping" }, "Stopping."],
    [{ positionMm: 101 }, "Outside its tolerance."],
    [{ positionMm: 140, targetMm: 140 }, "Holding its position."],
    [{ sensorInDoubt: true }, "Sensor fault: the position may be false."],
  ]) {
    const condition = conditionOf(changes);
    expect([condition.text, condition.hasArrived]).toEqual([text, undefined]);
  }
});

testEveryControlIsUsed("Live");
