import { expect, test } from "vitest";
import * as library from "../../controller/index.ts";
import { machinesOf } from "../../controller/panel/server/chart-view.ts";
import { activeMaskOf, leafStates } from "../../statecharts/chart.ts";
import { descendants, nameOf, transitionsOf } from "../../statecharts/structure.ts";
import { eventually } from "../cli/spawn.ts";
import { filesIn, read } from "../docs/markdown.ts";
import { openPage as openSocket } from "../panel/server-bench.ts";
import { label } from "../transition-label.ts";
import { openPage, serve, useBrowser, WIDTHS } from "./browser.ts";
import { tickingBench } from "./ticking-bench.ts";

useBrowser();

const pathOf = (node) => node.path.join(".");

/** One line for each state, initial state, output, entry or exit action and transition. */
function factsOfMachine({ root }) {
  // A parallel chart is drawn as its regions, with no box of its own to hold a transition.
  const isParallel = root.type === "parallel";
  const facts = isParallel ? transitionsOf(root).map(label) : [];
  for (const node of [...(isParallel ? [] : [root]), ...descendants(root)]) {
    const path = pathOf(node);
    facts.push(`${path || node.key} lies in ${pathOf(node.parent ?? node)}`);
    for (const tag of node.tags.filter((each) => /^[A-Z_]+$/.test(each)))
      facts.push(`${path} sets ${tag === "STOP_LOW" ? "STOP = 0" : `${tag} = 1`}`);
    if (node.type === "compound") facts.push(`${path} begins in ${pathOf(node.initial.target[0])}`);
    for (const moment of ["entry", "exit"]) {
      const actions = node[moment].map(nameOf).filter((name) => !name.startsWith("xstate."));
      if (actions.length > 0) facts.push(`${path}: 1. ${moment} / ${actions.join(", ")} → `);
    }
    for (const alternatives of [...node.transitions.values(), node.always ?? []])
      for (const [at, each] of alternatives.entries())
        facts.push(`${path}: ${at + 1}. ${label(each)} → ${each.target?.map(pathOf) ?? ""}`);
  }
  return facts.sort();
}

/** In the browser: the same lines, read back from the drawing's text. */
function factsOfDrawing(card) {
  const facts = [];
  const stateOf = (element) => element.parentElement.closest(".state")?.dataset.state ?? "";
  for (const state of card.querySelectorAll(".state"))
    facts.push(
      `${[stateOf(state), state.querySelector(".name").textContent].filter(Boolean).join(".")} lies in ${stateOf(state)}`,
    );
  for (const outputs of card.querySelectorAll(".outputs"))
    facts.push(...outputs.textContent.split(", ").map((level) => `${stateOf(outputs)} sets ${level}`));
  for (const dot of card.querySelectorAll(".arrow circle"))
    facts.push(`${stateOf(dot)} begins in ${dot.parentElement.dataset.target}`);
  for (const caption of card.querySelectorAll(".caption")) {
    const { source = stateOf(caption), target } = caption.parentElement.dataset;
    const text = [...caption.children].map((line) => line.textContent.trim()).join(" ");
    const [event, ...numbered] = ` ${text}`.split(/ (?=\d+\. )/).map((part) => part.trim());
    for (const each of numbered.length > 0
      ? numbered.map((rest) => rest.replace(". ", event ? `. ${event} ` : ". "))
      : [`1. ${event}`]) {
      const [words, written = ""] = each.replace(" [else]", "").split(" → ");
      facts.push(`${source}: ${words} → ${target ?? written}`);
    }
  }
  return facts.sort();
}

/** In the browser: all that lies where it should not, by the geometry that is really rendered. */
function clashesIn(card) {
  const clashes = [];
  const holds = (box, { x, y }, by) =>
    x > box.left + by && x < box.right - by && y > box.top + by && y < box.bottom - by;
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const encloses = (a, b) => holds(a, b, -1) && holds(a, { x: b.right, y: b.bottom }, -1);
  const rectangleOf = (element) => element.getBoundingClientRect().toJSON();
  const isWithin = (path, outer) => (outer === "" ? path !== "" : path.startsWith(`${outer}.`));
  const pairs = (list) => list.flatMap((a, at) => list.slice(at + 1).map((b) => [a, b]));

  for (const drawing of card.querySelectorAll("svg")) {
    const all = (selector) => [...drawing.querySelectorAll(selector)];
    const boxes = all(".box").map((box) => ({ name: box.parentElement.dataset.state, at: rectangleOf(box) }));
    const boxOf = (path) => boxes.find(({ name }) => name === path).at;
    const arrows = all(".arrow").map((arrow) => {
      const { source, target } = arrow.dataset;
      const line = arrow.querySelector(".line");
      const toScreen = line.getScreenCTM();
      const points = Array.from({ length: line.getTotalLength() / 3 + 1 }, (_, step) =>
        line.getPointAtLength(3 * step).matrixTransform(toScreen),
      ).map(({ x, y }) => ({ x, y }));
      // An initial arrow's dot counts as its label.
      const [at, head] = [".label, circle", ".head"].map((part) => rectangleOf(arrow.querySelector(part)));
      return { name: `${source} → ${target}`, source, target, points, at, head };
    });
    const texts = all("text").map((text) => ({
      name: text.textContent,
      at: rectangleOf(text),
      owner: text.parentElement,
    }));
    const boxTexts = texts.filter(({ owner }) => owner.matches(".state"));

    for (const { name, at, owner } of texts)
      if (!encloses(rectangleOf(owner.querySelector(".box, .label")), at))
        clashes.push(`"${name}" sticks out`);
    for (const [outer, inner] of pairs(boxes))
      if (isWithin(inner.name, outer.name) ? !encloses(outer.at, inner.at) : overlap(outer.at, inner.at))
        clashes.push(`the boxes ${outer.name} and ${inner.name}`);
    for (const [a, b] of pairs([...arrows, ...boxTexts]))
      if (overlap(a.at, b.at)) clashes.push(`the labels ${a.name} and ${b.name}`);
    for (const arrow of arrows) {
      const { name, source, target, points, at, head } = arrow;
      for (const box of boxes) {
        const isAround = [source, target].some((end) => isWithin(end, box.name));
        if (overlap(box.at, at) && !(isAround && encloses(box.at, at)))
          clashes.push(`the label ${name} on ${box.name}`);
        if (!isAround && points.some((point) => holds(box.at, point, 1.5)))
          clashes.push(`${name} through ${box.name}`);
      }
      for (const other of [...arrows, ...boxTexts])
        if (other !== arrow && points.some((point) => holds(other.at, point, 0)))
          clashes.push(`${name} through the label ${other.name}`);
      if (!points.some((point) => holds(at, point, 0))) clashes.push(`${name} misses its label`);
      if (source && !holds(boxOf(source), points[0], -1)) clashes.push(`${name} misses its source`);
      if (![head.top, head.bottom].some((y) => holds(boxOf(target), { x: head.left + 4, y }, -1)))
        clashes.push(`${name} misses its target`);
    }
    // Lines may cross. Eight points in a row within 3 px of the other line, which is 21 px, are more than a crossing.
    for (const [a, b] of pairs(arrows)) {
      const isNear = a.points.map(
        ({ x, y }) => +b.points.some((other) => (other.x - x) ** 2 + (other.y - y) ** 2 < 3 ** 2),
      );
      if (isNear.join("").includes("1".repeat(8))) clashes.push(`${a.name} along ${b.name}`);
    }
    if (!encloses(rectangleOf(drawing), boxes[0].at)) clashes.push(`${boxes[0].name} is cut`);
  }
  return clashes;
}

async function expectDrawn(panel, mode, titles) {
  await panel.page.locator(".active").first().waitFor();
  expect(await panel.page.locator("[data-view=Statecharts] h2").allTextContents()).toEqual(titles);
  for (const { title, machine } of machinesOf(mode).filter((each) => titles.includes(each.title))) {
    const card = panel.page.locator("[data-view=Statecharts]").getByRole("region", { name: title });
    expect(await card.evaluate(factsOfDrawing), title).toEqual(factsOfMachine(machine));
    // Measuring is slow, and both tasks have one machine.
    if (title !== "Task B") expect(await card.evaluate(clashesIn), title).toEqual([]);
  }
}

function activeIn(panel, region) {
  const states = panel.page.locator(`.active[data-state^="${region}."]`);
  return states.evaluateAll((all) => all.map(({ dataset }) => dataset.state));
}

test("the Record Select charts show all that the machines hold, nothing clashes, and a fault is marked", async (context) => {
  const { url } = await serve("demo", "--no-host", "--port", "0", "--panel-port", "0");
  const panel = await openPage(context, `${url}#statecharts`, WIDTHS.desktop);
  await expectDrawn(panel, "record-select", ["Task A", "Task B", "Supervisor"]);

  const socket = await openSocket(new URL(url).port);
  await socket.ask({ kind: "inject", axis: "X", fault: "sensor-wire", on: true });
  await panel.page.locator('.active[data-state="fault.stageB"]').waitFor();
  expect(await activeIn(panel, "fault")).toEqual(["fault.stageB"]);
});

test("so do the Start/Stop charts on a phone, at full size; an active state's parent is marked too", async (context) => {
  const bench = await tickingBench({ mode: "start-stop", A: "N000 G00 X100\nN001 M30\n" });
  const leaves = leafStates(machinesOf("start-stop")[1].machine);
  bench.image.chartStates[1] = activeMaskOf({ program: { stepping: "moves" } }, leaves);
  const panel = await openPage(context, `${bench.url}#statecharts`, WIDTHS.phone);
  await expectDrawn(panel, "start-stop", ["Task A", "Supervisor"]);
  expect(await activeIn(panel, "program")).toEqual(["program.stepping", "program.stepping.moves"]);
  const { x, width } = await panel.page.locator('[data-state="program.stepping.moves"]').boundingBox();
  expect(Math.abs(x + width / 2 - 195), "its region has scrolled to it").toBeLessThan(10);
  bench.image.chartStates[1] = activeMaskOf({ program: "halted" }, leaves);
  await eventually(() => activeIn(panel, "program")).toEqual(["program.halted"]);

  const { page } = panel;
  const master = page.getByRole("group", { name: "master", exact: true });
  expect((await master.locator(".name").first().boundingBox()).height).toBeGreaterThanOrEqual(12);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("the manual's diagrams show all that the seven machines hold, and nothing clashes", async (context) => {
  const { page } = await openPage(context, "about:blank");
  const machines = Object.values(library).filter((value) => value.root);
  expect(machines).toHaveLength(7);
  for (const machine of machines) {
    const pictures = filesIn("docs/diagrams", /\.svg$/)
      .map(read)
      .filter((text) => text.includes(`<title>The statechart ${machine.id}<`));
    await page.setContent(pictures.join(""));
    expect(await page.locator("body").evaluate(factsOfDrawing), machine.id).toEqual(factsOfMachine(machine));
    expect(await page.locator("body").evaluate(clashesIn), machine.id).toEqual([]);
  }
});
