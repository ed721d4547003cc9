// The settings of a digital port, of whichever kind.
import { PORT_KINDS, type PortEntry } from "../../hardware/kinds.ts";
import { unionOf } from "./setting.ts";

export const portSchema = unionOf<PortEntry>(PORT_KINDS);

/** Once the claims to the inputs are settled. */
type WithInputMasks<Entry> = Entry extends unknown
  ? Readonly<Omit<Entry, "inputs">> & {
      /** One word a module: the inputs that this port owns. */
      readonly inputMasks: number[];
    }
  : never;

export type PortSettings = WithInputMasks<PortEntry>;
