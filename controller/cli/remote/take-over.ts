// How a command becomes the host of a running controller.
import type { RemoteController } from "../../../io/modbus/client/remote-controller.ts";
import { STOP } from "../../../spc200/signals.ts";
import type { Host } from "../../../statecharts/host/host.ts";
import type { RemoteHost } from "./remote-host.ts";
import { faultOf, type RemoteFault } from "./status.ts";

/** Long enough for the controller to have filtered an input. */
export const SETTLE_MS = 30;

/** Raises ENABLE and STOP. Returns the fault that still stands, if one does. */
export async function takeOver(
  remote: RemoteController,
  host: Host,
  plc: RemoteHost,
  { reset, say }: { readonly reset?: boolean; readonly say: (line: string) => void },
): Promise<RemoteFault | undefined> {
  const found = await remote.readStatus();
  // An earlier host left STOP at 0. Ours must know, since RC may be 0 from a move that was cut short.
  if (!(found.inputs[0] & STOP)) host.stop();
  host.release();
  await plc.untilIdle();
  if (found.selfTest) say("Waiting for the self-test.");
  do await plc.pause(SETTLE_MS);
  while ((await remote.readStatus()).selfTest);

  if (reset) host.reset();
  else if (faultOf(await remote.readStatus())?.name === "host-lost") {
    // Every such command ends by leaving, so that fault alone is expected.
    say("Acknowledging that the previous host has left.");
    host.acknowledge();
  }
  await plc.untilIdle();
  await plc.pause(SETTLE_MS);
  return faultOf(await remote.readStatus());
}
