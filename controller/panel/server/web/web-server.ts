// The panel's HTTP and WebSocket server: who gets in, how many, and what they are served.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import {
  createServer,
  type IncomingMessage,
  type Server,
  type ServerResponse,
  STATUS_CODES,
} from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { isLoopback } from "../../../../io/listening.ts";
import { endpointLabel } from "../../../../io/modbus/protocol/endpoint.ts";
import { explainListenError } from "../../../../io/modbus/server/tcp-server.ts";
import { Allowance } from "../../../limits/allowance.ts";
import { HttpConnections } from "../../../limits/http-connections.ts";
import { readPassword } from "../../../project/read/read-password.ts";
import type { PanelSettings } from "../../../project/schema/panel.ts";
import type { Backups } from "../../editor/backups.ts";
import { type Admission, LOGGED_OUT, PAGE_LIMIT } from "./admission.ts";
import { CONTENT_TYPES, listAssets } from "./assets.ts";
import type { Downloads } from "./downloads.ts";
import { addressOf, checkSource, HttpRefusal, pathOf, readForm, SECURITY_HEADERS } from "./http.ts";
import { Login, SESSION_MS } from "./login.ts";
import { LOGIN_CSS, loginPage } from "./login-page.ts";

export const MESSAGE_LIMIT_BYTES = 256 * 1024;
const FORM_LIMIT_BYTES = 4096;
const IDLE_MS = 10_000;
const HTTP_LIMITS = {
  maxHeaderSize: 16 * 1024,
  headersTimeout: 5000,
  requestTimeout: IDLE_MS,
  connectionsCheckingInterval: 1000,
};

interface ServerOwner {
  readonly downloads: Downloads;
  readonly backups: Pick<Backups, "download" | "receive">;
  readonly logins?: Map<string, number>;
  accept(socket: WebSocket, address: string): void;
  nowMs(): number;
  warn(message: string): void;
}

export class WebServer {
  private readonly owner: ServerOwner;
  private readonly http: Server = createServer(HTTP_LIMITS);
  private readonly pages = new WebSocketServer({ noServer: true, maxPayload: MESSAGE_LIMIT_BYTES });
  private readonly connections = new HttpConnections(() => this.owner.nowMs());
  private readonly allowances = { admitted: new Allowance(1000, 200), strangers: new Allowance(100, 20) };
  /** Whose login opened each page. */
  private readonly visitors = new WeakMap<WebSocket, { readonly token: string; readonly address: string }>();
  private assets = new Map<string, string>();
  private hostNames: readonly string[] = [];
  private login: Login | undefined;
  private cookieName = "";

  constructor(owner: ServerOwner) {
    this.owner = owner;
    this.http.timeout = IDLE_MS;
    this.http.on("connection", (socket) => this.connections.add(socket));
    this.http.on("request", (request, response) => {
      if (!this.connections.takesTurn(request.socket, response)) return;
      this.serve(request, response).catch((error) => this.refuse(request, response, error));
    });
    this.http.on("upgrade", (request, socket, head) => this.upgrade(request, socket, head));
  }

  /** Resolves to the URL. */
  async open({ host, port, passwordFile, hostNames }: PanelSettings): Promise<string> {
    if (passwordFile) {
      const result = await readPassword(passwordFile);
      if ("problem" in result) throw new Error(`The panel has no password: ${result.problem}`);
      this.login = new Login(result.password, this.owner.logins);
    } else if (!isLoopback(host) || hostNames.length > 0)
      throw new Error("The panel needs a password beyond loopback. Set panel.passwordFile.");
    this.hostNames = hostNames;
    this.assets = await listAssets();
    try {
      await once(this.http.listen({ host, port }), "listening");
    } catch (cause) {
      const explanation = explainListenError(cause as NodeJS.ErrnoException);
      throw new Error(`The panel cannot listen on ${endpointLabel(host, port)}: ${explanation}`, { cause });
    }
    this.http.on("error", (error) => this.owner.warn(`cannot accept a connection: ${error.message}`));
    const boundPort = (this.http.address() as AddressInfo).port;
    // Browsers share cookies between the ports of one host.
    this.cookieName = `spc200-${boundPort}`;
    return `http://${endpointLabel(host, boundPort)}/`;
  }

  /** The owner closes the pages first. Cutting them here could lose their goodbye, and they would raise an alarm. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    this.connections.closeAll();
    await new Promise((resolve) => this.pages.close(resolve));
    await closed;
  }

  private tokenOf({ headers }: IncomingMessage): string {
    return new RegExp(`(?:^|; *)${this.cookieName}=(\\w+)`).exec(headers.cookie ?? "")?.[1] ?? "";
  }

  private admission(isAdmitted: boolean): Admission {
    if (!isAdmitted) return "login";
    return this.pages.clients.size < PAGE_LIMIT ? "open" : "full";
  }

  /** Throws if the request gets nothing; false if it gets only the login. */
  private admits(request: IncomingMessage): boolean {
    checkSource(request, this.hostNames);
    const nowMs = this.owner.nowMs();
    const isAdmitted = this.login?.admits(this.tokenOf(request), nowMs) ?? true;
    if (!this.allowances[isAdmitted ? "admitted" : "strangers"].take(nowMs))
      throw new HttpRefusal(429, "Too many requests. Try again.");
    return isAdmitted;
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value);
    const isAdmitted = this.admits(request);
    const path = pathOf(request);
    if (request.method === "POST" && path === "/login" && this.login)
      return this.logIn(this.login, request, response);
    if (request.method === "POST" && path === "/logout" && this.login)
      return this.logOut(this.login, request, response);
    if (request.method === "POST" && path === "/backup-upload") {
      if (!isAdmitted) throw new HttpRefusal(401, "Log in first.");
      return send(response, 200, ".txt", await this.owner.backups.receive(request));
    }
    if (request.method !== "GET" && request.method !== "HEAD")
      throw new HttpRefusal(405, "Only GET is served.");
    if (path === "/login.css") return send(response, 200, ".css", LOGIN_CSS);
    if (path === "/admission") return send(response, 200, ".txt", `${this.admission(isAdmitted)}\n`);
    if (path === "/login") return void response.writeHead(303, { Location: "./" }).end();
    if (!isAdmitted) return send(response, 401, ".html", loginPage());
    if (path === "/backup.tgz") return this.owner.backups.download(response);
    const file = this.assets.get(path);
    if (!file) return this.owner.downloads.serve(path, response);
    send(response, 200, extname(file), await readFile(file));
  }

  private async logIn(login: Login, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const address = addressOf(request);
    const password = (await readForm(request, FORM_LIMIT_BYTES)).get("password") ?? "";
    const attempt = login.attempt(address, password, this.owner.nowMs());
    if (attempt === "wrong") {
      this.owner.warn(`a wrong password from ${address}.`);
      send(response, 401, ".html", loginPage("Wrong password."));
    } else if ("waitMs" in attempt) {
      const waitS = Math.ceil(attempt.waitMs / 1000);
      response.setHeader("Retry-After", waitS);
      send(response, 429, ".html", loginPage(`Too many wrong passwords. Try again in ${waitS} s.`));
    } else this.setCookie(request, response, attempt.token, SESSION_MS);
  }

  private logOut(login: Login, request: IncomingMessage, response: ServerResponse): void {
    const [token, address, nowMs] = [this.tokenOf(request), addressOf(request), this.owner.nowMs()];
    const isAdmitted = login.admits(token, nowMs);
    login.end(token);
    for (const page of this.pages.clients) {
      const visitor = this.visitors.get(page);
      // A page outlasts its login, so this browser may have pages of an earlier one.
      const isEarlier = isAdmitted && visitor?.address === address && !login.admits(visitor.token, nowMs);
      if (visitor?.token !== token && !isEarlier) continue;
      page.close(LOGGED_OUT, "logged out");
      // A page that does not answer the closing must not go on sending.
      page.terminate();
    }
    this.setCookie(request, response, "", 0);
  }

  private setCookie(
    request: IncomingMessage,
    response: ServerResponse,
    token: string,
    lastsMs: number,
  ): void {
    const secure = request.headers.origin?.startsWith("https:") ? "; Secure" : "";
    const cookie = `${this.cookieName}=${token}; Max-Age=${lastsMs / 1000}; Path=/; HttpOnly; SameSite=Strict${secure}`;
    response.writeHead(303, { Location: "./", "Set-Cookie": cookie }).end();
  }

  private upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    try {
      if (!this.admits(request)) throw new HttpRefusal(401, "Log in first.");
      if (pathOf(request) !== "/ws") throw new HttpRefusal(404, "The WebSocket is at /ws.");
      if (this.pages.clients.size >= PAGE_LIMIT)
        throw new HttpRefusal(503, `${PAGE_LIMIT} pages are open. Close one.`);
      this.pages.handleUpgrade(request, socket, head, (page) => {
        this.connections.remove(request.socket);
        this.visitors.set(page, { token: this.tokenOf(request), address: addressOf(request) });
        this.owner.accept(page, addressOf(request));
      });
    } catch (error) {
      const { status, message } = this.asRefusal(error);
      const header = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
      socket.end(`${header}\r\n\r\n${message}\n`, () => socket.destroy());
    }
  }

  private refuse(request: IncomingMessage, response: ServerResponse, error: unknown): void {
    if (response.headersSent || request.socket.destroyed) response.destroy();
    else {
      const { status, message } = this.asRefusal(error);
      response
        .writeHead(status, { "Content-Type": "text/plain; charset=utf-8", Connection: "close" })
        .end(`${message}\n`);
    }
  }

  private asRefusal(error: unknown): HttpRefusal {
    if (error instanceof HttpRefusal) return error;
    this.owner.warn(`a request failed: ${String(error)}`);
    return new HttpRefusal(500, "The panel failed to serve this. See the controller's log.");
  }
}

function send(response: ServerResponse, status: number, extension: string, body: string | Buffer): void {
  response.writeHead(status, { "Content-Type": CONTENT_TYPES[extension] }).end(body);
}
