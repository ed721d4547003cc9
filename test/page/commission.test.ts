import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SAVE_TRIED_AFTER_MS } from "../../controller/panel/page/commission/save-time.ts";
import { SAVE_INTERVAL_MS } from "../../controller/retained/saver.ts";
import { Store } from "../../controller/retained/store.ts";
import { positionSlot } from "../../spc200/memory.ts";
import { eventually } from "../cli/spawn.ts";
import { panelOnRig } from "../panel/rig-panel.ts";
import { writeProject } from "../rig.ts";
import { openPage, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { expectToFit, reconnect } from "./view-checks.ts";

useBrowser();

const A = "N000 G00 G90 X100\nN001 G01 G91 X10 FX10\nN002 X30\nN003 G00 G90 X@9\n";
const positions = { X: { 0: { name: "PICK", mm: 120 } } };

async function inControl(context, project, width, options = {}) {
  const folder = writeProject({ panel: {}, positions, ...project });
  const bench = await panelOnRig(folder, options);
  const panel = await openPage(context, `${bench.url}#commission`, width);
  const { page, button, field } = panel;
  const take = async () => {
    await button("Take control").click();
    await button("Release control").waitFor();
  };
  await panel.shows("Take control first.");
  await take();
  /** The line under a card's buttons, as [look, text]. */
  const outcome = (card) =>
    eventually(() =>
      field(card)
        .locator("[role=status].outcome")
        .evaluate((line) => (line.hidden ? [] : [line.classList[1], line.textContent])),
    );
  const question = async (answer) => {
    const text = await page.getByRole("dialog").locator("p").textContent();
    await button(answer).click();
    return text;
  };
  return { ...panel, ...bench, folder, take, outcome, question };
}

/** A starved browser can miss a renewal, which rightly ends the jog. Then a user presses again, and so does this. */
async function holdUntilMoving({ page, button, rig }, finger = page.mouse, name = "Jog X+") {
  const axis = rig.device.axes.find((each) => name.includes(each.name));
  const fromMm = axis.servo.referenceMm;
  const lapse = page.getByText("The jog has ended.");
  for (let presses = 0; presses < 3; presses++) {
    if (await lapse.isVisible()) await button("Close").click();
    await button(name).hover();
    await finger.down();
    const isMoving = () => axis.move !== undefined && Math.abs(axis.servo.referenceMm - fromMm) > 0.1;
    await eventually(async () => isMoving() || lapse.isVisible()).toBe(true);
    if (!(await lapse.isVisible())) return;
    await finger.up();
  }
  throw new Error("The jog ended three times while its button was held.");
}

/** The page has said so, and the axis stands, far from its limit. */
async function expectJogEnded({ commands, rig, advance }) {
  await eventually(() => commands.at(-1).kind).toBe("halt");
  advance(300);
  expect([rig.device.atRest, rig.travelOver(100) < 0.2, rig.position("X") < 450]).toEqual([true, true, true]);
}

test("the page waits for longer than the saver does", () => {
  expect(SAVE_TRIED_AFTER_MS).toBeGreaterThan(SAVE_INTERVAL_MS + 25);
});

test("a jog lasts only while it is held, and every choice outlasts a lost network and a rebuilt page", async (context) => {
  const panel = await inControl(context, { A, B: "N000 G00 G90 Y100\nN004 G00 G90 Y200\n" }, WIDTHS.tablet);
  const { page, button, field, commands, rig } = panel;
  expect([await field("Jog speed").inputValue(), await field("X register @").inputValue()]).toEqual([
    "1",
    "",
  ]);
  await field("Jog speed").selectOption("20");
  const endings = [
    () => page.mouse.up(),
    () => page.mouse.move(5, 5),
    () => button("Jog X+").dispatchEvent("pointercancel"),
    () => page.evaluate(() => dispatchEvent(new Event("blur"))),
    () => page.evaluate(() => document.dispatchEvent(new Event("visibilitychange"))),
    () => page.keyboard.press("Escape"),
  ];
  for (const end of endings) {
    await holdUntilMoving(panel);
    await end();
    await expectJogEnded(panel);
    await page.mouse.up();
  }
  const space = {
    down: () =>
      button("Jog X+")
        .focus()
        .then(() => page.keyboard.down("Space")),
    up: () => page.keyboard.up("Space"),
  };
  await holdUntilMoving(panel, space);
  await space.up();
  await expectJogEnded(panel);
  const screen = await page.context().newCDPSession(page);
  const { x, y } = await button("Jog X+").boundingBox();
  const touch = (type, ...touchPoints) => screen.send("Input.dispatchTouchEvent", { type, touchPoints });
  await holdUntilMoving(panel, {
    down: () => touch("touchStart", { x: x + 50, y: y + 30 }),
    up: () => touch("touchEnd"),
  });
  await touch("touchMove", { x: x + 50, y: y - 60 });
  await expectJogEnded(panel);
  await touch("touchEnd");

  await button("Axis Y").click();
  await field("Jog speed").selectOption("5");
  await field("Y register @").fill("7");
  await field("Program").selectOption("2");
  await field("Record").selectOption("4");
  const expectChoices = async () => {
    await eventually(() => field("What the record does").innerText()).toMatch(/Y\s+200.00 mm/);
    const values = ["Jog speed", "Y register @", "Program", "Record"].map((name) => field(name).inputValue());
    expect(await Promise.all(values)).toEqual(["5", "7", "2", "4"]);
    expect(await button("Jog Y-").isVisible()).toBe(true);
  };
  await reconnect(panel, panel.cutNetwork);
  await expectChoices();
  await panel.take();
  await holdUntilMoving(panel, page.mouse, "Jog Y-");
  await page.mouse.up();
  await expectJogEnded(panel);
  expect(commands.findLast(({ kind }) => kind === "jog")).toMatchObject({
    axis: "Y",
    direction: -1,
    speedMmS: 5,
  });
  await button("Teach Y here").tap();
  await eventually(() => rig.positionRegister("Y", 7)).toBeCloseTo(rig.position("Y"), 0);
  expect(rig.positionRegister("Y", 0)).toBeUndefined();

  // A restart with other limits builds the page anew. This one keeps no data.
  await reconnect(panel, panel.close, async () => {
    const file = join(panel.folder, "spc200.yaml");
    writeFileSync(file, readFileSync(file, "utf8").replace("  Y:\n", "  Y:\n    limitsMm: [11, 444]\n"));
    await panelOnRig(panel.folder, { port: panel.port, retains: false });
  });
  await panel.shows("444");
  await expectChoices();
  await panel.take();
  await button("Teach Y here").tap();
  await panel
    .outcome("Jog and teach Y")
    .toEqual(["done", expect.stringMatching(/^Y@7: .* only for this run\.$/)]);
  await page.getByRole("link", { name: "Identify and tune Y in Set-up" }).click();
  await page.locator("[data-view=Set-up]").waitFor();
  expect(page.url()).toMatch(/#set-up\/Y\/identify$/);
});

test("a write asks before it loses a value, and is green only once it is kept", async (context) => {
  const panel = await inControl(context, { A }, WIDTHS.phone, { stepMs: 50 });
  const { page, button, field, shows, rig, outcome, question, project } = panel;
  const onDisk = () => new Store(project.stateDir).load().snapshot.data;
  const positionOutcome = () => outcome("Jog and teach X");

  await button("Teach X here").tap();
  await shows("X register @ is empty.");
  await button("@0 PICK 120.00").tap();
  await button("Teach X here").tap();
  expect(await question("Cancel")).toMatch(/^X@0 PICK: 120.00 mm → 2(49|50)\.\d\d mm\.$/);
  await field("X value, mm").fill("1.2.3");
  await button("Write X").tap();
  await shows('cannot be "1.2.3"');
  expect(rig.positionRegister("X", 0)).toBe(120);
  await field("X value, mm").fill("123,45");
  await button("Write X").tap();
  await question("Overwrite");
  await positionOutcome().toEqual(["done", "X@0 PICK: 120.00 mm → 123.45 mm. It is kept."]);
  expect(onDisk().positions[positionSlot("X", 0)]).toBe(12345);
  await button("@0 PICK 123.45").waitFor();

  await button("Teach X here").tap();
  await page.getByRole("dialog").waitFor();
  rig.setPositionRegister("X", 0, 77);
  await eventually(() => field("Jog and teach X").locator(".cells b").first().textContent()).toBe("77.00");
  await question("Overwrite");
  await shows("has changed since the question");
  expect(rig.positionRegister("X", 0)).toBe(77);

  await field("X register @").fill("7");
  await field("X value, mm").fill("600");
  await button("Write X").tap();
  await positionOutcome().toEqual([
    "warning",
    expect.stringMatching(/no value → 600.00 mm. That is beyond the limits.*kept/),
  ]);

  // The disk goes bad just as the value is written, so the warning comes only after the answer.
  await page.evaluate(() => {
    window.looks = new Set();
    const note = () => {
      for (const line of document.querySelectorAll("[aria-label=Registers] .outcome"))
        looks.add(line.classList[1]);
    };
    new MutationObserver(note).observe(document.body, { subtree: true, attributeFilter: ["class"] });
  });
  await field("Register R").fill("12");
  await field("Value").fill("-345");
  const apply = rig.device.commissioner.apply.bind(rig.device.commissioner);
  rig.device.commissioner.apply = (command) => {
    rig.device.commissioner.apply = apply;
    rmSync(project.stateDir, { recursive: true });
    writeFileSync(project.stateDir, "");
    return apply(command);
  };
  await button("Write register").tap();
  const notKept = (start) => ["warning", expect.stringMatching(`^${start}.* in use, but NOT kept`)];
  await outcome("Registers").toEqual(notKept("R12: 0 → -345"));
  await button("R12 -345").tap();
  await field("Flags").locator("summary").tap();
  await button("F17 0").tap();
  await outcome("Flags").toEqual(notKept("F17: 0 → 1"));
  await shows("Set: F17");
  await button("Teach X here").tap();
  await question("Overwrite");
  await positionOutcome().toEqual(notKept("X@7: 600.00 mm → 2"));
  expect(rig.positionRegister("X", 7)).toBeCloseTo(250, 0);
  await expectToFit(page, "Commission");
  expect(await page.evaluate(() => looks.has("done"))).toBe(false);
  rmSync(project.stateDir);
  await outcome("Registers").toEqual(["done", "R12: 0 → -345. It is kept."]);
  expect(onDisk().registers[12]).toBe(-345);

  await field("Value").fill("1");
  await button("Write register").tap();
  expect(await question("Cancel")).toBe("R12: -345 → 1.");
  await button("F17 1").tap();
  expect(await question("Cancel")).toBe("F17: 1 → 0.");
  expect([rig.register(12), rig.get("F17")]).toEqual([-345, true]);

  rig.plants.X.sensorFrozen = true;
  rig.until(() => rig.fault);
  expect(rig.fault.name).toBe("sensor-frozen");
  await page.locator("button[aria-disabled=true]", { hasText: "Teach X here" }).tap({ force: true });
  await shows("The sensor of X is at fault");
  expect(panel.commands.filter(({ kind }) => kind === "teach")).toHaveLength(1);
});

test("a record and a step show their target and speed first, and then do just that", async (context) => {
  const program = `${A}N004 #AR1=5\nN005 #SQ0.1\nN006 M30\n`;
  const panel = await inControl(context, { mode: "start-stop", A: program }, WIDTHS.desktop, { stepMs: 50 });
  const { page, button, field, shows, rig, commands } = panel;
  const plan = () => eventually(() => field("What the record does").innerText());
  const next = () => eventually(() => field("Next step of A").innerText());

  await next().toMatch(/N000 G00 G90 X100\s+X to 100.00 mm \(-1\d\d.\d\d mm\) at 1000 mm\/s/);
  await button("Step A").click();
  await next().toMatch(/N001 .*\s+X to 110.00 mm \(\+10.00 mm\) at 100 mm\/s/);
  rig.expectAt("X", 100);

  await field("Record").selectOption("2");
  await plan().toMatch(
    /N002 X30.*X\s+130.00 mm\s+\+30.00 mm\s+100 mm\/s.*relative.*G91, G01, FX.* from N001/s,
  );
  for (const viewport of [WIDTHS.tablet.viewport, { width: 1180, height: 820 }, WIDTHS.desktop.viewport]) {
    await page.setViewportSize(viewport);
    await expectToFit(page, "Commission");
  }
  const { y, height } = await field("What the record does").boundingBox();
  expect(y + height).toBeLessThan(700);
  await button("Run record").click();
  await plan().toMatch(/160.00 mm/);
  rig.expectAt("X", 130);
  expect(commands.at(-1)).toMatchObject({ kind: "move", moves: [{ targetMm: 130, speedMmS: 100 }] });

  await field("Record").selectOption("3");
  await plan().toMatch(/X@9 has never been written/);
  expect(await button("Run record").getAttribute("aria-disabled")).toBe("true");
  rig.setPositionRegister("X", 9, 600);
  await plan().toMatch(/600.00 mm.*beyond its limits/s);
  rig.setPositionRegister("X", 9, 123.45);
  await button("Run record").click();
  await eventually(() => rig.position("X")).toBeCloseTo(123.45, 0);

  rig.setRegister(1, 2);
  await field("Record").selectOption("4");
  await plan().toMatch(/It moves nothing. R1: 2 → 7/);
  await eventually(() => rig.device.atRest).toBe(true);
  await button("Run record").click();
  await panel.question("Overwrite");
  await panel.outcome("Run one record").toEqual(["done", "R1: 2 → 7. It is kept."]);
  await field("Record").selectOption("5");
  await plan().toMatch(/sets output Q0.1 to 1/);
  await button("Run record").click();
  await shows("The record has run.");
  expect([rig.register(1), rig.get("Q0.1")]).toEqual([7, true]);
  await field("Record").selectOption("6");
  await plan().toMatch(/steers the program's flow/);

  await button("Reset tasks").click();
  await next().toMatch(/N000/);
  rig.device.commissioner.apply({ kind: "step", task: "A" });
  rig.advance(30);
  rig.device.commissioner.apply({ kind: "halt" });
  await next().toMatch(/the rest of the move that was cut short/);

  // With no host, the view itself leads from a dead machine back to a move.
  const stateOfX = () => eventually(() => rig.device.axes[0].state);
  for (const input of ["ENABLE", "STOP"]) rig.set(input, false);
  await stateOfX().toBe("Disabled");
  expect(rig.device.commissioner.apply({ kind: "regulators", on: false })).toBeUndefined();
  await button("Switch the regulators on").click();
  await button("Raise ENABLE and STOP").click();
  await stateOfX().toBe("Standstill");
  await button("Drop ENABLE and STOP").click();
  await stateOfX().toBe("Disabled");
});

testEveryControlIsUsed("Commission");
