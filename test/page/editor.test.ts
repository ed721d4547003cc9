import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TEXT_LIMIT } from "../../controller/panel/editor/program-editor.ts";
import { eventually } from "../cli/spawn.ts";
import { PASSWORD, PROGRAM } from "../panel/server-bench.ts";
import { openPage, useBrowser, WIDTHS } from "./browser.ts";
import { testEveryControlIsUsed } from "./controls.ts";
import { tickingBench } from "./ticking-bench.ts";

useBrowser();

async function openEditor(context, { url }, options = WIDTHS.desktop) {
  const panel = await openPage(context, `${url}#programs`, options);
  const { page } = panel;
  const view = page.locator("[data-view=Programs]");
  page.on("dialog", (dialog) => dialog.accept());
  return {
    ...panel,
    tool: (name) => view.getByRole("button", { name, exact: true }),
    box: view.getByRole("textbox", { name: "Program text" }),
    text: async () => (await view.locator(".cm-line").allTextContents()).join("\n"),
    words: (kind) => view.locator(`.word-${kind}`).allTextContents(),
    async choose(name) {
      await view.getByLabel("Program to edit").selectOption(name);
    },
    /** Over the whole text, as a paste would. */
    async write(text) {
      await view.locator(".cm-line").first().click();
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
    async takeControl() {
      await panel.button("Take control").click();
      await panel.button("Release control").waitFor();
    },
  };
}

test("an error shows at its place and blocks the save; a good text is saved; markup stays text", async (context) => {
  const hostile = "<img src=x onerror=alert(1)></textarea><b id=injected>";
  const original = `N000 G00 G90 X100 ; ${hostile}\n`;
  const bench = await tickingBench({
    A: original,
    prepare(folder) {
      const yaml = join(folder, "spc200.yaml");
      writeFileSync(join(folder, "<img src=y>.nc"), original);
      writeFileSync(yaml, readFileSync(yaml, "utf8").replace("1.nc", "<img src=y>.nc"));
    },
  });
  const file = join(bench.folder, "<img src=y>.nc");
  const { page, sent, box, tool, text, write, shows, view, takeControl } = await openEditor(context, bench);
  await eventually(text).toBe(original);
  await shows("and keeps the previous file as .bak.");

  await write(`${original}N001 G00 G90 Q5 <img src=x>\nN002 G00 X1,001\n`);
  const finding = page.getByRole("button", { name: /^Error in line 2, column 14: / });
  const message = (await finding.textContent()).replace(/^.*?: /, "");
  expect(await page.locator(".cm-lintRange-error").allTextContents()).toEqual(["Q5"]);
  const beneath = await page
    .locator(".cm-line.error:nth-child(2)")
    .evaluate((line) => getComputedStyle(line, "::after").content);
  expect(JSON.parse(beneath)).toBe(`✕ ${message}`);
  expect(await page.locator(".cm-lintRange-warning").allTextContents()).toEqual(["1,001"]);
  expect(await page.locator(".cm-lineNumbers > :visible").allTextContents()).toEqual(["1", "2", "3", "4"]);
  await takeControl();
  await shows("Correct the errors first.");
  await tool("Save").click({ force: true });
  expect(await page.locator("img[src], #injected").count()).toBe(0);

  await finding.click();
  for (const key of ["Shift+End", "Delete"]) await page.keyboard.press(key);
  await page.keyboard.type("X222");
  const good = `${original}N001 G00 G90 X222\nN002 G00 X1,001\n`;
  await eventually(text).toBe(good);
  expect(sent.filter(({ kind }) => kind === "save-program")).toEqual([]);
  expect(readFileSync(file, "utf8")).toBe(original);
  await tool("Save").click();
  await shows("Saved <img src=y>.nc");
  await shows("No changes.");
  expect([readFileSync(file, "utf8"), readFileSync(`${file}.bak`, "utf8")]).toEqual([good, original]);

  // Escape is Stop, also where the editor has a use for it.
  const halts = () => bench.kinds().filter((kind) => kind === "halt").length;
  for (const key of ["ControlOrMeta+a", "ControlOrMeta+f"]) {
    const before = halts();
    await box.press(key);
    await page.keyboard.press("Escape");
    await eventually(halts).toBe(before + 1);
  }
  await box.press("Tab");
  expect(await page.evaluate(() => document.activeElement.shadowRoot === null)).toBe(true);
  expect(await text()).toBe(good);
  await view("Live");
  await shows("N001 G00 G90 X222");
});

test("on a phone: both languages are coloured; undo, search and discard keep to their program; limits hold", async (context) => {
  const spc200 = "N000 G01 X1,5 FX50 ; G00\nn1 g00 Y@3 (X1)\n#TNI0.0 0\n#LR5=10\n#SF2\nM30\n";
  const iso = "%\nO10 (RING)\n#1 = SQRT[4]\nN5 G1 X#1 Y2. F300.;G0 X9.\n;G0 X400.\nM30\n%\n";
  const long = `${"(A LONG PROGRAM)\n".repeat(TEXT_LIMIT / 16)}M30\n`;
  const bench = await tickingBench({
    mode: "start-stop",
    retains: false,
    A: spc200,
    programs: { 2: iso, 3: long },
    prepare(folder) {
      const yaml = join(folder, "spc200.yaml");
      writeFileSync(yaml, readFileSync(yaml, "utf8").replace(/[23]\.nc/g, "{ file: $&, dialect: fanuc }"));
    },
  });
  const editor = await openEditor(context, bench, WIDTHS.phone);
  const { page, sent, box, tool, button, text, words, write, choose, shows } = editor;
  const coloured = async () => {
    const kinds = ["record", "code", "axis", "position", "register", "command", "comment"];
    return (await Promise.all(kinds.map(words))).map((each) => each.join(" "));
  };
  await shows("but writes no file");
  await eventually(coloured).toEqual([
    "N000 n1",
    "G01 g00 M30",
    "X1,5 FX50 Y",
    "@3",
    "I0.0 R5 F2",
    "#TN #L #S",
    "; G00 (X1)",
  ]);
  const colourOf = (kind) =>
    page
      .locator(`.word-${kind}`)
      .first()
      .evaluate((word) => getComputedStyle(word).color);
  expect(new Set(await Promise.all(["comment", "code", "axis", "register"].map(colourOf))).size).toBe(4);
  await write("N000 G00 X77\nN001 M30\n");

  await choose("2: 2.nc");
  await shows("Program 1: 1.nc has unsaved text.");
  await eventually(coloured).toEqual([
    "% O10 N5 %",
    "G1 G0 M30",
    "X Y2. X9.",
    "",
    "#1 #1",
    "SQRT",
    "(RING) ;G0 X400.",
  ]);
  await tool("Undo").tap();
  expect(await text()).toBe(iso);
  await tool("Find").tap();
  await page.getByRole("textbox", { name: "Find" }).pressSequentially("g0");
  await page.getByRole("textbox", { name: "Replace" }).pressSequentially("G1");
  const lineOfMatch = () => page.locator(".cm-line:has(.cm-searchMatch-selected)").textContent();
  for (const name of ["next", "next"]) await tool(name).tap();
  expect(await lineOfMatch()).toBe(";G0 X400.");
  await tool("previous").tap();
  expect(await lineOfMatch()).toMatch(/^N5/);
  await tool("replace").tap();
  expect(await text()).toBe(iso.replace("G0", "G1"));
  await tool("replace all").tap();
  expect(await text()).toBe(iso.replaceAll("G0", "G1"));
  for (const control of await page
    .locator("[data-view=Programs] :is(button, select):visible, .cm-search > :visible")
    .all()) {
    const { x, width, height } = await control.boundingBox();
    expect([Math.min(width, height) >= 44, x + width <= 390]).toEqual([true, true]);
  }
  await tool("close").tap();
  expect(await page.locator(".cm-search").count()).toBe(0);
  await tool("Discard changes").tap();
  await button("Discard").tap();
  await eventually(text).toBe(iso);

  await choose("1: 1.nc");
  await tool("Undo").tap();
  expect(await text()).toBe(spc200);
  await shows("No changes.");
  await tool("Redo").tap();
  expect(await text()).toBe("N000 G00 X77\nN001 M30\n");

  // The page's limit is the controller's.
  const longest = `${";\n".repeat(TEXT_LIMIT / 2 - 2)}M30\n`;
  await box.press("ControlOrMeta+a");
  await box.evaluate((content, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    content.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
  }, longest);
  await eventually(() => sent.some((request) => request.text === longest)).toBe(true);
  await box.press(";");
  await shows(`This text has ${TEXT_LIMIT + 1} characters, and ${TEXT_LIMIT} can be saved here.`);

  await choose("3: 3.nc");
  await shows("This program is too long to edit here.");
  await box.press("Q");
  expect(await text()).toMatch(/^\(A LONG PROGRAM\)\n[^Q]*$/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("unsaved text outlasts a lost connection, a login, a change elsewhere and the end of its program", async (context) => {
  const bench = await tickingBench({ panel: { passwordFile: "password.txt" } });
  const editor = await openEditor(context, bench);
  const { page, tool, button, text, write, choose, shows, view, complaints } = editor;
  const logIn = async () => {
    await page.request.post(`${bench.url}login`, { form: { password: PASSWORD }, maxRedirects: 0 });
    await page.reload();
  };
  const link = { isCut: false, checks: 0, alter: (message) => message };
  await page.routeWebSocket(/ws$/, (socket) => {
    if (link.isCut) return socket.close();
    const server = socket.connectToServer();
    link.drop = () => socket.close();
    server.onMessage((message) => socket.send(link.alter(message)));
    socket.onMessage((message) => {
      // The first check is lost with its connection.
      if (!message.includes("check-program") || link.checks++ > 0) return server.send(message);
      link.isCut = true;
      link.drop();
    });
  });
  await page.evaluate(() => history.replaceState(null, "", "#live"));
  const fetched = ["text-box", "chart-layout"].map((name) => page.waitForResponse(new RegExp(name)));
  await logIn();
  await Promise.all(fetched);

  await view("Programs");
  const draft = "N000 G00 G90 X60\n";
  await write(draft);
  await shows("Not checked. There is no connection.");
  link.isCut = false;
  await shows("✓ No errors.");
  expect(await text()).toBe(draft);

  await page.context().clearCookies();
  await page.reload();
  await page.locator("input[type=password]").waitFor();
  const cookie = (
    await bench.get("/login", { method: "POST", body: `password=${encodeURIComponent(PASSWORD)}` })
  ).headers["set-cookie"][0];
  const other = await bench.page({ headers: { cookie } });
  await other.ask({ kind: "take" });
  expect((await other.save("N000 G00 X333\n")).refusal).toBeUndefined();
  await other.ask({ kind: "release" });
  await logIn();
  await shows("It was changed elsewhere.");
  expect([await text(), await page.locator(".draft-warning pre").textContent()]).toEqual([
    draft,
    "N000 G00 X333\n",
  ]);
  await tool("Keep my text").click();
  await shows("Take control first.");
  await editor.takeControl();
  await tool("Save").click();
  await shows("Saved 1.nc");
  expect(readFileSync(join(bench.folder, "1.nc"), "utf8")).toBe(draft);

  // As after a restart with another project: the page is built anew.
  await write(PROGRAM);
  link.alter = (message) =>
    message.replace('"file":"1.nc"', '"file":"new.nc"').replace(/"kind":"hello","name":"/, "$&new-");
  link.drop();
  await shows("Program 1: 1.nc has unsaved text.");
  expect(await page.title()).toContain("new-");
  await choose("1: 1.nc");
  await shows("This program is no longer in the project.");
  expect(await text()).toBe(PROGRAM);
  await tool("Discard changes").click();
  await button("Discard").click();
  await eventually(text).toBe(draft);
  expect(await page.getByLabel("Program to edit").locator("option").allTextContents()).toEqual(["1: new.nc"]);
  expect(complaints.splice(0).filter((complaint) => !complaint.includes("401"))).toEqual([]);
});

test("the first paint waits for neither library, a failed load says so, and their licences are served", async (context) => {
  const bench = await tickingBench();
  const { page, shows, view, complaints } = await openEditor(context, bench);
  await page.getByLabel("Program text").waitFor();
  await page.route(/text-box|chart-layout/, (route) => route.abort());
  await page.reload();
  await shows("Loading the editor failed. Reload the page.");
  await view("Statecharts");
  await shows("Loading the statecharts failed. Reload the page.");
  await view("Live");
  await shows("N001 G00 X200");
  expect(complaints.splice(0).filter((complaint) => !complaint.includes("ERR_FAILED"))).toEqual([]);

  const { text } = await bench.get("/page/licences.txt");
  for (const name of [
    "@codemirror/view",
    "@lezer/highlight",
    "style-mod",
    "@dagrejs/dagre",
    "@dagrejs/graphlib",
  ])
    expect(text).toMatch(new RegExp(`^${name} [\\d.]+\n\n[^]{0,200}Copyright`, "m"));
});

testEveryControlIsUsed("Programs");
