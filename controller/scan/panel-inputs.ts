// ENABLE and STOP from the panel, where no wire carries them and no host writes them.
import { type ProcessImage, STATUS } from "../../spc200/process-image.ts";
import { ENABLE, readBit, STOP } from "../../spc200/signals.ts";
import type { CommandRefusal } from "./commands.ts";

export interface PortInputs {
  /** One word a module. */
  readonly inputMasks: readonly number[];
  /** A host writes them, and may come and go. Any other port reads wires. */
  readonly isServer: boolean;
}

interface Surroundings {
  readonly image: ProcessImage;
  readonly clock: { readonly nowMs: number };
  readonly atRest: boolean;
  setInputs(module: number, mask: number, levels: number, atMs: number): void;
}

const BOTH = ENABLE | STOP;

export class PanelInputs {
  /** Mask on module 0. */
  private driven = 0;
  private lettingGo = false;
  private readonly device: Surroundings;
  private readonly ports: readonly PortInputs[];
  /** By port: from a host's first write until its watchdog runs out. */
  private readonly hostIsLive: boolean[];

  constructor(device: Surroundings, ports: readonly PortInputs[]) {
    this.device = device;
    this.ports = ports;
    this.hostIsLive = ports.map(() => false);
  }

  /** Those of the two that the panel may drive. */
  private get free(): number {
    const taken = this.maskOf((port, index) => !port.isServer || this.hostIsLive[index]);
    return BOTH & ~taken;
  }

  whyNotRaise(): CommandRefusal {
    if (this.free !== 0) return undefined;
    return this.maskOf((_, index) => this.hostIsLive[index]) & BOTH
      ? "A host is driving ENABLE and STOP. Raise them there, or stop that host. With watchdogMs: 0, a host that has gone counts until a restart."
      : "ENABLE and STOP are wired. Raise them at their terminals.";
  }

  hostWrites(pin: number): boolean {
    return this.ports.some(({ inputMasks }, index) => this.hostIsLive[index] && readBit(inputMasks, pin));
  }

  /** A port has delivered its first inputs, or has been lost. True if it takes one from the panel. */
  onPort(index: number, isLive: boolean): boolean {
    if (!this.ports[index]?.isServer) return false;
    this.hostIsLive[index] = isLive;
    this.device.image.status[STATUS.hostInputs] = this.maskOf((_, port) => this.hostIsLive[port]);
    const before = this.driven;
    this.drive(before & this.free);
    return this.driven !== before;
  }

  /** An ENABLE that a lost host has left at 1 stays the host's: it may be holding a load, and must outlast the page. */
  raise(): void {
    this.lettingGo = false;
    this.drive(this.free & (this.driven | ~this.device.image.rawInputs[0]));
    this.set(BOTH, BOTH);
  }

  letGo(): void {
    this.lettingGo = true;
    this.set(STOP, 0);
  }

  /** Once a scan. True once, when what was let go reads 0. Without ENABLE an axis could not brake. */
  update(): boolean {
    if (!this.lettingGo || !this.device.atRest) return false;
    this.set(ENABLE, 0);
    if (this.device.image.inputs[0] & this.driven) return false;
    this.lettingGo = false;
    this.drive(0);
    return true;
  }

  private drive(mask: number): void {
    this.driven = mask;
    this.device.image.status[STATUS.panelInputs] = mask;
  }

  private set(mask: number, levels: number): void {
    this.device.setInputs(0, mask & this.driven, levels, this.device.clock.nowMs);
  }

  private maskOf(counts: (port: PortInputs, index: number) => boolean): number {
    return this.ports.reduce((all, port, index) => (counts(port, index) ? all | port.inputMasks[0] : all), 0);
  }
}
