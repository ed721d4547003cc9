// The ways in which scripts/mutants.ts breaks the logic on purpose.

/** `from` must stand exactly once in the file. */
export type Mutation = readonly [name: string, file: string, from: string, to: string];

const DEVICE = "controller/scan/device.ts";
const SELECT = "statecharts/record-select-task.ts";
const PROGRAM = "statecharts/start-stop-task.ts";
const SUPERVISOR = "statecharts/supervisor.ts";
const MOVER = "spc200/motion/axis/mover.ts";
const CLAMP = "spc200/motion/axis/clamp.ts";
const MONITORING = "spc200/motion/monitoring/monitoring.ts";
const ORDER = "statecharts/host/order.ts";

export const MUTATIONS: readonly Mutation[] = [
  [
    "ACK without an edge",
    "controller/scan/record-select-task.ts",
    "if (rising & clk) {",
    "if (levels & clk) {",
  ],
  ["an order is taken while STOP = 0", SELECT, "edge.stopped)", "false)"],
  ["an order is taken while RESET = 1", SELECT, "edge.resetHigh)", "false)"],
  ["an order is taken while one executes", SELECT, 'stateIn({ rc: "executing" })', "() => false"],
  ["RC rises after a cut", SELECT, 'HALT: "cutShort"', 'HALT: "complete"'],
  [
    "RC rises before the move is done",
    "controller/scan/record-select-task.ts",
    " && !this.device.mover.isBusy(this.name)",
    "",
  ],
  ["RC is not held for a slow host", "spc200/timing.ts", "RC_HOLD_MS = 100", "RC_HOLD_MS = 0"],
  ["a fault leaves ACK at 1", SELECT, 'FAULT: "low", ', ""],
  ["the upper limit is not checked", MOVER, " || targetMm > upperMm", ""],
  ["the lower limit is not checked", MOVER, "targetMm < lowerMm || ", ""],
  ["the input filter is bypassed", DEVICE, "image.inputs, settings.inputFilterMs", "image.inputs, 0"],
  [
    "a cut move resumes when STOP returns",
    SUPERVISOR,
    'STOP_HIGH: "released"',
    'STOP_HIGH: { target: "released", actions: "startTasks" }',
  ],
  [
    "a cut does not brake",
    "spc200/motion/axis/axis.ts",
    "this.servo.brake();\n      this.monitoring.moveCut();",
    "",
  ],
  ["a waiting order outlives a cut", MOVER, "this.waiting.takeAll()", "([] as MoveRequest[])"],
  ["a relative move is allowed after a cut", MOVER, "!relative || setpoint || !lost", "true"],
  [
    "a relative distance is added twice",
    MOVER,
    "moves: resumed } = request;",
    'moves: resumed } = { ...request, moves: undefined as MoveRequest["moves"] };',
  ],
  ["a reset keeps the interrupted move", MOVER, "this.interrupted.length = 0;", ""],
  ["a fault does not drop READY", SUPERVISOR, "enableHigh && !faulted", "enableHigh"],
  ["ENABLE = 0 leaves the regulators on", SUPERVISOR, "regulating = enableHigh && ", "regulating = "],
  [
    "the START that acknowledges also starts",
    SUPERVISOR,
    '"faultStands", actions: "acknowledge"',
    '"faultStands", actions: ["acknowledge", "startTasks"]',
  ],
  ["an ended task restarts with a continued one", PROGRAM, " && !event.continuesAnother", ""],
  ["M00 is passed with ENABLE = 0", PROGRAM, " && event.byHost", ""],
  [
    "time halted counts toward G04",
    "spc200/language/program-runner.ts",
    "this.waitEndsMs += haltedMs",
    "this.waitEndsMs += 0",
  ],
  [
    "the host reports done after a reset",
    ORDER,
    '{ guard: "stoppedByHost", target: "idle", actions: fail("stopped") },',
    "",
  ],
  [
    "the clamp opens before the load is carried",
    CLAMP,
    'this.load.carried ? "releasing" : "loading"',
    '"releasing"',
  ],
  ["the regulator lets go before the clamp bites", CLAMP, "this.inStateS >= engageMs / 1000", "true"],
  ["the loop's timing is not judged", MONITORING, "this.timing ?? this.checkSensor()", "this.checkSensor()"],
  ["the guard's reversal is not heeded", MONITORING, 'this.guard.verdict === "reversed"', "false"],
  [
    "a graver fault stays hidden",
    "spc200/faults/fault-log.ts",
    'GRAVITY[current?.stage ?? "D"]',
    "(current ? 3 : 0)",
  ],
  ["the host does not wait for RC", ORDER, " && context.lines.rc,", ","],
  ["the host's tasks both drive RECBIT", ORDER, "!context.recordLinesTaken && ", ""],
  ["the host drops ENABLE too briefly", "statecharts/host/base.ts", "3 * this.timeouts.pulseMs", "0"],
  ["the host forgets a stop", ORDER, "context.stopRemembered || isCut(event.lines)", "false"],
];
