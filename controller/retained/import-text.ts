// Reads exported text back. It goes on after a mistake, so that all are found at once.
import { isMap, isNode, isScalar, isSeq } from "yaml";
import { z } from "zod";
import { didYouMean, quote } from "../../io/project-file.ts";
import type { Diagnostic } from "../../spc200/diagnostic.ts";
import { FAULT_HISTORY_LENGTH } from "../../spc200/faults/fault-log.ts";
import { positionSlot, REGISTER_LIMIT, toHundredths, USER_FLAG_COUNT } from "../../spc200/memory.ts";
import { AXIS_NAMES, type AxisName } from "../../spc200/names.ts";
import { ProjectError } from "../project/project-error.ts";
import { parseYaml } from "../project/read/parse-yaml.ts";
import { ProjectFindings, YamlPlace } from "../project/read/place.ts";
import { readScalar } from "../project/read/read-scalar.ts";
import { matchChoice } from "../project/read/spellings.ts";
import { positionMm } from "../project/schema/position.ts";
import { declarationOf, text, wholeNumber } from "../project/schema/setting.ts";
import { emptyData, FAULT_MESSAGE_LIMIT, type RetainedData, type RetainedFault } from "./data.ts";
import { TEXT_VERSION } from "./export-text.ts";

interface Item {
  readonly node: unknown;
  readonly place: YamlPlace;
}

/** The keys that a group may have. `match` gives a key's one spelling, or undefined. */
interface Keys {
  readonly allowed: string;
  readonly names?: readonly string[];
  match(written: string): string | undefined;
}

const SECTIONS = [
  "retainedVersion",
  "positions",
  "registers",
  "flags",
  "identification",
  "faults",
  "complete",
];
const NAME: Keys = {
  allowed: "up to 60 ASCII letters, digits and _, with a letter first",
  match: (written) => (/^[A-Za-z]\w{0,59}$/.test(written) ? written : undefined),
};
const FAULT_FIELDS = {
  time: text("a time with its zone, such as 2025-01-31T14:05:00Z", isTime),
  code: text("eight hex digits", /^[\dA-F]{8}$/i),
  name: text("a fault's name, such as host-lost", /^[a-z][a-z\d-]{0,59}$/),
  message: text(`at most ${FAULT_MESSAGE_LIMIT} characters`, (value) => value.length <= FAULT_MESSAGE_LIMIT),
};
const REGISTER_VALUE = wholeNumber(-REGISTER_LIMIT - 1, REGISTER_LIMIT);
const ANY_NUMBER = z.number().meta({ allowed: "a number" });

/** Throws a ProjectError with every mistake. */
export function importText(file: string, source: string): { data: RetainedData; warnings: Diagnostic[] } {
  const findings = new ProjectFindings(file, source);
  const document = parseYaml(source, findings);
  const version = isMap(document.contents) ? document.get("retainedVersion", true) : undefined;
  if (!isScalar(version))
    return findings.abort(0, 'This is no file from spc200 state export: "retainedVersion: 1" is missing.');
  if (Number(version.value) > TEXT_VERSION)
    findings.abort(
      offsetOf(version, 0),
      `Version ${version.value} is newer than this spc200, which reads version ${TEXT_VERSION}; upgrade spc200.`,
    );
  const sections = entries({ node: document.contents, place: new YamlPlace(findings) }, oneOf(SECTIONS));
  const [versionItem, complete] = [sections.get("retainedVersion"), sections.get("complete")];
  if (versionItem) scalar(versionItem, z.literal(TEXT_VERSION));
  if (complete) scalar(complete, z.enum(["true"]));
  else
    findings.add(
      "error",
      source.trimEnd().length,
      'The last line, "complete: true", is missing. Was the file cut short?',
    );

  const data = emptyData();
  for (const [axis, list] of entries(sections.get("positions"), oneOf(AXIS_NAMES))) {
    for (const [register, item] of entries(list, numbered("", 99)))
      data.positions[positionSlot(axis as AxisName, Number(register))] = readPosition(item);
  }
  for (const [key, item] of entries(sections.get("registers"), numbered("R", data.registers.length - 1)))
    data.registers[Number(key.slice(1))] = scalar(item, REGISTER_VALUE) ?? 0;
  for (const [key, item] of entries(sections.get("flags"), numbered("F", USER_FLAG_COUNT - 1))) {
    const flag = Number(key.slice(1));
    if (scalar(item, z.literal([0, 1]))) data.flagWords[flag >> 4] |= 1 << (flag & 15);
  }
  for (const [axis, list] of entries(sections.get("identification"), oneOf(AXIS_NAMES))) {
    const values = [...entries(list, NAME)].map(([name, item]) => [name, scalar(item, ANY_NUMBER)]);
    data.identification[axis as AxisName] = Object.fromEntries(values);
  }
  data.faults.push(...readFaults(sections.get("faults")));

  const { diagnostics } = findings;
  if (diagnostics.some(({ severity }) => severity === "error")) throw new ProjectError(diagnostics);
  return { data, warnings: diagnostics };
}

function readPosition(item: Item): number {
  const mm = scalar(item, positionMm) ?? 0;
  const hundredths = toHundredths(mm);
  if (Math.abs(mm * 100 - hundredths) > 1e-6)
    item.place.warn(`${mm} has more than two decimals; ${hundredths / 100} is used.`);
  return hundredths;
}

function readFaults(list: Item | undefined): RetainedFault[] {
  if (!list || isBlank(list.node)) return [];
  if (!isSeq(list.node) || list.node.items.length > FAULT_HISTORY_LENGTH)
    return list.place.error(`must be a list of at most ${FAULT_HISTORY_LENGTH} faults.`) ?? [];
  return list.node.items.map((node, index) => {
    const place = list.place.at(index);
    place.valueOffset = offsetOf(node, list.place.valueOffset);
    const fields = entries({ node, place }, oneOf(Object.keys(FAULT_FIELDS)));
    const field = (key: keyof RetainedFault): string => {
      const item = fields.get(key);
      return (item ? scalar<string>(item, FAULT_FIELDS[key]) : place.error(`${key} is missing.`)) ?? "";
    };
    const time = new Date(field("time") || 0).toISOString();
    return { time, code: field("code").toUpperCase(), name: field("name"), message: field("message") };
  });
}

function entries(group: Item | undefined, keys: Keys): Map<string, Item> {
  const found = new Map<string, Item>();
  if (!group || isBlank(group.node)) return found;
  if (!isMap(group.node)) return group.place.error('must be a group of "key: value" lines.') ?? found;
  for (const pair of group.node.items) {
    const written = isScalar(pair.key) ? String(pair.key.value).trim() : "[...]";
    const offset = offsetOf(pair.key, group.place.valueOffset);
    const key = keys.match(written);
    if (key === undefined || found.has(key)) {
      const message = key
        ? `${key} is given twice. Remove one.`
        : `Unknown key ${quote(written)}. It must be ${keys.allowed}.${didYouMean(written, keys.names ?? [])}`;
      group.place.findings.add("error", offset, message);
      continue;
    }
    const place = group.place.at(key);
    place.valueOffset = offsetOf(pair.value, offset);
    found.set(key, { node: pair.value, place });
  }
  return found;
}

function scalar<Value>({ node, place }: Item, type: z.ZodType<Value>): Value | undefined {
  const setting = declarationOf(type);
  if (node && !isScalar(node)) return place.error(`must be ${setting.allowed}.`);
  const written = isScalar(node) ? String(node.value ?? "").trim() : "";
  // A word processor turns the quotes into typographic ones.
  const bare = isScalar(node) && node.type === "PLAIN" ? written.replace(/^[“”„](.*)[“”]$/, "$1") : written;
  return readScalar(bare, setting, place) as Value | undefined;
}

function oneOf(names: readonly string[]): Keys {
  return { allowed: `one of ${names.join(", ")}`, names, match: (written) => matchChoice(written, names) };
}

function numbered(prefix: string, last: number): Keys {
  const pattern = new RegExp(`^(?:${prefix})?(\\d+)$`, "i");
  return {
    allowed: `${prefix}0 to ${prefix}${last}`,
    match: (written) => {
      const number = Number(pattern.exec(written)?.[1]);
      return number <= last ? `${prefix}${number}` : undefined;
    },
  };
}

/** A space for the T, and +0100 for +01:00, are as clear as the strict form. */
function isTime(written: string): boolean {
  const strict = written.replace(" ", "T").replace(/([+-]\d\d)(\d\d)$/, "$1:$2");
  return z.iso.datetime({ offset: true }).safeParse(strict).success && !Number.isNaN(Date.parse(written));
}

function isBlank(node: unknown): boolean {
  return !node || (isScalar(node) && /^(|~|null)$/.test(String(node.value ?? "")));
}

function offsetOf(node: unknown, fallback: number): number {
  return (isNode(node) ? node.range?.[0] : undefined) ?? fallback;
}
