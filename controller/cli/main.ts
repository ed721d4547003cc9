#!/usr/bin/env -S node --single-threaded-gc
// The command line. Exit status: 0 success, 1 bad input or a fault, 2 bad usage.
import { CommanderError } from "commander";
import { ProjectError } from "../project/project-error.ts";
import { UsageError, UserError } from "../user-error.ts";
import { program } from "./program.ts";

// `spc200 … | head` closes the pipe early; that is no error.
process.stdout.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof ProjectError || error instanceof UserError) {
    process.exitCode = error instanceof UsageError ? 2 : 1;
    const diagnostics = error instanceof ProjectError ? error.diagnostics : undefined;
    if (process.argv.includes("--json")) {
      const { printJson } = await import("./output.ts");
      printJson({ ok: false, error: error.message, diagnostics });
    } else console.error(error.message);
  } else {
    process.exitCode = 1;
    console.error("spc200 stopped on an internal error. Please report this:\n", error);
  }
}
