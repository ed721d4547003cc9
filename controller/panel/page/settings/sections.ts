// Divides the settings into the parts that the form shows one at a time.
import { valueAt } from "../../../project/edit/fields.ts";
import { liesIn } from "./form.ts";
import type { Slot } from "./slot.ts";

export interface SettingsSection {
  readonly title: string;
  readonly note?: string;
  readonly slot: Slot;
  /** If not all of the slot's keys belong here. */
  readonly parts?: readonly Slot[];
  readonly isRemovable: boolean;
}

const OWN_SECTIONS: readonly unknown[] = ["axes", "io", "positions", "iso"];

export function sectionsOf(root: Slot): SettingsSection[] {
  const rest = root.parts.filter(({ key }) => !OWN_SECTIONS.includes(key));
  const typeOf = ({ value }: Slot): string => String(valueAt(value, ["type"]));
  const axes = root.at("axes").parts.flatMap((axis): SettingsSection[] => {
    const drive = axis.at("drive");
    const parts = axis.parts.filter(({ key }) => key !== "drive");
    return [
      { title: `Axis ${axis.key}`, slot: axis, parts, isRemovable: true },
      { title: `Drive ${axis.key}`, note: typeOf(drive), slot: drive, isRemovable: false },
    ];
  });
  return [
    { title: "General", slot: root, parts: rest.filter(({ locked }) => !locked), isRemovable: false },
    ...axes,
    ...root.at("io").parts.map((port) => ({
      title: `Port ${port.address}`,
      note: typeOf(port),
      slot: port,
      isRemovable: true,
    })),
    { title: "Positions", slot: root.at("positions"), isRemovable: false },
    { title: "ISO programs", slot: root.at("iso"), isRemovable: true },
    {
      title: "Files and panel",
      note: "read-only",
      slot: root,
      parts: rest.filter(({ locked }) => locked),
      isRemovable: false,
    },
  ];
}

/** What no other holds goes to the first. */
export function sectionAt(sections: readonly SettingsSection[], address: string): SettingsSection {
  const holds = ({ slot, parts }: SettingsSection): boolean =>
    (address === slot.address && address !== "") ||
    (parts ?? [slot]).some((part) => liesIn(address, part.address));
  return sections.find(holds) ?? sections[0];
}
