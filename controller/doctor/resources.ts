// Examines what a controller must have to itself: its state folder and its listening ports.
import { once } from "node:events";
import { createServer, type Server } from "node:net";
import { hardwareOf, needsOf } from "../hardware/hardware.ts";
import type { Project } from "../project/project.ts";
import { codeOf, problemOf } from "../retained/disk.ts";
import { readRetention } from "../retained/start-up.ts";
import { type CheckResult, failure, ok } from "./check-result.ts";

const PORT_PROBLEMS: Readonly<Record<string, [message: string, remedy: string]>> = {
  EADDRINUSE: ["is taken", "Stop the program that has it (sudo ss -ltnp names it), or choose another port."],
  EADDRNOTAVAIL: ["is not an address of this computer", "Set host to one that ip address shows."],
  EACCES: [
    "needs a privilege that this user lacks",
    "Choose a port above 1023, or run it as the service, which has the privilege.",
  ],
};

export function examineState(project: Project): CheckResult {
  const { folder, damage, diskProblem } = readRetention(project, project.stateDir, false);
  if (damage) return failure("State folder", `${damage.detail}`, "Run spc200 state recover PROJECT.");
  if (!diskProblem) return ok("State folder", `${folder} can be written`);
  return failure(
    "State folder",
    `${folder} cannot be written: ${diskProblem}`,
    "Give it to the user that runs spc200 (sudo chown -R), make room, or set stateDir to another folder.",
  );
}

/** Listens for a moment, and answers nobody. */
export async function examinePorts(project: Project): Promise<CheckResult[]> {
  const findings: CheckResult[] = [];
  // All are held to the end, since two of the project's own may clash.
  const servers: Server[] = [];
  for (const entry of needsOf(hardwareOf(project)).flatMap(({ listensOn }) => listensOn ?? [])) {
    const address = `${entry.host}:${entry.port}`;
    const server = createServer((socket) => socket.destroy());
    try {
      await once(server.listen(entry.port, entry.host), "listening");
      servers.push(server);
      findings.push(ok("TCP port", `${address} is free`));
    } catch (error) {
      const [message, remedy] = PORT_PROBLEMS[codeOf(error) ?? ""] ?? [
        `cannot be opened: ${problemOf(error)}`,
        "Check host and port.",
      ];
      findings.push(failure("TCP port", `${address} ${message}`, remedy));
    }
  }
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return findings;
}
