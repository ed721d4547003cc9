// What a pulled cable does to ordinary axes behind a coupler, in virtual time.
import { Command } from "commander";
import { physicsOf } from "../motion/plants/matrix.ts";
import { linkedPlant } from "../motion/plants/ordinary.ts";
import { Report } from "../report.ts";
import { judged, outOf, type Table } from "../table.ts";
import { COUPLERS, type Coupler, PulledCableRig } from "./pulled-cable.ts";

/** No constant was chosen on these. */
const SEEDS = Array.from({ length: 24 }, (_, index) => 5001 + index);

class Tally {
  private readonly impactsMmS: number[] = [];
  private readonly movesS: number[] = [];
  private pullCount = 0;
  private faultCount = 0;

  /** Takes what the rig has seen since the last time. */
  add(rig: PulledCableRig, movesS: readonly number[] = []): void {
    this.pullCount += rig.impactsMmS.length;
    this.impactsMmS.push(...rig.impactsMmS.splice(0).filter((mmS) => mmS > 0));
    this.faultCount += rig.faults.splice(0).length;
    this.movesS.push(...movesS);
  }

  /** `isPromised`: no pull may end on a stop. */
  cells(isPromised = false): string[] {
    const { impactsMmS, movesS } = this;
    const pulls = [
      judged(outOf(impactsMmS.length, this.pullCount), !isPromised || impactsMmS.length === 0),
      impactsMmS.length === 0 ? "–" : `${Math.max(...impactsMmS).toFixed(0)} mm/s`,
    ];
    if (movesS.length === 0) return [...pulls, "", ""];
    const meanS = movesS.reduce((sum, seconds) => sum + seconds) / movesS.length;
    return [...pulls, outOf(this.faultCount, movesS.length), `${meanS.toFixed(2)} s`];
  }
}

function measure(name: string, coupler: Coupler): Table {
  const [untold, raw, identifying, identified] = Array.from({ length: 4 }, () => new Tally());
  let identifiedCount = 0;
  for (const seed of SEEDS) {
    const spec = linkedPlant(seed, physicsOf(seed));
    const rig = new PulledCableRig(spec, coupler);
    raw.add(rig, rig.visitLimits());
    const failure = rig.identify();
    identifying.add(rig);
    if (failure) continue;
    identifiedCount++;
    identified.add(rig, rig.visitLimits());
    const unaware = new PulledCableRig(spec, coupler, false);
    unaware.axis.servo.setMeasurements(rig.axis.servo.measurements);
    untold.add(unaware, unaware.visitLimits());
  }
  const [all, some] = [SEEDS.length, identifiedCount].map((axes) => outOf(axes, SEEDS.length));
  return {
    header: [
      `${name}, watchdog of ${coupler.watchdogMs} ms`,
      "Axes",
      "Pulls that end on a stop",
      "Hardest impact",
      "Moves that fault",
      "Mean time of a move",
    ],
    rows: [
      ["Identified (target: no end stop)", some, ...identified.cells(true)],
      ["During identification", all, ...identifying.cells()],
      ["Not identified", all, ...raw.cells()],
      ["Identified, without `watchdogMs`", some, ...untold.cells()],
    ],
  };
}

const report = new Report(new Command("bench:cable"), { page: "links.md", parts: Object.keys(COUPLERS) });
for (const [name, coupler] of Object.entries(COUPLERS))
  if (report.wants(name)) report.table(`cable ${name}`, measure(name, coupler));
