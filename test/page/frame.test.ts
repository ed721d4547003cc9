// The header, the messages and the connection. Most tests use the stand-in controller, whose state they can set.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PAGE_LIMIT } from "../../controller/panel/server/web/admission.ts";
import { SESSION_MS } from "../../controller/panel/server/web/login.ts";
import { faultCode } from "../../spc200/faults/faults.ts";
import { STATUS } from "../../spc200/process-image.ts";
import { CLK_SYNC_IN, ENABLE, READY, STOP } from "../../spc200/signals.ts";
import { eventually, start } from "../cli/spawn.ts";
import { openPanel, PASSWORD } from "../panel/server-bench.ts";
import { writeProject } from "../rig.ts";
import { openPage, serve, useBrowser } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { atEverySize, buttonsInReach, isInSight, SIZES, smallTargets, spills } from "./geometry.ts";

useBrowser();

const TABS = [
  "Set-up",
  "Commission",
  "Programs",
  "Settings",
  "Scope",
  "Statecharts",
  "Faults",
  "Service",
  "Live",
];
const LOCKED = { panel: { passwordFile: "password.txt" } };
const LONG_CAUSE =
  "axis X, task A, program 1, N001: the axis was still 312.45 mm from its target after 10.00 s";

async function standIn(options) {
  const bench = await openPanel(options);
  const { image } = bench;
  image.inputs[0] = ENABLE | STOP;
  image.outputs[0] = READY;
  bench.inputsAt = () => 0;
  const ticks = setInterval(() => bench.isPaused || bench.tick(1, [], bench.inputsAt), 25);
  onTestFinished(() => clearInterval(ticks));
  bench.onCommand = ({ kind }) => {
    if (kind === "take") image.outputs[0] = 0;
    if (kind === "acknowledge") image.status[STATUS.faultCode] = 0;
  };
  return Object.assign(bench, {
    url: `http://127.0.0.1:${bench.port}/`,
    raise(name, cause = LONG_CAUSE) {
      image.outputs[0] = 0;
      image.status[STATUS.faultCode] = Number.parseInt(faultCode(name, "X"), 16);
      new TextEncoder().encodeInto(cause, image.faultText.fill(0));
    },
  });
}

/** The browser logs every request that fails, also those that a test means to. */
function expectOnly(complaints, pattern) {
  expect(complaints.splice(0).filter((complaint) => !pattern.test(complaint))).toEqual([]);
}

/** Unlike `click`, it never scrolls. */
async function press(locator) {
  const { x, y } = await locator.boundingBox();
  await locator.page().mouse.click(x + 9, y + 9);
}

async function logIn({ page, button }, password = PASSWORD) {
  await page.getByLabel("Password").fill(password);
  await button("Log in").click();
}

test("at each screen size the state, Stop and a fault stay in sight, and no message or question is in the way", async (context) => {
  const bench = await standIn({ sandbox: true });
  const { page, button, field, shows, view } = await openPage(context, bench.url);
  const header = page.locator("body > header");
  await shows("● READY");
  for (const tab of TABS) {
    await view(tab);
    await page.locator(`[data-view="${tab}"]`).waitFor();
  }
  await button("Take control").click();
  bench.raise("valve-supply");
  bench.image.status[STATUS.wiringCheck] = 1;
  bench.image.status[STATUS.panelInputs] = ENABLE | STOP;
  await shows("Fault; regulators off");
  await shows("drives ENABLE and STOP");
  const refusal = `The cause still stands: ${LONG_CAUSE}. Check the air supply, the valve, and that nothing holds the axis.`;
  bench.onCommand = ({ kind }) => (kind === "acknowledge" ? refusal : undefined);

  await atEverySize(page, async (size) => {
    await page.evaluate(() => scrollTo(0, 0));
    const links = await page.locator("body > nav > a").all();
    expect(links.length).toBeGreaterThanOrEqual(TABS.length);
    for (const tab of links) expect(await isInSight(tab), size).toBe(true);
    await page.evaluate(() => scrollTo(0, 400));
    const vital = [field("Readiness"), field("Master"), button("Stop"), button("Acknowledge")];
    for (const part of vital) expect(await isInSight(part), `${size}: ${part}`).toBe(true);
    expect((await header.boundingBox()).height, size).toBeLessThan(0.18 * SIZES[size].height);

    const before = await buttonsInReach(page);
    await press(button("Acknowledge"));
    await shows(refusal);
    expect(await buttonsInReach(page), size).toEqual(before);
    expect(await spills(page, ".badge, header button, .banner > :first-child, .toast"), size).toEqual([]);
    expect(await smallTargets(page, "body > header, body > nav, body > footer"), size).toEqual([]);
    await button("Close").click();
    await page.locator(".toast").waitFor({ state: "hidden" });
  });

  await page.setViewportSize(SIZES.phone);
  const remedy = field("Fault").getByText("Remedy: Check the emergency stop");
  expect(await remedy.isVisible()).toBe(false);
  await field("Fault").getByText("Details").click();
  expect([await isInSight(remedy), await isInSight(button("Acknowledge"))]).toEqual([true, true]);

  // With a wired ENABLE, releasing would switch the regulators on under someone's hand.
  bench.image.status[STATUS.panelInputs] = 0;
  await shows("is master");
  await button("Release control").click();
  await atEverySize(page, async (size) => {
    for (const part of [page.getByRole("dialog"), button("Cancel"), button("Release"), button("Stop")])
      expect(await isInSight(part), `${size}: ${part}`).toBe(true);
  });
  await button("Cancel").click();
  expect(bench.kinds()).not.toContain("release");
  await button("Release control").click();
  await button("Release").click();
  await shows("Control is released. READY stays 0 while the fault stands.");
});

test("a banner moves no button that is held, and the monitor's message is in sight when it comes", async (context) => {
  const bench = await standIn({ sandbox: true });
  const { page, button, field, shows } = await openPage(context, bench.url, { viewport: SIZES.desktop });
  await shows("● READY");
  const held = field("Axis X").getByText("No air");
  await held.hover();
  const box = await held.boundingBox();
  await page.mouse.down();
  bench.diagnostics.warnings.set("save-failed", "the disk is full");
  await shows(/Warning \w+, save-failed/);
  const fromMs = bench.timeMs + 100;
  bench.inputsAt = (ms) => STOP | ENABLE | (ms > fromMs && ms < fromMs + 3 ? CLK_SYNC_IN.A : 0);
  const message = page.locator(".toast.warning");
  await message.getByText(/Handshake monitor: CLK_A/).waitFor();
  expect(await held.boundingBox()).toEqual(box);
  await page.mouse.up();
  await eventually(async () => (await held.boundingBox()).y).toBeGreaterThan(box.y);
  await atEverySize(page, async (size) => expect(await isInSight(message), size).toBe(true));
  expect(await field("Handshake monitor").textContent()).toContain("CLK_A");
  await button("Stop").click();
  await shows("Stopped");
});

test("a page that is one too many says so; control has one true state, and Acknowledge leads on from each", async (context) => {
  const bench = await standIn();
  const others = await Promise.all(Array.from({ length: PAGE_LIMIT }, () => bench.page()));
  const { page, button, field, shows } = await openPage(context, bench.url);
  await shows(`Too many pages are open: the controller serves ${PAGE_LIMIT}.`);
  for (const { socket } of others) socket.close();

  const state = async () =>
    `${await field("Readiness").innerText()} | ${await field("Master").innerText()}`.replaceAll("\n", ": ");
  await eventually(state).toBe("● READY: for the host | Host: is master");
  expect(await button("Stop").getAttribute("title")).toMatch(/does not stop its moves/);
  expect(await page.locator("button[data-signal]").count()).toBe(0);

  // A page that is itself held up does not take that for the controller's silence.
  let socketCount = 0;
  page.on("websocket", () => socketCount++);
  await page.evaluate(() => {
    for (const endMs = performance.now() + 1700; performance.now() < endMs; );
  });

  const other = await bench.master();
  await eventually(state).toBe("○ NOT READY: The panel has control | Another panel: is master");
  bench.raise("valve-supply");
  await button("Acknowledge").click({ force: true });
  await shows("Another panel has control. Acknowledge there");
  bench.image.status[STATUS.faultCode] = 0;
  other.socket.close();
  await eventually(state).toBe("○ NOT READY: Control was not released | Nobody: is master");
  await shows("Take control to go on");

  bench.raise("valve-supply");
  await button("Acknowledge").click();
  await button("Take control and acknowledge").click();
  await shows("The fault is acknowledged.");
  await eventually(state).toBe("○ NOT READY: The panel has control | This panel: is master");
  expect(await page.getByText("Take control to go on").isVisible()).toBe(false);
  expect(socketCount).toBe(0);
  await button("Release control").click();
  await shows("The host gets READY, and may move the machine.");

  await button("Take control").click();
  bench.image.status[STATUS.panelInputs] = ENABLE | STOP;
  bench.image.status[STATUS.wiringCheck] = 1;
  await eventually(state).toBe(
    "○ NOT READY: Wiring check: regulators off | This panel: drives ENABLE and STOP",
  );
  await page.keyboard.press("Escape");
  await shows("Stopped.");
  await button("Release control").click();
  await shows("This page no longer drives ENABLE and STOP, so the regulators go off");
});

test("through a lost network the page keeps its place and its choices, and resends nothing", async (context) => {
  const bench = await standIn({ sandbox: true });
  const { page, button, field, shows, complaints } = await openPage(context, bench.url, {
    viewport: SIZES.phone,
  });
  // Loses what the server says, as a pulled cable would.
  let isCut = false;
  await page.route(/admission$/, (route) => (isCut ? route.abort() : route.continue()));
  await page.routeWebSocket(/ws$/, (socket) => {
    const server = socket.connectToServer();
    server.onMessage((message) => isCut || socket.send(message));
  });
  await page.reload();
  bench.tick(
    1,
    Array.from({ length: 30 }, (_, timeMs) => ({ kind: "note", level: "info", message: "Noted.", timeMs })),
  );
  await field("Record for task A").selectOption("1");
  await page.getByText("Free inputs and outputs").click();
  await eventually(() => field("Log").locator("time").count()).toBe(30);
  await field("Log")
    .locator(".log")
    .evaluate((log) => log.scrollTo(0, 120));
  // The stand-in controller passes no input on, so this sequence is under way when the cable is pulled.
  await button("Order A").click();
  await eventually(bench.kinds).toEqual(["input"]);
  isCut = true;
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  const place = async () => ({
    logTop: Math.round((await field("Log").boundingBox()).y),
    logScroll: await field("Log")
      .locator(".log")
      .evaluate((log) => log.scrollTop),
    logLines: await field("Log").locator("time").count(),
    record: await field("Record for task A").inputValue(),
    isOpen: await field("Signals")
      .locator("details")
      .evaluate((details) => details.open),
  });
  const before = await place();

  await shows("NO CONNECTION since");
  await shows("UNKNOWN");
  await press(button("Take control"));
  await shows("There is no connection.");
  isCut = false;
  await shows("● READY");
  await eventually(place).toEqual({ ...before, logScroll: 120, record: "1", isOpen: true });
  expect(bench.kinds()).toEqual(["input"]);
  expectOnly(complaints, /ERR_FAILED/);
});

test("a login that runs out is renewed in place; logging out gives up control and hides the machine", async (context) => {
  const bench = await standIn(LOCKED);
  const panel = await openPage(context, bench.url, { viewport: SIZES.phone });
  const { page, button, field, shows, complaints } = panel;
  await logIn(panel);
  await button("Take control").click();
  await shows("This panel");
  const tabs = await page.locator("body > nav > *").all();
  expect(tabs.length).toBeGreaterThan(1);
  for (const tab of tabs) expect(await isInSight(tab)).toBe(true);
  expect(await spills(page, "body > nav > *")).toEqual([]);

  bench.timeMs += SESSION_MS;
  await page.evaluate(() => dispatchEvent(new Event("focus")));
  await shows("Your login has run out.");
  expect(await isInSight(button("Stop"))).toBe(true);
  await logIn(panel);
  await button("Log in").waitFor({ state: "hidden" });
  expect(bench.kinds()).toEqual(["take"]);

  await button("Log out").click();
  await shows("You are logged out.");
  await eventually(bench.kinds).toEqual(["take", "halt", "enable"]);
  expect(await field("Axes").isVisible()).toBe(false);
  bench.isPaused = true;
  for (let guess = 0; guess < 5; guess++) {
    await logIn(panel, `guess ${guess}`);
    await shows("Wrong password.");
  }
  await logIn(panel, "one more");
  await shows(/Too many wrong passwords. Try again in 10 s./);
  expect(await spills(page, ".offline > p, .offline .refusal")).toEqual([]);
  bench.timeMs += 10_000;
  bench.isPaused = false;
  await logIn(panel);
  await shows("Nobody");
  expect(await field("Axes").isVisible()).toBe(true);
  expectOnly(complaints, /status of (401|429)/);
});

test("after a restart the page asks for the password in place and keeps unsaved text; stage A offers a restart", async (context) => {
  const folder = writeProject({ A: "N000 G00 X100\n", panel: { port: 0, ...LOCKED.panel } });
  writeFileSync(join(folder, "password.txt"), PASSWORD);
  const first = await serve("run", folder);
  const panel = await openPage(context, first.url);
  const { page, button, field, shows, view, complaints } = panel;
  await logIn(panel);
  await view("Programs");
  await field("Program text").click();
  await page.keyboard.insertText("N001 G00 X61");
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));

  const endedMs = Date.now();
  first.child.kill("SIGTERM");
  await shows("The controller is restarting, or was shut down.");
  expect(await page.locator(".alarming").count()).toBe(0);
  await first.ended;
  const file = join(folder, "spc200.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace("port: 0", `port: ${new URL(first.url).port}`));
  mkdirSync(join(folder, "state"), { recursive: true });
  for (const name of ["retained.bin", "retained.spare"])
    writeFileSync(join(folder, "state", name), "damaged");
  await start("run", folder).printed(/Panel on/);
  await shows("Log in again.");
  await logIn(panel);
  await shows("retained-damaged, stage A");
  expect(requests.length).toBeLessThan(8 + (Date.now() - endedMs) / 500);
  expect(await field("Program text").innerText()).toContain("N001 G00 X61");

  expect(await button("Acknowledge").count()).toBe(0);
  await button("Take control").click();
  await shows("This panel");
  await field("Fault").getByRole("button", { name: "Restart…" }).click();
  rmSync(join(folder, "state"), { recursive: true });
  await button("Restart").click();
  await shows("The controller is restarting.");
  expect(await page.locator(".alarming").count()).toBe(0);
  // This restart is the panel's own, so the login outlasts it.
  await shows("The controller has restarted.");
  await shows("The panel has control");
  expect(await field("Fault").isVisible()).toBe(false);
  expectOnly(complaints, /status of 401|ERR_CONNECTION_(REFUSED|RESET)|ERR_EMPTY_RESPONSE/);
});

testEveryControlIsUsed("frame");
