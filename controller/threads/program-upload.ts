// Hands edited programs to the scan a few records at a time: receiving a whole one would make it late.
import { isDeepStrictEqual } from "node:util";
import type { Program } from "../../spc200/language/instruction.ts";
import type { Command, CommandRefusal } from "../scan/commands.ts";

export const RECORDS_PER_PIECE = 8;

export class ProgramUpload {
  private readonly send: (command: Command) => Promise<CommandRefusal>;
  private running: ReadonlyMap<number, Program>;

  constructor(running: ReadonlyMap<number, Program>, send: (command: Command) => Promise<CommandRefusal>) {
    this.running = running;
    this.send = send;
  }

  /** Only those that differ are sent. All take effect together, or none does. One upload at a time. */
  async replace(programs: ReadonlyMap<number, Program>): Promise<CommandRefusal> {
    let isFirst = true;
    for (const [number, { file, records }] of programs) {
      if (isDeepStrictEqual(records, this.running.get(number)?.records)) continue;
      for (let at = 0; at === 0 || at < records.length; at += RECORDS_PER_PIECE) {
        const piece = { number, file, records: records.slice(at, at + RECORDS_PER_PIECE) };
        const refusal = await this.send({ kind: "program-piece", piece, isFirst });
        if (refusal) return refusal;
        isFirst = false;
      }
    }
    const refusal = await this.send({ kind: "swap-programs", hasPieces: !isFirst });
    if (!refusal) this.running = programs;
    return refusal;
  }
}
