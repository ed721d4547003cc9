// Checks each coupler's list of terminals, and that it agrees with the axes.
import { FULL_SCALE_VOLTS } from "../../../spc200/motion/channel.ts";
import { AXIS_NAMES, type Mode } from "../../../spc200/names.ts";
import { findSignal } from "../../../spc200/signals.ts";
import { checkSensor } from "../../check-sensor.ts";
import {
  didYouMean,
  drivesOf,
  type HardwareDraft,
  type Place,
  type Placed,
  portsOf,
  quote,
} from "../../project-file.ts";
import { refuseOutput } from "../check/blocks.ts";
import { SHORTEST_TCP_CYCLE_MS } from "../check/clients.ts";
import { checkEndRoom } from "../check/end-room.ts";
import { VALVE_POWER } from "../client/signal-block.ts";
import { serverLabel } from "../protocol/server-address.ts";
import type { Channel, Rail } from "./profile.ts";
import { channelOf, modelName, PROFILES, railOf, watchdogMsOf } from "./rail.ts";
import type { CouplerDriveEntry, CouplerEntry } from "./settings.ts";

/** Their ids and their sensors then fit one request each. */
const MOST_TERMINALS = 15;
const LONGEST_GOOD_WATCHDOG_MS = 200;
const ANALOGUE = [
  ["sensors", "sensor"],
  ["valves", "valve"],
] as const;

interface Coupler extends Placed<CouplerEntry> {
  readonly rail: Rail;
}

export function placeOf({ terminal, number }: Channel, coupler: Place): Place {
  return coupler
    .at("terminals")
    .at(terminal.index)
    .at("channels")
    .at(number - 1);
}

export function checkCouplers(project: HardwareDraft): void {
  const entries = portsOf<CouplerEntry>(project, "coupler");
  const couplers = entries.flatMap((entry) => checkRail(entry) ?? []);
  for (const coupler of couplers) {
    checkAlone(coupler, project);
    checkWatchdog(coupler);
    if (project.mode) checkSignals(coupler, project.mode);
  }
  // With a terminal that is unknown, an axis only seems to be missing.
  if (couplers.length === entries.length) checkAxes(couplers, project);
}

/** Undefined if a model is unknown. */
function checkRail(placed: Placed<CouplerEntry>): Coupler | undefined {
  const { entry, place } = placed;
  const rail = railOf(entry);
  if (entry.model === undefined || !entry.terminals) return undefined;
  if (!rail) {
    const models = PROFILES.flatMap(({ couplers }) => Object.keys(couplers));
    return place
      .at("model")
      .error(
        `there is no profile for ${quote(entry.model)}, only for ${models.join(", ")}. For another device, use a modbus drive and a modbus-client port.`,
      );
  }
  if (entry.terminals.length > MOST_TERMINALS)
    return place
      .at("terminals")
      .error(`has ${entry.terminals.length} entries; the limit is ${MOST_TERMINALS}.`);
  const { terminals, passiveTerminals } = rail.profile;
  const known = [...Object.keys(terminals), ...passiveTerminals];
  let isSound = true;
  for (const [index, { model, channels = [] } = {}] of entry.terminals.entries()) {
    const at = place.at("terminals").at(index);
    const name = modelName(model ?? "");
    const channelCount = known.includes(name) ? (terminals[name]?.channelCount ?? 0) : undefined;
    if (channelCount === undefined && model !== undefined)
      at.at("model").error(
        `${quote(model)} is not one of the terminals that the ${rail.model}'s profile knows: ${known.join(", ")}.${didYouMean(name, known)}`,
      );
    if (channels.length > (channelCount ?? Infinity))
      at.at("channels").error(
        `${name} has ${channelCount} channels, not ${channels.length}. Add another terminal.`,
      );
    isSound &&= channels.length <= (channelCount ?? -1) && !channels.includes(undefined);
  }
  if (isSound && rail.terminals.length === 0)
    return place.at("terminals").error("none carries anything. List the terminals in rail order.");
  return isSound ? { ...placed, rail } : undefined;
}

/** Two entries would each write the whole rail, and stop the other's watchdog. */
function checkAlone({ entry, place }: Coupler, { drives, ports }: HardwareDraft): void {
  const labelOf = (device: Placed<CouplerEntry>["entry"]): string => serverLabel(device).toLowerCase();
  const rival = ([...drives, ...ports] as Placed<CouplerEntry>[]).find(
    (other) =>
      other.place !== place &&
      !other.needs.listensOn &&
      other.entry.host &&
      labelOf(other.entry) === labelOf(entry),
  );
  if (rival)
    place
      .at("host")
      .error(`${rival.place.path} names this coupler too. Remove that, and list all its channels here.`);
}

function checkWatchdog({ entry: { watchdogMs }, place, rail }: Coupler): void {
  const { stepMs } = rail.profile.watchdog;
  if (watchdogMs === undefined) return;
  if (watchdogMs > LONGEST_GOOD_WATCHDOG_MS && rail.channels.valves.some(({ name }) => name))
    place
      .at("watchdogMs")
      .warn(
        `after a pulled cable a valve keeps its voltage for ${watchdogMs} ms, which at 1 m/s is ${watchdogMs} mm. Write ${LONGEST_GOOD_WATCHDOG_MS} or less.`,
      );
  if (watchdogMs % stepMs === 0) return;
  place
    .at("watchdogMs")
    .error(
      `the ${rail.model} counts in steps of ${stepMs} ms, so it cannot take ${watchdogMs}. Write ${stepMs * Math.ceil(watchdogMs / stepMs)}.`,
    );
}

/** What the inputs are called is checked with those of the other ports. */
function checkSignals({ place, rail }: Coupler, mode: Mode): void {
  const sources = new Set<number>();
  for (const channel of rail.channels.inputs) {
    const { name = "" } = channel;
    const pin = findSignal(mode, name)?.pin;
    if (/^I\d$/.test(name))
      placeOf(channel, place).error(`${name} is a whole module. Name one input, such as ${name}.0.`);
    if (pin === undefined) continue;
    if (sources.has(pin))
      placeOf(channel, place).error(`${name} is on two channels, and an input has one source. Remove one.`);
    sources.add(pin);
  }
  for (const channel of rail.channels.outputs) {
    const { name = VALVE_POWER } = channel;
    if (name !== VALVE_POWER && findSignal(mode, name)?.direction !== "output")
      refuseOutput(mode, name, placeOf(channel, place), "Put it on an input terminal.");
  }
}

function checkAxes(couplers: readonly Coupler[], project: HardwareDraft): void {
  const drives = drivesOf<CouplerDriveEntry>(project, "coupler");
  for (const [carries, noun] of ANALOGUE) {
    const seen = new Map<string, Place>();
    for (const { rail, place } of couplers)
      for (const channel of rail.channels[carries]) {
        const { name } = channel;
        if (name === undefined) continue;
        const at = placeOf(channel, place);
        if (!AXIS_NAMES.some((axis) => axis === name))
          at.error(
            `${quote(name)} is not an axis, and ${channel.terminal.model} carries ${carries}. Write X, Y, Z, U or unused.`,
          );
        else if (seen.has(name))
          at.error(`the ${noun} of ${name} is already at ${seen.get(name)?.path}. Remove one.`);
        else if (!drives.some(({ axis }) => axis.name === name))
          at.error(
            `there is no axis ${name} with "drive: { type: coupler }". Add that, or write unused here.`,
          );
        seen.set(name, at);
      }
  }
  for (const drive of drives) {
    const { name } = drive.axis;
    const coupler = couplers.find(({ rail }) =>
      ANALOGUE.every(([carries]) => channelOf(rail, carries, name)),
    );
    if (!coupler) {
      drive.place.error(
        `no coupler under io has both the sensor and the valve of ${name}. Write ${name} in the channels of an analogue input terminal, and of an analogue output terminal.`,
      );
      continue;
    }
    const { step = 0, fullScale = 1 } = (channelOf(coupler.rail, "sensors", name) as Channel).terminal;
    checkSensor(drive, project, {
      stepVolts: (FULL_SCALE_VOLTS * step) / fullScale,
      linkCycleMs: SHORTEST_TCP_CYCLE_MS,
    });
    checkEndRoom(drive, watchdogMsOf(coupler.entry, coupler.rail));
  }
  for (const coupler of couplers) checkValvePower(coupler);
}

function checkValvePower({ rail, place }: Coupler): void {
  if (channelOf(rail, "outputs", VALVE_POWER) || !rail.channels.valves.some(({ name }) => name)) return;
  const when = rail.profile.fallsToZero
    ? "from power-on, and whenever its link is lost"
    : "from power-on until spc200 reaches it";
  place
    .at("terminals")
    .error(
      `no output is ${VALVE_POWER}. The ${rail.model} gives its valves 0 V, which is full flow, ${when}. Name ${VALVE_POWER} on a digital output, and let that switch the valves' 24 V and the air.`,
    );
}
