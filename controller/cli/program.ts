// Every command, with its arguments and options. The manual's page of commands is made from this.
import { Command, Option } from "commander";
import { MODES } from "../../spc200/names.ts";
import { keepHeapSmall } from "../threads/real-time/engine.ts";
import { VERSION } from "../version.ts";
import {
  DEFAULT_ADDRESS,
  parseAddress,
  parseAxis,
  parseDurationMs,
  parseInputChange,
  parseOrders,
  parsePort,
  parsePosition,
  repeatable,
} from "./arguments.ts";

const PROJECT = ["[project]", "a project file, or a folder that holds spc200.yaml", "."] as const;
const JSON_RESULT = ["--json", "print the result as JSON"] as const;
const JSON_LOG = ["--json", "log one JSON object a line"] as const;
const RUN_FOR = ["--for <time>", "end after this long, such as 10s", parseDurationMs] as const;
const POSITION = [
  "--position <X@0=mm>",
  "write a position register first (repeatable)",
  repeatable(parsePosition),
] as const;

function controllerAddress(): Option {
  return new Option("--to <host:port>", "the controller's Modbus TCP server")
    .argParser(parseAddress)
    .default(DEFAULT_ADDRESS, "127.0.0.1:5020");
}

/** Each command loads its own code only, which shortens every start. */
function lazily<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => void | Promise<void>>,
): (...args: Args) => Promise<void> {
  return async (...args) => (await load())(...args);
}

export const program: Command = new Command("spc200")
  .description("A soft controller that stands in for the Festo SPC200")
  .version(VERSION)
  .showHelpAfterError("Add --help to see how the command is used.")
  .exitOverride();

program
  .command("demo")
  .description("two simulated axes, ordered about over Modbus TCP")
  .option("--no-host", "leave the inputs to your own PLC, or to the panel")
  .option("--port <port>", "the Modbus TCP port (default: 5020)", parsePort)
  .option("--panel-port <port>", "the panel's port (default: 8200)", parsePort)
  .option(...RUN_FOR)
  .option(...JSON_LOG)
  .action(lazily(async () => (await import("./demo.ts")).demo));

program
  .command("init")
  .description("write a commented project that runs as it is")
  .argument("<dir>", "the folder to write it to")
  .addOption(new Option("--mode <mode>", "the operating mode").choices(MODES).default(MODES[0]))
  .action(lazily(async () => (await import("./init.ts")).init));

program
  .command("check")
  .description("check a project and its programs; touches no hardware")
  .argument(...PROJECT)
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./check.ts")).check));

program
  .command("map")
  .description("print a project's Modbus map as CSV, for a PLC's or an HMI's tag list")
  .argument(...PROJECT)
  .option("--out <file>", "write it to this file")
  .action(lazily(async () => (await import("./map.ts")).map));

program
  .command("doctor")
  .description("check that this computer is fit to run a project; moves nothing")
  .argument(...PROJECT)
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./doctor.ts")).doctor));

program
  .command("run")
  .description("run the controller in real time")
  .argument(...PROJECT)
  .option("--simulate", "use simulated axes in place of the real ones")
  .addOption(
    new Option(
      "--sandbox",
      "use no hardware at all, and leave the state folder alone; the panel plays the PLC",
    ).conflicts("simulate"),
  )
  .option("--load-positions", "take the project file's positions in place of the retained ones")
  .option(...RUN_FOR)
  .option(...JSON_LOG)
  .hook("preAction", keepHeapSmall)
  .action(lazily(async () => (await import("./run.ts")).run));

program
  .command("simulate")
  .description("run a project in virtual time, as fast as it goes")
  .argument(...PROJECT)
  .option(
    "--orders <list>",
    "the records to order: A3,B1 is N003 of task A and then N001 of task B; A3+B1 is both at once",
    repeatable(parseOrders),
  )
  .option("--for <time>", "how long to run after READY, such as 30s", parseDurationMs)
  .option(
    "--set <ms:input=0|1>",
    "switch an input, ms after READY (repeatable)",
    repeatable(parseInputChange),
  )
  .option(...POSITION)
  .option("--identify", "identify every axis first")
  .option("--sync", "Start/Stop: answer every M00, as a PLC would")
  .option("--trace <file>", "write every scan to a .csv, .vcd or .svg file")
  .option("--verbose", "show the log that run would show")
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./simulating/simulate.ts")).simulate));

program
  .command("order")
  .description("act as the host PLC, and order records from a running controller")
  .argument(
    "<orders...>",
    "the records: A3 B1 is N003 of task A and then N001 of task B; A3+B1 is both at once",
    repeatable(parseOrders),
  )
  .addOption(controllerAddress())
  .option(...POSITION)
  .option("--reset", "reset the controller first, which clears a fault")
  .option("--timeout <time>", "the longest that a move may take (default: 30s)", parseDurationMs)
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./remote/order.ts")).order));

program
  .command("status")
  .description("show the state of a running controller")
  .addOption(controllerAddress())
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./remote/status.ts")).status));

program
  .command("identify")
  .description("measure an axis once, so that it needs no tuning; it moves between its limits")
  .argument("<axis>", "X, Y, Z or U", parseAxis)
  .argument("[project]", "start this project's controller for the run (default: the current folder's)")
  .option("--to <host:port>", "use a controller that is running already", parseAddress)
  .option("--simulate", "use simulated axes in place of the real ones")
  .option("--reset", "reset the controller first, which clears a fault")
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./remote/identify.ts")).identify));

program
  .command("fit")
  .description("fit a kept identification run again, and print its report; touches no hardware")
  .argument("<file>", "a run's file, such as state/identification-X.csv")
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./fit.ts")).fit));

program
  .command("safe-state")
  .description("put a stopped controller's valves at 5 V and its outputs at 0")
  .argument(...PROJECT)
  .action(lazily(async () => (await import("./safe-state.ts")).safeState));

program
  .command("faults")
  .description("show the last 100 faults with their full text, oldest first")
  .argument(...PROJECT)
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./state.ts")).faults));

program
  .command("events")
  .description("show the starts, stops, faults, warnings and changes, oldest first")
  .argument(...PROJECT)
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./service/events.ts")).events));

program
  .command("recordings")
  .description("list the flight recordings of faults, or export one")
  .argument(...PROJECT)
  .option("--export <recording>", "its name or number, or last; printed as CSV unless --out is given")
  .option("--out <file>", "write it, or else the last, to a .csv, .vcd or .svg file")
  .option(...JSON_RESULT)
  .action(lazily(async () => (await import("./service/recordings.ts")).recordings));

program
  .command("backup")
  .description("pack a project, its programs and its retained data; the controller may be running")
  .argument(...PROJECT)
  .requiredOption("--out <file>", "the .tgz to write")
  .action(lazily(async () => (await import("./service/backup.ts")).backup));

program
  .command("restore")
  .description("check a backup, and unpack it into a folder")
  .argument("<file>", "a .tgz from backup, from the panel or from a backupDir")
  .argument("<dir>", "the project's folder")
  .option("--force", "replace the files that are there; they are kept under other names")
  .action(lazily(async () => (await import("./service/restore.ts")).restore));

const state = program.command("state").description("export, load or recover the retained data");

state
  .command("export")
  .description("print the retained data as YAML; the controller may be running")
  .argument(...PROJECT)
  .option("--out <file>", "write it to this file")
  .action(lazily(async () => (await import("./state.ts")).exportState));

state
  .command("import")
  .description("replace the retained data with an export, and keep what it replaces")
  .argument("<file>", "a file from state export")
  .argument(...PROJECT)
  .action(lazily(async () => (await import("./state.ts")).importState));

state
  .command("recover")
  .description("set a damaged file aside, and take the last good copy")
  .argument(...PROJECT)
  .option("--empty", "start with no data instead")
  .action(lazily(async () => (await import("./state.ts")).recoverState));
