import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadProject } from "../../controller/index.ts";
import { PIPELINE_LIMIT, SOCKET_LIMIT, TURNED_AWAY_MS } from "../../controller/limits/http-connections.ts";
import { LOGGED_OUT, PAGE_LIMIT } from "../../controller/panel/server/web/admission.ts";
import { Login, SESSION_LIMIT, SESSION_MS } from "../../controller/panel/server/web/login.ts";
import { MESSAGE_LIMIT_BYTES } from "../../controller/panel/server/web/web-server.ts";
import { eventually } from "../cli/spawn.ts";
import { writeProject } from "../rig.ts";
import { openPanel, PASSWORD, PROGRAM } from "./server-bench.ts";

const LOCKED = { panel: { passwordFile: "password.txt" } };

function logIn(bench, password, headers) {
  return bench.get("/login", { method: "POST", headers, body: String(new URLSearchParams({ password })) });
}

function load(panel, password, io = []) {
  const folder = writeProject({ A: PROGRAM, panel, io });
  if (password) writeFileSync(join(folder, "pw"), password);
  return loadProject(folder);
}

test("a project has no panel unless it asks for one, and then on loopback", async () => {
  expect((await load(undefined)).panel).toBeUndefined();
  expect((await load({})).panel).toEqual({ host: "127.0.0.1", port: 8200, hostNames: [] });
});

test.each([
  [{ host: "0.0.0.0" }, "", /panel.host: .*passwordFile/],
  [{ hostNames: ["press4.local"] }, "", /panel.hostNames: .*passwordFile/],
  [{ hostNames: ["press4:8200"] }, "", /no port/],
  [{ passwordFile: "pw" }, "", /does not exist/],
  [{ passwordFile: "pw" }, "hunter2\n", /has 7 characters. It must have 12/],
  [{ passwordFile: "pw" }, "long enough, this one\nhunter2", /several lines/],
  [{ port: 5020 }, "", /taken by io\[0\]/],
])("the panel %j is refused", async (panel, password, message) => {
  const { diagnostics } = await load(panel, password, [{ type: "modbus-server" }]).catch((error) => error);
  expect(diagnostics.map((found) => found.message).join()).toMatch(message);
  expect(JSON.stringify(diagnostics)).not.toContain("hunter2");
});

test("the password is not part of the loaded project", async () => {
  const project = await load({ host: "0.0.0.0", passwordFile: "pw" }, PASSWORD);
  expect(project.panel.passwordFile).toMatch(/pw$/);
  expect(JSON.stringify(project)).not.toContain(PASSWORD);
});

test("a port in use is named, with a remedy", async () => {
  const { port } = await openPanel();
  await expect(openPanel({ panel: { port } })).rejects.toThrow(/cannot listen on .* choose another port/);
});

test("only the listed files are served, each under a strict policy", async () => {
  const bench = await openPanel();
  for (const path of ["/", "/?x", "/uplot.js", "/uplot.css", "/page/panel.css"]) {
    const { status, headers } = await bench.get(path);
    expect([status, headers["x-content-type-options"]]).toEqual([200, "nosniff"]);
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
  }
  for (const path of ["/page/../login.ts", "/page/main.ts", "//", "/%", "/recordings/..%2Fx.csv"])
    expect((await bench.get(path)).status, path).toBe(404);
  expect((await bench.get("/", { method: "PUT" })).status).toBe(405);
});

test.each([
  { Host: "other.test" },
  { Host: "127.0.0.1.other.test" },
  { Host: "localhost@other.test" },
  { Origin: "http://other.test" },
  { Origin: "http://127.0.0.1:1" },
  { Origin: "null" },
  { "Sec-Fetch-Site": "cross-site" },
])("%j is refused on HTTP and on the WebSocket", async (headers) => {
  const bench = await openPanel();
  expect((await bench.get("/scope.csv", { headers })).status).toBe(403);
  await expect(bench.page({ headers })).rejects.toThrow("403");
});

test("a listed name works behind TLS, and then the cookie is Secure", async () => {
  const bench = await openPanel({ panel: { ...LOCKED.panel, hostNames: ["Press4.test"] } });
  const { headers } = await logIn(bench, PASSWORD, { Host: "press4.test", Origin: "https://press4.test" });
  expect(headers["set-cookie"][0]).toMatch(/; Secure$/);
  expect((await bench.get("/", { headers: { Host: "[::1]:9000" } })).status).toBe(401);
});

test("with a password, nothing but the login is served until it is given", async () => {
  const bench = await openPanel(LOCKED);
  for (const path of ["/", "/uplot.js", "/scope.csv", "/recordings/1.csv"])
    expect(await bench.get(path)).toMatchObject({ status: 401, text: expect.stringContaining("<form") });
  await expect(bench.page({ headers: { Cookie: `spc200-${bench.port}=00` } })).rejects.toThrow("401");
  expect((await logIn(bench, "wrong")).status).toBe(401);
  expect((await logIn(bench, "x".repeat(5000))).status).toBe(413);

  const [cookie] = (await logIn(bench, PASSWORD.normalize("NFD"))).headers["set-cookie"];
  expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
  const headers = { Cookie: `other=1; ${cookie.split(";")[0]}` };
  expect((await bench.page({ headers })).notices[0].kind).toBe("hello");
  bench.timeMs += SESSION_MS;
  expect((await bench.get("/", { headers })).status).toBe(401);
});

test("a log-out ends its login and its pages, and with them control; other logins go on", async () => {
  const bench = await openPanel(LOCKED);
  const session = async () => ({
    Cookie: (await logIn(bench, PASSWORD)).headers["set-cookie"][0].split(";")[0],
  });
  const logOut = (headers) => bench.get("/logout", { method: "POST", headers });
  const earlier = await bench.page({ headers: await session() });
  bench.timeMs += SESSION_MS;
  const [mine, theirs] = [await session(), await session()];
  const [page, other] = [await bench.page({ headers: mine }), await bench.page({ headers: theirs })];
  await page.ask({ kind: "take" });

  expect((await logOut({ ...mine, Origin: "http://other.test" })).status).toBe(403);
  expect((await logOut({ ...mine, "Sec-Fetch-Site": "cross-site" })).status).toBe(403);
  await bench.get("/logout", { headers: mine });
  await logOut({});
  await Promise.all([earlier.sync(), page.sync()]);
  expect((await bench.get("/admission", { headers: mine })).text).toBe("open\n");

  expect((await logOut(mine)).headers["set-cookie"][0]).toMatch(/=; Max-Age=0;/);
  expect(await Promise.all([page.closed, earlier.closed])).toEqual([LOGGED_OUT, LOGGED_OUT]);
  await eventually(bench.kinds).toEqual(["take", "halt", "enable"]);
  expect((await bench.get("/admission", { headers: mine })).text).toBe("login\n");
  await expect(bench.page({ headers: mine })).rejects.toThrow("401");
  expect(await other.ask({ kind: "take" })).not.toHaveProperty("refusal");
});

test("after five wrong passwords an address waits, but a session goes on", async () => {
  const bench = await openPanel(LOCKED);
  const headers = { Cookie: (await logIn(bench, PASSWORD)).headers["set-cookie"][0].split(";")[0] };
  for (let guess = 0; guess < 5; guess++) expect((await logIn(bench, `${guess}`)).status).toBe(401);
  expect(await logIn(bench, PASSWORD)).toMatchObject({ status: 429, headers: { "retry-after": "10" } });
  for (let count = 0; count < 100; count++) await bench.get("/");
  expect((await bench.get("/")).status).toBe(429);
  expect((await bench.get("/", { headers })).status).toBe(200);
  bench.timeMs += 10_000;
  expect((await logIn(bench, PASSWORD)).status).toBe(303);
});

test("guesses from many addresses are slowed together, and spare one that has logged in", () => {
  const login = new Login(PASSWORD);
  login.attempt("known", PASSWORD, 0);
  const outcomes = Array.from({ length: 100 }, (_, address) => login.attempt(`${address}`, "no", 0));
  expect(outcomes.filter((outcome) => outcome === "wrong")).toHaveLength(20);
  expect(login.attempt("known", PASSWORD, 0)).toHaveProperty("token");
});

test("the oldest session makes room for a new one", () => {
  const login = new Login(PASSWORD);
  const tokens = Array.from({ length: SESSION_LIMIT + 1 }, () => login.attempt("a", PASSWORD, 0).token);
  expect(tokens.filter((token) => login.admits(token, 1))).toEqual(tokens.slice(1));
});

test("pages are limited, and idle connections push out only one another", async () => {
  const bench = await openPanel();
  const pages = await Promise.all(Array.from({ length: PAGE_LIMIT }, () => bench.page()));
  await expect(bench.page()).rejects.toThrow("503");
  expect((await bench.get("/admission")).text).toBe("full\n");
  const oldest = connect(bench.port, "127.0.0.1");
  const closed = once(oldest, "close");
  for (let count = 0; count < SOCKET_LIMIT; count++) await once(connect(bench.port, "127.0.0.1"), "connect");
  await closed;
  expect((await bench.get("/")).status).toBe(200);
  expect(await pages[0].ask({ kind: "halt" })).not.toHaveProperty("refusal");
});

test("pipelined requests are answered up to the limit, and a client that sends more is turned away for a while", async () => {
  const bench = await openPanel();
  const page = await bench.page();
  const answersTo = async (count) => {
    const request = `GET / HTTP/1.1\r\nHost: 127.0.0.1:${bench.port}\r\n`;
    const socket = connect(bench.port, "127.0.0.1").on("error", () => {});
    let text = "";
    socket.on("data", (data) => (text += data));
    socket.write(`${`${request}\r\n`.repeat(count - 1)}${request}Connection: close\r\n\r\n`);
    await new Promise((resolve) => socket.on("close", resolve));
    return text.split("HTTP/1.1 200").length - 1;
  };
  expect(await answersTo(PIPELINE_LIMIT)).toBe(PIPELINE_LIMIT);
  expect(await answersTo(150)).toBeLessThanOrEqual(PIPELINE_LIMIT);
  expect(await answersTo(1)).toBe(0);
  expect(await page.ask({ kind: "halt" })).not.toHaveProperty("refusal");
  bench.timeMs += TURNED_AWAY_MS;
  expect((await bench.get("/")).status).toBe(200);
});

test.each([
  ["an oversized message", 1009, (socket) => socket.send("x".repeat(MESSAGE_LIMIT_BYTES + 1))],
  ["binary data", 1003, (socket) => socket.send(Buffer.of(1))],
  ["broken JSON", 1008, (socket) => socket.send("{")],
  ["a flood of pings", 1008, (socket) => socket.on("pong", () => socket.ping()).ping()],
])("%s closes the page, and halts what it began", async (_, code, send) => {
  const bench = await openPanel();
  const page = await bench.master();
  send(page.socket);
  expect(await page.closed).toBe(code);
  expect(bench.kinds()).toEqual(["take", "halt", "enable"]);
});

test("a flood of requests closes the page", async () => {
  const bench = await openPanel();
  const page = await bench.page();
  for (let count = 0; count < 1000; count++) page.ask({ kind: "halt" });
  expect(await page.closed).toBe(1008);
  expect(bench.commands.length).toBeLessThanOrEqual(300);
});
