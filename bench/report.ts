// How every benchmark reports: it prints its tables and, with --write, puts them on its page in docs/validation/.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { Argument, type Command, InvalidArgumentError, type OptionValues } from "commander";
import { type Table, toMarkdown } from "./table.ts";

/** From dist/bench/. */
const VALIDATION = new URL("../../docs/validation/", import.meta.url);

export interface Benchmark<Options> {
  /** A file in docs/validation/. */
  readonly page: string | URL;
  /** What can be run, and written, on its own. */
  readonly parts?: readonly string[];
  /** Where the page's method differs from the options' defaults. */
  readonly method?: Partial<Options>;
  /** Options that change no figure. --write refuses every other that departs from the method. */
  readonly harmless?: readonly (keyof Options)[];
}

export class Report<Options extends OptionValues = OptionValues> {
  readonly options: Options;
  readonly writes: boolean;
  private readonly command: Command;
  private readonly page: URL;

  /** Adds the parts and --write to `command`, and reads the command line. */
  constructor(command: Command, benchmark: Benchmark<Options>, args = process.argv.slice(2)) {
    const { page, parts, method = {}, harmless = [] } = benchmark;
    this.command = command;
    this.page = new URL(page, VALIDATION);
    if (parts) command.addArgument(new Argument("[parts...]", "what to run").choices(parts));
    command.option("--write", `put the tables on the page ${page}`);
    const described: OptionValues = { ...command.opts(), ...method };
    const { write, ...given } = command.parse(args, { from: "user" }).opts();
    this.writes = write === true;
    this.options = (this.writes ? { ...given, ...method } : given) as Options;
    for (const option of this.writes ? command.options : []) {
      const key = option.attributeName();
      const departs =
        key in given && command.getOptionValueSource(key) === "cli" && given[key] !== described[key];
      if (departs && !harmless.includes(key))
        command.error(
          `--write refuses ${option.long}: the figures would not be those that the page describes.`,
        );
    }
  }

  /** The parts that were named. */
  get parts(): readonly string[] {
    return this.command.args;
  }

  wants(part: string): boolean {
    return this.parts.length === 0 || this.parts.includes(part);
  }

  /** For figures from virtual time, which are the same on every computer. */
  table(name: string, table: Table): void {
    this.publish(name, table, "");
  }

  /** For figures that depend on the computer. */
  timedTable(name: string, table: Table): void {
    this.publish(name, table, ` on ${cpus().length} × ${cpus()[0].model} with Node ${process.version}`);
  }

  /** Drawn only if it is to be written. */
  plot(name: string, draw: () => string): void {
    if (!this.writes) return;
    const folder = new URL("plots/", this.page);
    mkdirSync(folder, { recursive: true });
    writeFileSync(new URL(`${name}.svg`, folder), draw());
  }

  /** It prints first, so that a page without the markers does not cost the run. */
  private publish(name: string, table: Table, machine: string): void {
    const markdown = toMarkdown(table);
    console.log(`\n${name}${machine}\n${markdown}`);
    if (!this.writes) return;
    const [opening, closing] = [`<!-- measured: ${name} -->`, `<!-- end of ${name} -->`];
    const text = readFileSync(this.page, "utf8");
    const [from, to] = [text.indexOf(opening), text.indexOf(closing)];
    if (from < 0 || to < from)
      throw new Error(`${this.page.pathname} needs the lines ${opening} and ${closing}`);
    const commandLine = ["npm run", this.command.name(), "--", ...this.parts, "--write"].join(" ");
    const source = `Written by \`${commandLine}\`${machine}.`;
    writeFileSync(this.page, [text.slice(0, from) + opening, markdown, source, text.slice(to)].join("\n\n"));
  }
}

/** Reads an option's value. */
export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}
