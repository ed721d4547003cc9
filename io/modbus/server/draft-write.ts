// Works out what a write would change, and refuses it before anything has.
import { EXCEPTION, ModbusException, type Write } from "../protocol/protocol.ts";
import { writableBlockAt } from "./map.ts";
import { inOrder } from "./registers/block.ts";
import type { WriteDraft } from "./registers/draft.ts";

/** The first word that waits at this address, if one does. Undefined in place of the function: none may wait. */
export type WaitingWord = ((address: number) => number | undefined) | undefined;

/** What a write does to the words that wait. */
export interface Halves {
  /** The addresses of the 32-bit values that it wrote. */
  readonly completed: number[];
  /** It ends in the first word of one. */
  begun?: { readonly address: number; readonly word: number };
}

/** Fills the draft. Throws a ModbusException. */
export function draftWrite(
  draft: WriteDraft,
  { table, start, values }: Write,
  waitingAt: WaitingWord,
): Halves {
  const halves: Halves = { completed: [] };
  // Values are judged only once every address has passed: exception 2 comes before 3.
  const steps: (() => void)[] = [];
  for (let address = start; address < start + values.length; ) {
    const { write, addressesPerValue, start: blockStart } = writableBlockAt(table, address);
    const index = Math.floor((address - blockStart) / addressesPerValue);
    const first = blockStart + index * addressesPerValue;
    if (addressesPerValue === 1) {
      const value = (values[address - start] << 16) >> 16;
      steps.push(() => write(draft, index, value));
    } else {
      const isWhole = first >= start && first + 1 < start + values.length;
      if (!isWhole && !waitingAt)
        throw half(address, "write both words in one request, or set splitWrites: true");
      const word = first < start ? waitingAt?.(first) : values[first - start];
      if (word === undefined)
        throw half(address, `with splitWrites, write ${first} first, also if it has not changed`);
      const second = values.at(first + 1 - start);
      if (second === undefined) halves.begun = { address: first, word };
      else {
        halves.completed.push(first);
        steps.push(() => write(draft, index, inOrder((word << 16) | second, draft.wordOrder)));
      }
    }
    address = first + addressesPerValue;
  }
  for (const step of steps) step();
  return halves;
}

function half(address: number, remedy: string): ModbusException {
  return new ModbusException(
    EXCEPTION.illegalAddress,
    `holding register ${address} is half of a 32-bit value; ${remedy}`,
  );
}
