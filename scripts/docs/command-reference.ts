// The page of commands, from the declarations that the command line itself parses with.
import type { Argument, Command, Option } from "commander";
import { program } from "../../controller/cli/program.ts";

function sentence(text: string): string {
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}

function row(
  name: string,
  { description, argChoices, defaultValue, defaultValueDescription }: Argument | Option,
): string {
  const shown: unknown = defaultValueDescription ?? defaultValue;
  const meaning = [
    sentence(description),
    argChoices && `One of: ${argChoices.join(", ")}.`,
    shown !== undefined && `Default: \`${shown}\``,
  ];
  return `| \`${name.replaceAll("|", "\\|")}\` | ${meaning.filter(Boolean).join(" ")} |`;
}

function sections(command: Command, words: readonly string[]): string[] {
  if (command.commands.length > 0)
    return command.commands.flatMap((child) => sections(child, [...words, child.name()]));
  const rows = [
    ...command.registeredArguments.map((argument) => row(argument.name(), argument)),
    ...command.options.map((option) => row(option.flags, option)),
  ];
  return [
    `## ${words.join(" ")}`,
    sentence(command.description()),
    `    spc200 ${words.join(" ")} ${command.usage()}`,
    ["| Argument or option | Meaning |", "|---|---|", ...rows].join("\n"),
  ];
}

export function commandSections(): string {
  return sections(program, []).join("\n\n");
}
