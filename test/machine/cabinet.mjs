// The service with two couplers of test/hardware, whose terminals tell what it has done.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { loadProject } from "../../dist/controller/index.js";
import { ACK_SYNC_OUT, CLK_SYNC_IN, ENABLE, RC_MC, READY, STOP } from "../../dist/spc200/signals.js";
import { attempt, PROJECT, sh, until } from "./system.mjs";

export const TARGET_MM = 280;
const DROP_INS = "/run/systemd/system/spc200.service.d";
const SABOTAGE = "/run/sabotage";
const CHANNEL = { address: 0, counts: [0, 0x7ff8] };
const [CELL, LAMPS] = [5021, 5022].map((port) => ({ host: "127.0.0.1", port, timeoutMs: 1000 }));
const word = (name) => [{ address: 0, signals: [name] }];

/** The axis and the PLC are at `cell`, on the link thread. `lamps` has the outputs again, on the I/O thread. */
function writeProject({ cell = CELL, lamps = LAMPS, backupDir } = {}) {
  const drive = { type: "modbus", ...cell, sensor: CHANNEL, valve: CHANNEL };
  const project = {
    version: 1,
    mode: "record-select",
    selfTestMs: 1000,
    scanMs: 5,
    backupDir,
    tasks: { A: 1 },
    programs: { 1: "1.nc" },
    axes: { X: { strokeMm: 500, boreMm: 25, massKg: 5, toleranceMm: 2, drive } },
    io: [
      { type: "modbus-client", ...cell, pollMs: 20, read: word("I0"), write: word("Q0") },
      { type: "modbus-client", ...lamps, pollMs: 50, write: word("Q0") },
      // A privileged port, which the unit has to allow.
      { type: "modbus-server", port: 502, inputs: [], watchdogMs: 0 },
    ],
  };
  writeFileSync(`${PROJECT}/1.nc`, `N000 G01 X${TARGET_MM} FX5`);
  writeFileSync(`${PROJECT}/spc200.yaml`, JSON.stringify(project));
}

async function startCoupler(axis) {
  const script = new URL("../hardware/coupler-process.mjs", import.meta.url);
  const child = fork(script, [JSON.stringify({ axis, startMm: 150 })], {
    execArgv: ["--single-threaded-gc"],
  });
  const waiting = [];
  child.on("message", ({ id, result }) => waiting[id](result));
  const call = (command, argument) =>
    new Promise((resolve) => child.send({ id: waiting.push(resolve) - 1, command, argument }));
  return { call, child, server: { ...CELL, port: await call("listen") } };
}

/** With READY = 1. `settings`: lines that change the unit. `fragile`: its threads can be sabotaged. */
export async function readyCabinet(context, { settings = [], fragile = false, backupDir } = {}) {
  writeProject();
  const { axes } = await loadProject(PROJECT);
  const [cell, lamps] = await Promise.all([startCoupler(axes.X), startCoupler(axes.X)]);
  writeProject({ cell: cell.server, lamps: lamps.server, backupDir });
  const preload = `--single-threaded-gc --import /opt/trial/test/hardware/sabotage.mjs`;
  const sabotaged = [
    "ExecStart=",
    `ExecStart=node ${preload} /usr/bin/spc200 run ${PROJECT}`,
    `Environment=SABOTAGE_FOLDER=${SABOTAGE}`,
  ];
  for (const folder of [DROP_INS, SABOTAGE]) mkdirSync(folder, { recursive: true });
  writeFileSync(
    `${DROP_INS}/trial.conf`,
    ["[Service]", ...settings, ...(fragile ? sabotaged : [])].join("\n"),
  );
  const cursor = sh("journalctl -n 0 --show-cursor").split("cursor: ")[1];
  const log = () => sh(`journalctl -o cat -u spc200 --after-cursor '${cursor}'`);
  let passed = false;
  context.after(() => {
    if (!passed) console.log(log());
    rmSync(SABOTAGE, { recursive: true });
    attempt("systemctl stop spc200");
    rmSync(DROP_INS, { recursive: true });
    sh("systemctl daemon-reload");
    for (const { child } of [cell, lamps]) child.kill("SIGKILL");
  });

  const state = () => cell.call("state");
  const outputs = async () => (await state()).outputs;
  const isReady = async () => (await outputs()) & (await lamps.call("state")).outputs & READY;
  const setClock = (level) => cell.call("setInputs", ENABLE | STOP | (level ? CLK_SYNC_IN.A : 0));
  await setClock(0);
  sh("systemctl daemon-reload; systemctl start spc200");
  await until(isReady);
  return {
    state,
    log,
    isReady,
    /** The log is shown of a trial that does not get this far. */
    done() {
      passed = true;
    },
    async isSafe() {
      const [{ valveVolts, outputs }, other] = [await state(), await lamps.call("state")];
      return Math.abs(valveVolts - 5) < 0.005 && outputs === 0 && other.outputs === 0;
    },
    /** CLK stays 1. */
    async startMove() {
      await setClock(1);
      await until(async () => (await state()).positionMm > 160);
    },
    async handshake() {
      await setClock(1);
      await until(async () => ((await outputs()) & (ACK_SYNC_OUT.A | RC_MC.A)) === ACK_SYNC_OUT.A);
      await setClock(0);
      await until(async () => ((await outputs()) & (ACK_SYNC_OUT.A | RC_MC.A)) === RC_MC.A);
    },
    /** A voltage that moves nothing, and that only a write of the safe state takes away. */
    markValve: () => cell.call("setValve", 5.05),
    async expectNoMove(forMs) {
      const { positionMm } = await state();
      await sleep(forMs);
      const later = await state();
      assert.ok(Math.abs(later.positionMm - positionMm) < 2, `From ${positionMm} to ${later.positionMm} mm`);
      assert.ok(later.positionMm < TARGET_MM - 50, `At ${later.positionMm} mm`);
    },
    sabotage(thread, how) {
      writeFileSync(`${SABOTAGE}/next`, how);
      renameSync(`${SABOTAGE}/next`, `${SABOTAGE}/${thread}`);
    },
    release: (thread) => rmSync(`${SABOTAGE}/${thread}`),
  };
}
