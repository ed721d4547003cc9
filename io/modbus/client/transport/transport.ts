// What carries a Modbus client's requests: TCP or a serial line.

export interface Transport {
  /** Added to every deadline: the time that the frames themselves take. */
  readonly allowanceMs: number;
  open(): Promise<void>;
  /** Resolves when a request would go out at once. */
  ready(): Promise<void>;
  /** One at a time. Resolves to the answer's PDU; the caller keeps the deadline. */
  exchange(unitId: number, request: Buffer): Promise<Buffer>;
  /** The caller has given up on the last exchange. */
  abandon(): void;
  /** Never rejects. */
  destroy(): Promise<void>;
}
