// A controller in real time, and a page that follows it through its restarts.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { eventually } from "../cli/spawn.ts";
import { openPage } from "../panel/server-bench.ts";

export async function atPanel(controller, folder, password) {
  const port = Number((await controller.printed(/Panel on http:\S+:(\d+)\//))[1]);
  const body = new URLSearchParams({ password });
  const login =
    password && (await fetch(`http://127.0.0.1:${port}/login`, { method: "POST", body, redirect: "manual" }));
  const headers = login && { cookie: login.headers.get("set-cookie").split(";")[0] };
  const openings = () => controller.seen.stdout.split("Panel on").length;
  const desk = {
    port,
    page: undefined,
    text: (name = "spc200.yaml") => readFileSync(join(folder, name), "utf8"),
    live: () => desk.page.last("live"),
    save: (...changes) =>
      desk.page.ask({
        kind: "save-settings",
        changes: changes.map(([path, value]) => ({ path, value })),
        revision: desk.page.last("settings").revision,
      }),
    /** `ask` sets a restart off. Resolves to how it went. */
    async through(ask) {
      const before = openings();
      const { refusal } = await ask();
      if (refusal) throw new Error(refusal);
      await eventually(openings).toBeGreaterThan(before);
      await connect();
      return desk.page.last("settings").restarted;
    },
    take: () => desk.page.ask({ kind: "take" }),
  };
  async function connect() {
    desk.page = await openPage(port, { headers });
    await eventually(() => desk.live()?.timeMs > 0 && !desk.live().selfTest).toBe(true);
  }
  await connect();
  return desk;
}
