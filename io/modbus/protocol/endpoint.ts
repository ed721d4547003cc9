// A TCP endpoint, as messages show it.

/** "127.0.0.1:5020", or "[::1]:5020" */
export function endpointLabel(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}
