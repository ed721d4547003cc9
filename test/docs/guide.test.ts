// Types the guide's commands as they stand, in order. docs/internals/contributing.md says how its blocks are marked.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { eventually, launch, ROOT } from "../cli/spawn.ts";
import { filesIn, partsOf, read } from "./markdown.ts";

const withAnyFigures = (text) => text.replace(/ *[-+]?\d+\.\d+| +\d+$/gm, " #");

class Reader {
  folder = mkdtempSync(join(tmpdir(), "spc200-guide-"));
  typed = [];
  output = "";
  running = undefined;

  /** The folder is the reader's home, and npm stays off the network. */
  type(code) {
    this.typed.push(...code.trim().split("\n"));
    const PATH = `${this.folder}/.local/bin:${process.env.PATH}`;
    const env = { ...process.env, HOME: this.folder, PATH, npm_config_offline: "true" };
    // A group of its own, since Ctrl+C reaches all processes of a terminal.
    return launch("bash", ["-ec", code], {
      cwd: code.startsWith("npm") ? ROOT : this.folder,
      env,
      detached: true,
    });
  }

  async run(code) {
    const { status, stdout, stderr } = await this.type(code).ended;
    this.output = stdout;
    return { code, status, problems: code.startsWith("npm") && status === 0 ? "" : stderr };
  }

  async ctrlC() {
    const { running } = this;
    this.running = undefined;
    if (!running || running.child.exitCode !== null) return running?.seen;
    process.kill(-running.child.pid, "SIGINT");
    return running.ended;
  }

  async follow({ heading, kind, code }) {
    if (heading) {
      const ended = await this.ctrlC();
      if (ended) expect(ended.stdout).toContain("Shut down: valves at 5 V");
    } else if (kind === "sh") {
      expect(await this.run(code)).toEqual({ code, status: 0, problems: "" });
    } else if (kind === "sh ends-with-fault") {
      await eventually(() => this.run(code)).toEqual({ code, status: 1, problems: "" });
    } else if (kind === "sh until-ctrl-c") {
      this.running = this.type(code);
      // Our own server must have the port, or the next order would go to another controller.
      await this.running.printed(/server on 127\.0\.0\.1:5020/);
      const [, url] = await this.running.printed(/Panel on (http:\/\/127\.0\.0\.1:8200\/)/);
      expect((await fetch(url)).status).toBe(200);
    } else if (kind === "text") {
      expect(this.output).toContain(code);
    } else if (kind === "text figures-vary") {
      expect(withAnyFigures(this.output)).toContain(withAnyFigures(code));
    } else if (kind.includes(" file=")) {
      const path = join(this.folder, kind.split("file=")[1]);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, code);
    } else if (kind === "yaml") {
      const path = join(this.folder, "changed/spc200.yaml");
      cpSync(join(this.folder, "press"), dirname(path), { recursive: true });
      writeFileSync(path, stringify({ ...parse(read(path)), ...parse(code) }));
      await this.follow({ kind: "sh", code: "spc200 check changed" });
    } else {
      expect(["sh needs-pi", "sh needs-debian"]).toContain(kind);
      expect(code, "only what takes root or a Pi is left out").toMatch(/^(sudo|ssh|spc200 identify) /m);
    }
  }
}

test("the guide's commands that need no hardware work in its order, and print what it shows", async () => {
  const reader = new Reader();
  try {
    for (const chapter of filesIn("docs/guide", /\.md$/))
      for (const part of partsOf(read(chapter))) await reader.follow(part);
  } finally {
    await reader.ctrlC();
    rmSync(reader.folder, { recursive: true });
  }
  expect(new Set(reader.typed).size).toBeGreaterThanOrEqual(20);
}, 180_000);
