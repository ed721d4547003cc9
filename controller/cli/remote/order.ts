// `spc200 order`
import type { RemoteController, RemoteStatus } from "../../../io/modbus/client/remote-controller.ts";
import { DEFAULT_HOST_TIMEOUTS } from "../../../statecharts/host/base.ts";
import { Host, type Order } from "../../../statecharts/host/host.ts";
import type { Address, OrderGroup, PositionValue } from "../arguments.ts";
import { formatFault, type JsonOption, printJson } from "../output.ts";
import { RemoteHost } from "./remote-host.ts";
import { faultOf, type RemoteFault, withController } from "./status.ts";
import { SETTLE_MS, takeOver } from "./take-over.ts";

interface OrderOptions extends JsonOption {
  readonly to: Address;
  readonly position?: readonly PositionValue[];
  readonly reset?: boolean;
  readonly timeout?: number;
}

export async function order(groups: readonly OrderGroup[], options: OrderOptions): Promise<void> {
  const say = options.json ? (): void => {} : console.log;
  const orders: (Order & { positionsMm: Record<string, number> })[] = [];
  let fault: RemoteFault | undefined;

  await withController(options.to, async (remote) => {
    const host = new Host({ movementTimeoutMs: options.timeout ?? DEFAULT_HOST_TIMEOUTS.movementTimeoutMs });
    const plc = new RemoteHost(remote, host);
    fault = await prepare(remote, host, plc, options, say);
    let interrupted = false;
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.once(signal, () => {
        interrupted = true;
        host.stop();
      });
    }
    for (const group of groups) {
      if (fault || interrupted || orders.some(({ result }) => !result?.done)) break;
      const ended = await plc.order(group);
      const state = await remote.readStatus();
      fault = faultOf(state);
      const positionsMm = Object.fromEntries(state.axes.map(({ axis, measuredMm }) => [axis, measuredMm]));
      for (const order of ended) {
        orders.push({ task: order.task, record: order.record, result: order.result, positionsMm });
        say(describeOrder(order, state));
      }
    }
    if (interrupted) await plc.pause(SETTLE_MS);
  });

  const ok = !fault && orders.filter(({ result }) => result?.done).length === groups.flat().length;
  if (options.json) printJson({ ok, orders, fault: fault ?? null });
  else if (fault) console.error(`${formatFault(fault)}\nAdd --reset to the next order to clear it.`);
  if (!ok) process.exitCode = 1;
}

/** Takes over the inputs. Returns the fault that stands in the way of an order, if one does. */
async function prepare(
  remote: RemoteController,
  host: Host,
  plc: RemoteHost,
  { position = [], reset }: OrderOptions,
  say: (line: string) => void,
): Promise<RemoteFault | undefined> {
  const found = await remote.readStatus();
  if (found.mode !== "record-select")
    throw new Error(`The controller is in ${found.mode} mode, which takes no orders.`);
  const stray = position.find(({ axis }) => !found.axes.some((present) => present.axis === axis));
  if (stray) throw new Error(`--position: the controller has no axis ${stray.axis}.`);
  const fault = await takeOver(remote, host, plc, { reset, say });
  if (fault) return fault;
  await remote.clearRecordWords();
  for (const { axis, register, mm } of position) await remote.writePositionRegister(axis, register, mm);
  return undefined;
}

function describeOrder({ task, record, result }: Order, { axes }: RemoteStatus): string {
  const positions = axes.map(({ axis, measuredMm }) => `${axis} ${measuredMm.toFixed(2)} mm`).join(", ");
  const outcome = result?.done ? `done in ${Math.round(result.durationMs)} ms` : `failed: ${result?.message}`;
  return `${task}${record} ${outcome}. ${positions}`;
}
