// What carries a Modbus client's frames, and the TCP kind of it.
import { once } from "node:events";
import { Socket } from "node:net";
import Modbus from "modbus-serial";
import { DEFAULT_PORT, type ServerAddress } from "../protocol/server-address.ts";
import { describeFailure } from "./client-errors.ts";

export interface Transport {
  readonly modbus: Modbus.default;
  /** Added to every deadline: the time that the frames themselves take. */
  readonly allowanceMs: number;
  open(): Promise<void>;
  /** Never rejects. */
  destroy(): Promise<void>;
}

export function tcpTransport(
  { host, port = DEFAULT_PORT }: ServerAddress,
  onEnd: (reason: string) => void,
): Transport {
  const modbus = new Modbus.default();
  // Our own, because modbus-serial reports no reset and may never finish closing.
  const socket = new Socket();
  socket.on("error", (error) => onEnd(describeFailure(error)));
  socket.on("close", () => onEnd("the server closed the connection"));
  return {
    modbus,
    allowanceMs: 0,
    async open() {
      await once(socket.connect({ host, port, noDelay: true }), "connect");
      await modbus.linkTCP(socket, { port });
    },
    async destroy() {
      socket.destroy();
    },
  };
}
