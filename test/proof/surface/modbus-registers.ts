// Finds what each register holds: every word of the image gets a number of its own, and the server is asked.
import { BLOCKS, blockAt } from "../../../io/modbus/server/map.ts";
import { RequestHandler } from "../../../io/modbus/server/request-handler.ts";
import { HEALTH, IDENTIFICATION, STATUS } from "../../../spc200/process-image.ts";
import { FakeLink } from "../../modbus/fixtures.ts";

const SEARCHED_ADDRESSES = 6400;
const FIRST_MARK = 100;

function markImage(image) {
  const words = [];
  const mark = (name, index, part = "") => FIRST_MARK + words.push({ name, index, part }) - 1;
  const wide = (name, index) => mark(name, index, "high") * 65536 + mark(name, index, "low");
  const fill = (array, markOf) => array.set(Array.from(array, (_, index) => markOf(index)));
  for (const name of [
    "outputs",
    "rawInputs",
    "registers",
    "flagWords",
    "records",
    "programs",
    "hostWords",
    "statusFlagWords",
    "lastFaultRepeats",
  ])
    fill(image[name], (index) => mark(name, index));
  fill(image.positions, (index) => wide(`positions of ${"XYZU"[Math.floor(index / 100)]}`, index % 100));
  for (const name of ["linkCycleUs", "linkDelayUs", "lastFaults"])
    fill(image[name], (index) => wide(name, index));
  for (const name of ["measured", "commanded"])
    fill(image[`${name}Mm`], (index) => wide(`${name} 0.01 mm`, index) / 100);
  fill(image.valveVolts, (index) => mark("valve mV", index) / 1000);
  for (const [name, index] of Object.entries(STATUS))
    image.status[index] = name === "faultCode" ? wide(name) : mark(name);
  for (const [name, index] of Object.entries(IDENTIFICATION))
    image.identification[index] = mark(`identification ${name}`);
  for (const [name, index] of Object.entries(HEALTH)) image.health[index] = wide(`health ${name}`);
  const { faultText } = image;
  const text = new DataView(faultText.buffer, faultText.byteOffset);
  for (let pair = 0; 2 * pair < faultText.length; pair++) text.setUint16(2 * pair, mark("faultText", pair));
  for (const name of ["measurements", "nameplates", "extraMeasurements"]) {
    const { buffer, byteOffset, length } = image[name];
    const count = length / 4;
    fill(new Int32Array(buffer, byteOffset, length), (index) =>
      wide(`${name} of ${"XYZU"[Math.floor(index / count)]}`, index % count),
    );
  }
  const { events, lastEnding, moves, axisWarnings, condition } = image.service;
  for (const [field, values] of Object.entries(events)) {
    const marker = ["code", "timeS", "uptimeS"].includes(field) ? wide : mark;
    fill(values, (index) => marker(`event ${field}`, index));
  }
  lastEnding[0] = mark("lastEnding");
  fill(moves, (index) => wide("moves", index));
  fill(axisWarnings, (index) => mark("axisWarnings", index));
  const count = condition.length / 4;
  fill(new Int32Array(condition.buffer, condition.byteOffset, condition.length), (index) =>
    wide(`condition of ${"XYZU"[Math.floor(index / count)]}`, index % count),
  );
  return words;
}

/** What is converted, or is not in the image, has no mark to find. It goes by its tag. */
function unmarked({ start, valueCount, addressesPerValue, type, tag }, address) {
  const index = Math.floor((address - start) / addressesPerValue);
  const [first] = tag(0, { axes: { X: {} }, positions: [] }) ?? [""];
  if (!/_mm$|^Recipe|^WordOrderCheck|^OwnInputs/.test(first)) return undefined;
  const part = addressesPerValue === 1 ? "" : ["high", "low"][(address - start) & 1];
  return valueCount > 1 ? { name: `${type} from ${first}`, index, part } : { name: first, part };
}

/** One line for each run of addresses. */
export function registerLines(table, functionCode) {
  const link = new FakeLink();
  const words = markImage(link.image);
  const handler = new RequestHandler(link, 0);
  const runs = [];
  for (let address = 0; address < SEARCHED_ADDRESSES; address++) {
    const request = Buffer.of(functionCode, address >> 8, address, 0, 1);
    const answer = handler.handle(request, { name: "plc", mayWrite: true });
    if (answer[0] !== functionCode) continue;
    const block = blockAt(`${table} register`, address);
    // A gap reads 0 today, and may be given a meaning.
    if (!BLOCKS[`${table} register`].includes(block)) continue;
    const value = answer.readUInt16BE(2);
    const word = unmarked(block, address) ??
      words[value - FIRST_MARK] ?? { name: `reads ${value}`, part: "" };
    const writable = Boolean(block.write);
    const run = runs.at(-1);
    if (run?.last === address - 1 && run.writable === writable && follows(run.end, word))
      Object.assign(run, { last: address, end: word });
    else runs.push({ first: address, last: address, start: word, end: word, writable });
  }
  return runs.map(({ first, last, start, end, writable }) => {
    const indexes = start.index === undefined ? "" : ` [${span(start.index, end.index)}]`;
    const width = start.part ? `, 32 bits, ${start.part} word first` : "";
    return `${table} ${span(first, last)}: ${start.name}${indexes}${width}${writable ? ", writable" : ""}`;
  });
}

function follows(before, word) {
  if (before.name !== word.name) return false;
  if (before.part === "high") return word.part === "low" && word.index === before.index;
  return word.index === undefined || (word.index === before.index + 1 && word.part !== "low");
}

function span(first, last) {
  return first === last ? first : `${first}-${last}`;
}
