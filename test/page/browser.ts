// One real Chromium for a file of tests. Every page is watched for errors and for requests to elsewhere.
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { start } from "../cli/spawn.ts";
import { need } from "../system-programs.ts";
import { forgetControls, watchControls } from "./controls.ts";

let launched: ReturnType<typeof chromium.launch> | undefined;

/** Call it at the top of each file: this module is loaded once for them all. */
export function useBrowser() {
  afterAll(async () => {
    await (await launched)?.close();
    launched = undefined;
    forgetControls();
  });
}

export const WIDTHS = {
  desktop: { viewport: { width: 1280, height: 800 } },
  tablet: { viewport: { width: 820, height: 1180 }, hasTouch: true },
  phone: { viewport: { width: 390, height: 844 }, hasTouch: true },
};

/** Starts the command line, and waits until its panel can be used. */
export async function serve(...args) {
  const controller = start(...args);
  const [, url] = await controller.printed(/Panel on (http:\S+\/)/);
  await controller.printed(/Self-test passed/);
  return { ...controller, url };
}

export async function openPage(context, url, options = {}) {
  if (!launched) need(context, "chromium");
  launched ??= chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
    ],
  });
  const page = await (await launched).newPage({ viewport: { width: 1400, height: 900 }, ...options });
  page.setDefaultTimeout(20_000);
  const complaints = [];
  const sent = [];
  const note = (address) => new URL(address).host !== new URL(url).host && complaints.push(address);
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => note(request.url()));
  page.on("websocket", (socket) => {
    note(socket.url());
    socket.on("framesent", ({ payload }) => sent.push(JSON.parse(payload)));
  });
  onTestFinished(async () => {
    await page.context().close();
    expect(complaints).toEqual([]);
  });
  await watchControls(page);
  await page.goto(url);
  const button = (name) => page.getByRole("button", { name, exact: true });
  return {
    page,
    sent,
    /** A test that makes the browser complain, as by a restart, takes out what it expects. */
    complaints,
    button,
    view: (name) => page.getByRole("link", { name, exact: true }).click(),
    field: (name) => page.getByLabel(name, { exact: true }),
    shows: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    positionMm: async (axis = "X") =>
      Number(await page.locator(`[data-position=${axis}]`).first().textContent()),
  };
}
