// The socket on which systemd listens to its service (sd_notify). Node has no datagram sockets of this family.
// libsystemd is not used: its call waits while systemd is busy, which the I/O thread must not.
import { loadLibc } from "../../io/optional-package.ts";

const AF_UNIX = 1;
const SOCK_DGRAM = 2;
const SOCK_NONBLOCK = 0o4000;
const SOCK_CLOEXEC = 0o200_0000;

/** A message that systemd has no room for is lost. */
export type Notify = (message: string) => void;

/** `name`: a path, or an abstract name that begins with @. */
export function openNotifySocket(name: string): Notify {
  const libc = loadLibc("Running as a systemd service");
  const sendTo = libc.func("long sendto(int, void *, size_t, int, void *, unsigned int)");
  const fd = libc.func("int socket(int, int, int)")(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  const family = new Uint8Array(Uint16Array.of(AF_UNIX).buffer);
  const address = Buffer.concat([family, Buffer.from(name.replace(/^@/, "\0"))]);
  return (message) => {
    const bytes = Buffer.from(message);
    sendTo(fd, bytes, bytes.length, 0, address, address.length);
  };
}
