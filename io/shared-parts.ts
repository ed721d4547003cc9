// What several ports and drives of one thread use together, such as a chip or a connection.

export interface PartOptions {
  /** From a thread of this process that has failed, and may still hold its locks. */
  readonly takesOver: boolean;
}

interface Part {
  close(): void | Promise<void>;
}

export class SharedParts {
  private readonly options: PartOptions;
  private readonly parts = new Map<unknown, Part>();

  constructor(options: PartOptions = { takesOver: false }) {
    this.options = options;
  }

  /** Every caller that passes this function gets the same part. */
  of<Made extends Part>(make: (options: PartOptions) => Made): Made {
    if (!this.parts.has(make)) this.parts.set(make, make(this.options));
    return this.parts.get(make) as Made;
  }

  /** After their users. Resolves to the failures. */
  close(): Promise<string[]> {
    return failuresOf([...this.parts.values()], (part) => part.close());
  }
}

/** Starts all at once, and lets none stop another. Resolves to the messages, each once. */
export async function failuresOf<Item>(
  items: readonly Item[],
  work: (item: Item) => void | Promise<void>,
): Promise<string[]> {
  const results = await Promise.allSettled(items.map(async (item) => work(item)));
  return [
    ...new Set(results.flatMap((result) => (result.status === "rejected" ? [result.reason.message] : []))),
  ];
}
