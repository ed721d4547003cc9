// Which TCP ports the servers and the panel get. One that the system has chosen is kept through a restart.
import { once } from "node:events";
import { createServer } from "node:net";
import type { Project } from "../../project/project.ts";
import type { Controller } from "../../threads/controller.ts";
import { DEFAULT_ADDRESS } from "../arguments.ts";

/** This one, or else 0 for any. */
export async function freePort(port: number, host: string = DEFAULT_ADDRESS.host): Promise<number> {
  const probe = createServer().listen(port, host);
  try {
    await once(probe, "listening");
    await once(probe.close(), "close");
    return port;
  } catch {
    return 0;
  }
}

const PANEL = "panel";

export class ListeningPorts {
  /** For the log: the ports that were given up. */
  readonly notes: string[] = [];
  private readonly yields: boolean;
  private readonly bound = new Map<string, number>();
  /** Of the last project's servers: the port that each asked for, and how many before it did too. */
  private serverKeys: string[] = [];

  /** `yields`: a port that is in use is given up for a free one. */
  constructor(yields: boolean) {
    this.yields = yields;
  }

  async assign(project: Project): Promise<Project> {
    const asked: number[] = [];
    const given: number[] = [];
    const portFor = async (key: string, { host, port }: { host: string; port: number }): Promise<number> => {
      const isTaken = async (): Promise<boolean> =>
        given.includes(port) || (await freePort(port, host)) !== port;
      const yields = this.yields && port !== 0 && !this.bound.has(key) && (await isTaken());
      if (yields) this.notes.push(`Port ${port} is in use, so the sandbox takes a free one in its place.`);
      given.push(port);
      return yields ? 0 : (this.bound.get(key) ?? port);
    };
    this.serverKeys = [];
    const io = [...project.io];
    for (const [index, server] of io.entries()) {
      if (server.type !== "modbus-server") continue;
      const key = `${server.port} ${asked.filter((port) => port === server.port).length}`;
      asked.push(server.port);
      this.serverKeys.push(key);
      io[index] = { ...server, port: await portFor(key, server) };
    }
    const panel = project.panel && { ...project.panel, port: await portFor(PANEL, project.panel) };
    return { ...project, io, ...(panel && { panel }) };
  }

  /** Of a controller that has run the last project assigned. */
  remember({ ports, panelPort }: Controller): void {
    const listening = ports.flatMap((port) => ("port" in port ? [Number(port.port)] : []));
    for (const [index, port] of listening.entries()) this.bound.set(this.serverKeys[index], port);
    if (panelPort) this.bound.set(PANEL, panelPort);
  }
}
