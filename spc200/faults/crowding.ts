// Which entry of a full history gives way, so that a flood of one kind cannot wash out the others.

/** Takes them oldest first. Of the most numerous group the oldest but one: the first shows when it all began. */
export function crowdedIndex<Entry>(entries: readonly Entry[], groupOf: (entry: Entry) => string): number {
  const groups = new Map<string, number[]>();
  for (const [index, entry] of entries.entries()) {
    const group = groupOf(entry);
    if (!groups.get(group)?.push(index)) groups.set(group, [index]);
  }
  const largest = [...groups.values()].reduce((most, group) => (group.length > most.length ? group : most));
  return largest[largest.length > 2 ? 1 : 0];
}
